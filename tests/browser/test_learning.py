from playwright.sync_api import expect

from tests.shortcuts import pdf_pages, squeezed


def test_each_of_the_four_methods_runs_on_the_demo_and_reaches_the_pdf(doctor):
    page, sentences = doctor.page, []
    doctor.press("Add a demo patient (simulated)")
    doctor.go("Seizure prediction")
    expect(page.get_by_text("4 h between seizures; this patient has 0 and 0.9 h")).to_be_visible()
    expect(page.get_by_role("button", name="Fit and test")).to_be_disabled()
    doctor.press("Try it on a simulated patient")
    expect(doctor.banner).to_contain_text("Demo patient, monitored")

    page.get_by_role("button", name="Fit and test").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    doctor.press("Cancel")
    expect(page.get_by_text("Cancelled. Nothing was changed.")).to_be_visible()
    expect(doctor.headline).to_have_count(0)

    for screen, button, words in (
        ("Onset pattern", "Align the seizures", "C3-P3 (5 of 5), and rises at F4-C4"),
        ("Anesthesia calibration", "Fit and test", "1.00 at induction and 1.00 at recovery"),
        ("Seizure prediction", "Fit and test", "5 of 5 seizures predicted"),
        ("Three states", "Fit and test", "apart better than chance"),
    ):
        doctor.go(screen)
        doctor.press(button)
        expect(doctor.headline).to_contain_text(words)
        sentences.append(doctor.headline.inner_text())
    doctor.press("Label it")
    expect(page.get_by_text("Every 2 s as CSV")).to_be_visible()

    doctor.go("Anesthesia")
    page.get_by_text("This patient's calibration").click()
    expect(page.get_by_text("by the patient's own calibration")).to_be_visible()

    doctor.go("Seizure prediction")
    expect(page.get_by_text("not been validated on real recordings here")).to_be_visible()
    doctor.press("Run it")
    expect(page.get_by_text("in the 12 h that could be judged")).to_be_visible()
    doctor.go("EEG")
    doctor.choose("Recording", "monitoring")
    doctor.press("Delete mark")
    doctor.go("Three states")
    expect(page.get_by_text("Out of date.")).to_be_visible()
    doctor.go("Anesthesia calibration")
    expect(page.get_by_text("Out of date.")).to_have_count(0)

    doctor.go("Report")
    for box in page.get_by_test_id("stCheckbox").all():
        box.click()
        doctor.settle()
    pdf = squeezed(" ".join(pdf_pages(doctor.pdf())))
    for part in (
        *sentences[1:],
        "At the onset of 4 seizures, PE falls",
        "own calibration",
        "Out of date",
    ):
        assert squeezed(part) in pdf
