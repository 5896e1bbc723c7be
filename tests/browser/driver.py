"""A real server and a real browser, driven as a doctor would. The benchmarks use it too."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
expect.set_options(timeout=90_000)


class Server:
    def __init__(self, folder, command=None, cwd=None):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.data = folder / "data"
        self.log = folder / "server.log"
        self.cwd = cwd or folder
        self.command = command or [sys.executable, "-m", "peclinic", "serve", "--port"]

    def __enter__(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [*self.command, str(self.port)],
                cwd=self.cwd,
                env=os.environ | {"PECLINIC_DATA_DIR": str(self.data)},
                stdout=log,
                stderr=log,
            )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + 180
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                with direct.open(f"{self.url}/healthz", timeout=5) as answer:
                    if answer.read() == b"ok":
                        return self
            except OSError:
                time.sleep(0.2)
        self.__exit__()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(15)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def restart(self):
        self.__exit__()
        self.__enter__()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)
        yield browser
        browser.close()


class Doctor:
    def __init__(self, browser, url, size=(1366, 768)):
        self.url = url
        self.page = browser.new_page(viewport=dict(zip(("width", "height"), size, strict=True)))
        self.page.set_default_timeout(90_000)
        self.requests, self.script_errors = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.dialog = self.page.get_by_role("dialog")
        self.banner = self.page.locator(".pe-banner")
        self.headline = self.page.locator(".pe-headline")
        self.trace = self.page.locator("canvas.trace")

    def settle(self):
        """Wait until the script has been at rest for a moment."""
        self.page.evaluate("window.restingSince = performance.now()")
        self.page.wait_for_function(
            """() => {
                const resting = '[data-test-script-state=notRunning] .pe-banner';
                const busy = !document.querySelector(resting)
                    || document.querySelector('[data-testid=stSkeleton]');
                if (busy) window.restingSince = performance.now();
                return performance.now() - window.restingSince > 350;
            }"""
        )

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.settle()

    def go(self, screen):
        link = self.page.locator("[data-testid=stTopNavLink], [data-testid=stTopNavDropdownLink]")
        link = link.get_by_text(screen, exact=True).filter(visible=True)
        for section in self.page.get_by_test_id("stTopNavSection").filter(visible=True).all():
            if not link.count():
                section.click()
                self.page.wait_for_timeout(250)
        link.first.click()
        expect(self.page).to_have_title(f"{screen} · PE Clinic")
        self.settle()

    def press(self, name, within=None):
        buttons = (within or self.page).get_by_role("button").filter(visible=True)
        buttons.filter(has=self.page.get_by_text(name, exact=True)).first.click()
        self.settle()

    def type(self, label, words, within=None):
        field = (within or self.page).get_by_label(label, exact=True)
        field.fill(words)
        field.blur()
        self.settle()

    def choose(self, label, option, within=None):
        field = (within or self.page).get_by_role("combobox", name=label, exact=True)
        field.click()
        field.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        if self.page.get_by_role("listbox").count():
            field.blur()
        self.settle()

    def enter_date(self, day, within):
        within.get_by_test_id("stDateInput").get_by_role("spinbutton").first.click()
        self.page.keyboard.type(day.replace("-", ""))
        self.page.keyboard.press("Tab")
        within.click(position={"x": 4, "y": 4})
        self.settle()

    def add_patient(self, name, born="1990-01-01"):
        self.press("Add patient")
        self.dialog.get_by_label("Name", exact=True).fill(name)
        self.enter_date(born, self.dialog)
        self.press("Save", self.dialog)
        expect(self.banner).to_contain_text(name)

    def drop(self, *paths, within=None):
        (within or self.page).locator("input[type=file]").set_input_files(paths)
        self.settle()

    def staged(self, path):
        return self.page.locator("[class*=st-key-staged-]").filter(has_text=path.name)

    def file(self, days):
        """Drop recordings at once, and file each under its date."""
        self.drop(*days)
        for path in days:
            expect(self.staged(path)).to_be_visible()
        for path, day in days.items():
            self.enter_date(day, self.staged(path))
        count = f"{len(days)} recording{'s' * (len(days) > 1)}"
        self.press(f"File {count}")
        expect(self.page.get_by_text(f"Filed {count}")).to_be_visible()

    def table(self, name):
        table = self.page.locator(f"table[aria-label='{name}']")
        expect(table).to_be_attached()
        return table.evaluate(
            "t => [...t.tBodies[0].rows].map(r => [...r.cells].map(c => c.textContent))"
        )

    def download(self, name, within=None):
        with self.page.expect_download() as started:
            self.press(name, within)
        return started.value.path().read_bytes()

    def pdf(self):
        self.press("Make the PDF")
        return self.download("Download the PDF")

    def shows_eeg_from(self, second):
        expect(self.trace).to_have_attribute("data-start", str(second))
