"""Several people at one server: roles, sign-out, edits that meet, and text that stays text."""

import pytest
from playwright.sync_api import expect

from peclinic.eeg.electrodes import STANDARD
from peclinic.simulation.routine_eeg import spike_wave
from peclinic.web.session.navigation import TITLES
from tests.browser.driver import Doctor, client
from tests.edf_files import Signal, electrodes, write_edf
from tests.shortcuts import pdf_pages, read_csv, squeezed

# A formula, Markdown, HTML and Typst. Each would leave an element, or lose its signs, if obeyed.
MARKUP = "=1+1 ![a](b) <img src=c> *d* #emph[e] $f$"


@pytest.fixture(scope="module")
def place(browser, server, tmp_path_factory, resting):
    """The query that leads to a patient in whose every text is `MARKUP`."""
    signals = electrodes(resting + spike_wave(300, 256, [(100, 10)]))
    signals.append(Signal("=*d*<img src=c>", resting[STANDARD.index("Cz")]))
    path = tmp_path_factory.mktemp("markup") / f"{MARKUP}.edf"
    doctor = Doctor(browser, server.url)
    doctor.open()
    doctor.add_patient(MARKUP)
    doctor.file({write_edf(path, signals, annotations=[(2, 1, MARKUP)]): "2026-03-04"})
    doctor.press("Edit visit")
    for label in ("Medicine 1", "Notes"):
        doctor.type(label, MARKUP)
    doctor.press("Save", doctor.dialog)
    doctor.go("EEG")
    doctor.press("Add by time")
    doctor.choose("Kind", "Seizure", doctor.dialog)
    for label, words in (("From", "0:40"), ("To", "0:50"), ("Text", MARKUP)):
        doctor.dialog.get_by_label(label, exact=True).fill(words)
    doctor.press("Save", doctor.dialog)
    doctor.go("Report")
    doctor.type("Impression", MARKUP)
    query = doctor.page.url.partition("?")[2]
    doctor.close()
    return query


def test_markup_stays_text_on_every_page_and_in_every_export(place, doctor, server):
    doctor.open(f"?{place}")
    for title in TITLES.values():
        doctor.go(title)
        expect(doctor.banner).to_contain_text(MARKUP)
        expect(doctor.page.locator("img[src=b], img[src=c], em, .katex, .pe-error")).to_have_count(
            0
        )
    doctor.go("Treatment")
    assert doctor.table("visits")[0][1] == MARKUP
    assert read_csv(doctor.download("CSV"))[0]["Medicines"] == f"'{MARKUP}"
    doctor.go("Trends")
    assert not any(c.startswith("=") for c in read_csv(doctor.download("This trend as CSV"))[0])
    doctor.go("EEG")
    assert doctor.table("annotations")[0][2] == doctor.table("marks")[0][4] == MARKUP
    assert f"\t'{MARKUP}\t".encode() in doctor.download("Export events")

    doctor.go("Report")
    doctor.press("Sign the report")
    expect(doctor.dialog).to_contain_text(f"Impression: {MARKUP}")
    doctor.conclude("Cannot tell", "Abnormal")
    doctor.press("Sign", doctor.dialog)
    with doctor.page.expect_download() as started:
        doctor.press("Download the signed PDF")
    first, *rest = map(squeezed, pdf_pages(started.value.path().read_bytes()))
    assert first.count(squeezed(MARKUP)) == 4  # Header, name, medicine and impression.
    assert rest[0].count(squeezed(MARKUP)) >= 4  # Header, medicine, notes and mark.
    assert squeezed(f"09:30:40 10 s – – {MARKUP}") in "".join(rest)

    link = started.value.url
    assert doctor.context.request.get(link).headers["cache-control"] == "no-store"
    with client(server.url) as stranger:
        assert stranger.get(link).status_code == 401


def test_a_reader_sees_everything_and_changes_nothing(place, browser, server):
    server.add_user("reader", "reader")
    reader = Doctor(browser, server.url, login="reader")
    reader.open(f"seizures?{place}")
    reader.page.keyboard.press("y")
    reader.settle()
    expect(reader.headline).to_contain_text("1 not reviewed")
    reader.go("Patients")
    expect(reader.page.get_by_role("button", name="Delete patient")).to_have_count(0)
    expect(reader.page.locator("input[type=file]")).to_have_count(0)
    reader.open("users")
    expect(reader.page.locator("table[aria-label=users]")).to_have_count(0)
    reader.close()


def test_two_doctors_on_one_visit_are_told_and_lose_nothing(place, browser, server, doctor):
    server.add_user("second", "clinician")
    second = Doctor(browser, server.url, login="second")
    for each, words in ((doctor, "First notes"), (second, "Second notes")):
        each.open(f"?{place}")
        each.press("Edit visit")
        each.type("Notes", words)
    doctor.type("Count 1", "3")
    doctor.type("Over 1", "per month")
    doctor.press("Save", doctor.dialog)
    second.press("Save", second.dialog)
    expect(second.dialog.locator(".pe-error")).to_contain_text(
        f"3 a month. Medicines: {MARKUP}. First notes"
    )
    second.press("Save", second.dialog)
    card = second.page.locator("[class*=st-key-visit-]")
    expect(card).to_contain_text("3 a month")
    expect(card).to_contain_text("Second notes")
    second.close()


def test_a_new_user_s_open_tabs_are_emptied_on_sign_out_and_when_disabled(
    place, browser, server, doctor
):
    doctor.go("Users")
    doctor.press("Add user")
    for label in ("Full name", "User name"):
        doctor.dialog.get_by_label(label).fill("third")
    doctor.press("Add", doctor.dialog)
    third = Doctor(browser, server.url, login="third")
    third.page.goto(doctor.page.locator("code").inner_text())
    for label in ("Password", "Password again"):
        third.page.get_by_label(label, exact=True).fill("the third password")
    third.page.get_by_role("button", name="Save and sign in").click()
    third.settle()
    third.open(f"treatment?{place}")

    other_tab = third.context.new_page()
    other_tab.goto(server.url)
    other_tab.get_by_role("button", name="Sign out").click()
    expect(third.page).to_have_title("Sign in · PE Clinic")
    third.sign_in("the third password")
    expect(third.headline).to_be_visible()

    doctor.choose("User", "third")
    doctor.press("Edit user")
    doctor.dialog.get_by_text("Disabled").click()
    doctor.press("Save", doctor.dialog)
    expect(third.page).to_have_title("Sign in · PE Clinic")
    third.close()
