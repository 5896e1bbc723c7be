"""A real server and a real browser, driven as a doctor would. The benchmarks use it too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx2
from playwright.sync_api import expect, sync_playwright

from peclinic.clinic.accounts.access import Role
from peclinic.clinic.accounts.passwords import set_password
from peclinic.clinic.accounts.users import User, add_user, find_user
from peclinic.clinic.storage.database import opened

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    # Without a graphics card, Chromium's imitation of one is slower than plain drawing.
    "--disable-gpu",
]
PATIENCE_MS = 1000 * int(os.environ.get("PECLINIC_TEST_PATIENCE_S", 90))
expect.set_options(timeout=PATIENCE_MS)


ADMINISTRATOR, PASSWORD = "admin", "a long test password"
# Loopback is never reached through a proxy that the environment names.
_DIRECT = {"NO_PROXY": "127.0.0.1,localhost", "no_proxy": "127.0.0.1,localhost"}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def client(url, **options):
    # A kept connection can be closed by the server just as it is used again.
    limits = httpx2.Limits(max_keepalive_connections=0)
    return httpx2.Client(base_url=url, trust_env=False, timeout=30, limits=limits, **options)


class Server:
    """Unless `bare`, its first administrator is made through the link that it prints."""

    def __init__(self, folder, command=None, cwd=None, *, bare=False, verify=True, **settings):
        self.port = free_port()
        self.url = f"{'https' if 'tls_cert' in settings else 'http'}://127.0.0.1:{self.port}"
        self.data = folder / "data"
        self.log = folder / "server.log"
        self.cwd, self.bare, self.verify = cwd or folder, bare, verify
        self.command = command or [sys.executable, "-m", "peclinic", "serve", "--port"]
        self.settings = settings | {"data_dir": self.data}

    def __enter__(self):
        settings = {f"PECLINIC_{name.upper()}": str(v) for name, v in self.settings.items()}
        self.log.touch()
        before = len(self.log.read_text())
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [*self.command, str(self.port)],
                cwd=self.cwd,
                env=os.environ | _DIRECT | settings,
                stdout=log,
                stderr=log,
            )
        deadline = time.monotonic() + 180
        with client(self.url, verify=self.verify) as http:
            while self.process.poll() is None and time.monotonic() < deadline:
                try:
                    self.first_answer = http.get("/")
                except httpx2.TransportError:
                    time.sleep(0.1)
                    continue
                link = re.search(
                    r"(/\S*?auth/password)\?token=(\S+)",
                    self.log.read_text()[before:].replace("//", ""),
                )
                self.first_link = link and link[0]
                if link and not self.bare:
                    who = {"login": ADMINISTRATOR, "name": "Test Administrator"}
                    http.post(link[1], data={"token": link[2], "password": PASSWORD, **who})
                return self
        self.__exit__()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def add_user(self, login, role):
        with opened(self.data) as clinic:
            add_user(clinic, User(login, f"Test {login}", Role(role)))
            set_password(clinic, find_user(clinic, login), PASSWORD)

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
    def __init__(self, browser, url, size=(1366, 768), login=ADMINISTRATOR):
        self.url, self.login = url, login
        viewport = dict(zip(("width", "height"), size, strict=True))
        self.context = browser.new_context(viewport=viewport, ignore_https_errors=True)
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.requests, self.script_errors = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.dialog = self.page.get_by_role("dialog")
        self.banner = self.page.locator(".pe-banner")
        self.headline = self.page.locator(".pe-headline")
        self.trace = self.page.locator("canvas.trace")

    def settle(self, *, even_with_jobs=False):
        """Wait until the script has been at rest for a moment, and no analysis is under way."""
        self.page.evaluate("window.restingSince = performance.now(), window.restingFrames = 0")
        self.page.wait_for_function(
            """(evenWithJobs) => {
                const resting = '[data-test-script-state=notRunning] .pe-banner';
                const analysing = '[class*=st-key-job-] [role=progressbar]';
                const busy = !document.querySelector(resting)
                    || document.querySelector('[data-testid=stSkeleton], [aria-busy=true]')
                    || (!evenWithJobs && document.querySelector(analysing));
                if (busy) [window.restingSince, window.restingFrames] = [performance.now(), 0];
                // Frames too: time also passes while the browser is too busy to send a change.
                return ++window.restingFrames > 12 && performance.now() > window.restingSince + 300;
            }""",
            arg=even_with_jobs,
        )

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        if "/auth/sign-in" in self.page.url:
            self.sign_in()
        self.settle()

    def sign_in(self, password=PASSWORD):
        self.page.get_by_label("User name").fill(self.login)
        self.page.get_by_label("Password").fill(password)
        with self.page.expect_navigation():
            self.page.get_by_role("button", name="Sign in").click()

    def close(self):
        self.context.close()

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

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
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

    def enter_date(self, day, within, label="Visit date"):
        self.type(label, day, within)

    def add_patient(self, name, born="1990-01-01"):
        self.press("Add patient")
        self.dialog.get_by_label("Name", exact=True).fill(name)
        self.dialog.get_by_label("Date of birth").fill(born)
        self.press("Save", self.dialog)
        expect(self.banner).to_contain_text(name)

    def drop(self, *paths, within=None):
        (within or self.page).locator("input[type=file]").set_input_files(paths)
        expect(self.page.locator(".sending").filter(visible=True)).to_have_count(0)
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
            if self.staged(path).get_by_text("Is the date right?").count():
                self.tick("Yes, the date is right", self.staged(path))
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

    def choose_appendix(self, *parts):
        for part in parts:
            self.tick(part, self.page.get_by_test_id("stMain"))

    def pdf(self):
        return self.download("Download the draft")

    def conclude(self, judgement=None, reading=None):
        """Answer the signing dialog, with one reading for every EEG that it asks about."""
        if judgement:
            self.tick(judgement, self.dialog.get_by_role("radiogroup", name="Your conclusion"))
        for eeg in self.dialog.get_by_role("radiogroup", name="This EEG is").all():
            self.tick(reading, eeg)

    def sign(self, judgement="Cannot tell", reading="Abnormal"):
        self.press("Sign the report")
        self.conclude(judgement, reading)
        self.press("Sign", self.dialog)
        return self.download("Download the signed PDF")

    def answer(self):
        """The verdict, and then each line's title and words."""
        return self.headline.locator("p, dt, dd").all_inner_texts()

    def tick(self, label, within=None):
        (within or self.page).get_by_text(label, exact=True).click()
        self.settle()

    def shows_eeg_from(self, second):
        expect(self.trace).to_have_attribute("data-start", str(second))
