from playwright.sync_api import expect

from tests.shortcuts import pdf_pages, squeezed


def test_a_real_operation_is_reviewed_only_on_request_and_reaches_the_pdf(real_eeg, doctor):
    doctor.add_patient("Test Operation")
    doctor.file({real_eeg("anesthesia") / "bis-01.edf": "2026-03-04"})
    doctor.go("Report")
    assert "conscious" not in " ".join(pdf_pages(doctor.pdf()))

    doctor.go("Anesthesia")
    expect(doctor.headline).to_have_count(0)
    doctor.press("This was under anesthesia: review it")
    expect(doctor.page.get_by_text("not a monitor")).to_be_visible()
    sentence, [loss, *_] = doctor.headline.inner_text(), doctor.table("changes of state")
    assert loss[0] == "Loss of consciousness"
    assert "0:02:05" <= loss[1] <= "0:03:25"
    doctor.page.locator("[class*=st-key-anesthesia3-]").click()
    expect(doctor.trace).to_be_visible()

    doctor.go("Report")
    pdf = squeezed(" ".join(pdf_pages(doctor.pdf())))
    assert all(squeezed(part) in pdf for part in (sentence, "not a monitor", "Suppression ratio"))
