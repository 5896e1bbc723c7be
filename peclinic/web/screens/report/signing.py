"""Previewing a document, and signing it with the doctor's own conclusion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

import streamlit as st

from peclinic import text
from peclinic.clinic.accounts.access import ConflictError
from peclinic.clinic.records.conclusions import signed_readings
from peclinic.clinic.records.drafts import DraftState, list_versions
from peclinic.clinic.records.entries import DocumentKind, Source
from peclinic.clinic.records.hospital import find_hospital
from peclinic.clinic.records.reports import Issued, Series, Signing, next_version
from peclinic.report.document import PAPERS, Document
from peclinic.report.file_names import file_stem
from peclinic.report.pdf import font_warning, preview_pages, write_pdf
from peclinic.report.signing import sign
from peclinic.report.summary import Report
from peclinic.treatment.conclusion import (
    Conclusion,
    EegReading,
    Judgement,
    Reading,
    computed_judgement,
    differences,
)
from peclinic.treatment.course import TreatmentReview
from peclinic.web.components import downloads, widgets
from peclinic.web.screens.report.fields import Written
from peclinic.web.server.settings import settings
from peclinic.web.session import identity, messages

SomeDocument = TypeVar("SomeDocument", bound=Document)


@dataclass(frozen=True)
class Seen:
    """What stood in the store when the screen began. A signature is refused if it has changed."""

    series: Series
    reports: Sequence[Issued]
    digests: Mapping[Source, str]

    @property
    def earlier(self) -> list[Issued]:
        return [each for each in self.reports if each.series == self.series]


def _eegs_to_read(document: Document, review: TreatmentReview) -> dict[str, str]:
    """Give each recording's label by its id. Two of one visit are told apart by their names."""
    return {
        study.id: each.visit.label + (f" ({study.name})" if each.visit.studies[1:] else "")
        for each in review.visits
        for study in each.visit.studies
        if study in document.studies
    }


def _ask_readings(
    document: Document, review: TreatmentReview, known: Mapping[str, EegReading], key: str
) -> tuple[EegReading, ...] | None:
    """Ask about each new EEG, and repeat what was signed of the latest. None until all are read."""
    latest = {study.id for each in review.recorded[-1:] for study in each.visit.studies}
    eegs, is_complete = [], True
    for recording_id, label in _eegs_to_read(document, review).items():
        if recording_id in known:
            eegs += [known[recording_id]._replace(label=label)] * (recording_id in latest)
            continue
        with st.container(
            horizontal=True, vertical_alignment="center", key=f"reading-{recording_id}"
        ):
            widgets.plain(f"The EEG of {label} is", "strong")
            reading = st.radio(
                "This EEG is", Reading, None, str.capitalize, f"{key}-{recording_id}",
                horizontal=True, label_visibility="collapsed",
            )  # fmt: skip
        eegs += [EegReading(recording_id, label, Reading(reading))] if reading else []
        is_complete &= bool(reading)
    return tuple(eegs) if is_complete else None


def _ask_conclusion(
    document: Document, review: TreatmentReview | None, seen: Seen, signing: Signing
) -> Conclusion | None:
    """Nothing is chosen for the doctor. None until they have answered all."""
    if review is None or (isinstance(document, Report) and not document.is_of_treatment):
        return Conclusion()
    if not isinstance(document, Report):
        eegs = _ask_readings(document, review, {}, signing.id)
        return None if eegs is None else Conclusion(eegs=eegs)
    computed = computed_judgement(review.course)
    offered = [each for each in Judgement if each is not Judgement.FIRST_VISIT or each is computed]
    judgement = st.radio(
        "**Your conclusion**", offered, None, str.capitalize, signing.id, horizontal=True
    )
    eegs = _ask_readings(
        document, review, signed_readings(seen.reports, signing.replaces), signing.id
    )
    if judgement is None or eegs is None:
        return None
    return Conclusion(Judgement(judgement), eegs, computed, review.visits[-1].visit.id)


