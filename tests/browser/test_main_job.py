from playwright.sync_api import expect

from tests.shortcuts import pdf_pages, read_csv, review_of, squeezed

NAME = "Åsa *Öberg* ![x](/picture.png) <b>:smile:"


def test_two_visits_from_the_files_to_the_pdf_and_past_a_restart(examples, doctor, server):
    files = {
        examples / "healthy-256hz.edf": "2026-03-04",
        examples / "healthy-500hz.edf": "2026-09-04",
    }
    doctor.add_patient(NAME)
    doctor.file(files)
    doctor.press("Edit visit")
    doctor.type("Medicine 1", "=Valproate")
    doctor.type("Dose 1", "1000")
    doctor.type("Count 1", "2")
    doctor.type("Over 1", "per month")
    doctor.press("Save", doctor.dialog)

    doctor.go("Treatment")
    course, answer, visits = review_of(*files), doctor.answer()[:5:2], doctor.table("visits")
    assert answer == [
        "Cannot tell the change since the first visit",
        "Cannot tell. Seizures are reported at 2 a month, with no earlier count to compare.",
        "No clear change. The latest has no findings.",
    ]
    assert visits[1][:3] == ["4 Sep 2026", "=Valproate 1000 mg/day", "2 a month"]
    assert read_csv(doctor.download("CSV"))[1]["Medicines"] == "'=Valproate 1000 mg/day"
    doctor.tab("PE by electrode")
    values = []
    for finding in course.findings:
        doctor.choose("Visit", finding.visit.label)
        shown = doctor.table("values")
        assert [row[1] for row in shown] == [
            f"{c.measures.peak_to_peak:.3f}" for c in finding.channels
        ]
        values += shown
    assert len(values) == 38

    doctor.go("Report")
    doctor.choose_appendix("Values at each electrode")
    doctor.page.get_by_label("Impression").fill("No change worth noting.")
    pdf = doctor.sign()
    pages = [squeezed(page) for page in pdf_pages(pdf)]
    for part in (NAME, *answer, "No change worth noting."):
        assert squeezed(part) in pages[0]
    for row in visits + values:
        assert squeezed("".join(row)) in "".join(pages)

    doctor.page.reload()
    expect(doctor.banner).to_contain_text(NAME)
    server.restart()
    doctor.open()
    doctor.type("Search", "oberg")
    doctor.press(NAME)
    doctor.go("Treatment")
    assert doctor.table("visits") == visits
    doctor.go("Report")
    assert doctor.download("Download the signed PDF") == pdf

    doctor.go("Audit trail")
    trail = doctor.download("CSV")
    actions = {row["Action"] for row in read_csv(trail)}
    assert actions >= {"signed in", "viewed", "changed a visit", "signed a report", "exported"}
    assert b"berg" not in trail
    assert not any("berg" in url or "picture" in url for url in doctor.requests)
    assert "berg" not in server.log.read_text()
