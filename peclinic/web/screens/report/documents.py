"""The screen for each of the three documents: its texts on the left, its choices on the right."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from peclinic import text
from peclinic.analysis.memory_cache import keep_recent
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.clinic.records.drafts import Field
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.histories import patient_history
from peclinic.report.eeg_draft import draft_parts
from peclinic.report.eeg_report import EegReport
from peclinic.report.patient_page import PatientPage
from peclinic.report.summary import Report
from peclinic.treatment.wording.brief import brief_of
from peclinic.web.components import widgets
from peclinic.web.components.answer import show_brief
from peclinic.web.components.decisions import review_buttons
from peclinic.web.screens.report import contents, fields, signing
from peclinic.web.screens.report.choice import MESSAGE
from peclinic.web.screens.report.fields import Text, Written
from peclinic.web.screens.report.signing import Seen
from peclinic.web.session import cache, identity

_COLUMNS = [5, 2]
_drafted = keep_recent(8)(draft_parts)


def impression(patient: Patient, basis: str, seen: Seen) -> Written:
    older = {each.impression: text.as_sentence(each.title)[:-1] for each in seen.earlier}
    older.setdefault(patient.impression, "An earlier report")
    hint = "Your own reading. It is saved as you type, and leads page one."
    return fields.write(Text(Field(patient.id), "Impression", basis, hint), older)


def _left_out(visits: Sequence[VisitRecord], chosen: Sequence[VisitRecord]) -> str:
    omitted = [visit.label for visit in visits if visit not in chosen]
    unread = (visit for visit in chosen if visit.unreadable or visit.unreadable_operations)
    return text.listed([*omitted, *(f"a recording of {visit.label}" for visit in unread)])


def _computed(report: Report) -> None:
    review = report.review
    for operation in report.anesthesia[: report.leading_operations]:
        widgets.headline(str(operation["headline"]), attention=False)
    if report.is_of_treatment:
        show_brief(brief_of(review.course), "(computed)")
        caveats = review.caveats_with_remedies
        widgets.cautions(review.caveats, [each.words for each in caveats if each.is_standing])
    with st.container(horizontal=True, gap="xsmall"):
        review_buttons(review)


def summary(patient: Patient, visits: Sequence[VisitRecord], seen: Seen) -> None:
    writing, choices = st.columns(_COLUMNS, gap="large")
    with choices:
        labels = [visit.label for visit in visits]
        wanted = widgets.choose_several("Visits", labels, labels, f"report-{patient.id}")
    with writing:
        answer = st.container(gap="xsmall")
    chosen = [visit for visit in visits if visit.label in wanted]
    with answer, st.spinner("Comparing the visits…"):
        review = cache.treatment_review(identity.clinic(), patient, visits, chosen)
        basis = review.basis
    with writing:
        written = impression(patient, basis, seen)
        if not chosen:
            widgets.notice("Choose at least one visit.")
            return
    draft = written.draft
    author = f"by {draft.author}, {text.day(draft.written_at)}" if draft else ""
    author += ", written before the result changed" * written.is_stale
    with choices:
        corrected = signing.choose_corrected(seen, visits[-1].day)
        report = Report(patient, review, written.words, author, left_out=_left_out(visits, chosen))
        report = signing.on_paper(contents.with_contents(report, chosen), corrected)
    with answer:
        _computed(report)
    with writing:
        signing.actions(report, review, seen, [written], corrected)


def eeg_report(
    patient: Patient, visits: Sequence[VisitRecord], visit: VisitRecord, study: Study, seen: Seen
) -> None:
    writing, choices = st.columns(_COLUMNS, gap="large")
    alone = replace(visit, studies=(study,), unreadable="", operations=())
    with choices, st.container(), st.spinner("Reading the findings…"):
        review = cache.treatment_review(identity.clinic(), patient, visits, [alone])
        drafted = _drafted(patient, review.history, review.visits[0])
    with writing, st.container(gap="xsmall"):
        texts = {}
        for part, words in drafted.items():
            field, basis = (
                Field(patient.id, part, study.id),
                hashlib.sha256(words.encode()).hexdigest(),
            )
            texts[part] = fields.write(Text(field, part.capitalize(), basis, "", words, 1))
    report = EegReport(
        patient, review.visits[0], {part: each.words for part, each in texts.items()}
    )
    with choices:
        widgets.plain(
            "Each part is drafted from what has been reviewed. Type over any of it.", "muted"
        )
        widgets.cautions([report.scope] * bool(report.scope))
        review_buttons(review)
        corrected = signing.choose_corrected(seen, None)
        report = signing.on_paper(replace(report, pinned=contents.choose_pins([alone])), corrected)
    with writing:
        signing.actions(report, review, seen, list(texts.values()), corrected)


def patient_page(patient: Patient, visits: Sequence[VisitRecord], seen: Seen) -> None:
    writing, choices = st.columns(_COLUMNS, gap="large")
    with writing:
        hint = "In plain words. The page also shows their medicines, and their seizures."
        written = fields.write(
            Text(Field(patient.id, MESSAGE), "Message to the patient", visits[-1].id, hint)
        )
    with choices:
        corrected = signing.choose_corrected(seen, visits[-1].day)
        page = PatientPage(patient, patient_history(identity.clinic(), patient), written.words)
        page = signing.on_paper(page, corrected)
    with writing:
        signing.actions(page, None, seen, [written], corrected)