@st.dialog("Sign this report?", width="medium")
def _sign_dialog(
    document: Document, review: TreatmentReview | None, seen: Seen, signing: Signing, stale: str
) -> None:
    patient = document.patient
    widgets.plain(", ".join([document.KIND.title, patient.name, *patient.details]), "strong")
    conclusion = _ask_conclusion(document, review, seen, signing)
    if conclusion and review and (differing := list(differences(conclusion, review))):
        widgets.notice(" ".join([*differing, "Your word leads the report."]))
    noun = "Message" if document.KIND is DocumentKind.PATIENT else "Impression"
    widgets.plain(f"{noun}: {document.doctors_words.strip() or 'none'}")
    left_out = [
        f'{each.author} wrote this meanwhile, and it is not in the report: "{each.words}"'
        for field in signing.drafts
        for each in list_versions(identity.clinic(), field)
        if each.state is DraftState.CLASHING
    ]
    widgets.cautions([*left_out, *filter(None, [document.scope])])
    holds = not stale or st.checkbox(f"I have read the {stale} again since the result changed")
    widgets.plain("A signed report cannot be changed, only corrected.", "muted")
    is_ready = conclusion is not None and holds
    if (
        st.button("Sign", type="primary", key="confirm-signing", disabled=not is_ready)
        and conclusion
    ):
        concluded = replace(document, conclusion=conclusion)
        with widgets.showing_errors(), st.spinner("Writing the PDF…"):
            try:
                sign(identity.clinic(), concluded, signing, is_exported=bool(settings().export_dir))
            except ConflictError as error:
                # The dialog holds the old report, so it gives way to the screen.
                messages.say(str(error), "error")
            st.rerun()


def choose_corrected(seen: Seen, latest_visit: date | None) -> Issued | None:
    """A recording has one report. Without a new visit, another summary is likely a correction."""
    if not seen.earlier or seen.series.recording_id:
        return next(iter(seen.earlier), None)
    is_likely = seen.earlier[0].at.date() >= (latest_visit or date.min)
    is_asked = identity.may_change() and st.checkbox("It corrects the latest report", is_likely)
    return seen.earlier[0] if is_asked else None


def on_paper(document: SomeDocument, corrected: Issued | None) -> SomeDocument:
    return replace(
        document,
        replaces=f"This report replaces {corrected.title}." if corrected else "",
        hospital=find_hospital(identity.clinic()),
        paper=st.radio("Paper", PAPERS, horizontal=True, key="paper", persist_state="session"),
    )


def actions(
    document: Document,
    review: TreatmentReview | None,
    seen: Seen,
    texts: Sequence[Written],
    corrected: Issued | None,
) -> None:
    """Sign, preview, copy and download. `review` is what a conclusion is held against."""
    patient, letter = document.patient, document.as_text()
    widgets.cautions(list(filter(None, [font_warning(letter)])))
    with st.container(horizontal=True):
        if identity.may_change() and st.button("Sign the report", type="primary"):
            signing = Signing(
                seen.series,
                next_version(seen.earlier),
                {source: seen.digests[source] for source in document.sources},
                {each.text.field: each.draft for each in texts},
                corrected.id if corrected else "",
                left_out=document.left_out if isinstance(document, Report) else "",
            )
            stale = text.listed(
                (each.text.label.lower() for each in texts if each.is_stale), len(texts)
            )
            _sign_dialog(document, review, seen, signing, stale)
        # Both are made on request and for that run only, so neither is ever older than the screen.
        is_previewed, is_copied = st.button("Preview"), st.button("Copy as text")
        name = f"{file_stem(patient, date.today(), document.KIND, 'draft')}.pdf"
        downloads.download(
            "Download the draft", name, lambda: write_pdf(document), "a draft report",
            mime="application/pdf",
        )  # fmt: skip
    if is_copied:
        st.code(letter, None, wrap_lines=True)
    if is_previewed:
        with st.spinner("Drawing the pages…"):
            pages = preview_pages(document)
        for number, page in enumerate(pages, 1):
            widgets.picture(page, f"Page {number} of the draft", "page")
