"""Choosing what a report holds beyond its two pages."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import streamlit as st

from peclinic.analysis.onsets import onset_requirement
from peclinic.analysis.studies import VisitRecord
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.personal.prediction_result import Prediction
from peclinic.classifiers.personal.three_states import ThreeStates
from peclinic.clinic.records.personal_models import anesthesia_model, load_fitted, stale_in_use
from peclinic.clinic.records.pins import list_pins
from peclinic.report import optional_sections
from peclinic.report.document import PinnedPage
from peclinic.report.summary import Appendix, Report
from peclinic.web.session import identity

_onsets = lru_cache(4)(optional_sections.onsets)


def choose_pins(visits: Sequence[VisitRecord]) -> list[PinnedPage]:
    pinned = [
        PinnedPage(visit.label, study, pin)
        for visit in visits
        for study in visit.studies
        for pin in list_pins(identity.clinic(), study.id)
    ]
    return pinned if pinned and st.checkbox(f"Pinned EEG pages ({len(pinned)})", True) else []


def with_contents(report: Report, visits: Sequence[VisitRecord]) -> Report:
    clinic, patient = identity.clinic(), report.patient
    studies = tuple(study for visit in visits for study in visit.studies)
    calibration = load_fitted(clinic, patient.id, Calibration)
    fitted = (
        load_fitted(clinic, patient.id, ThreeStates),
        load_fitted(clinic, patient.id, Prediction),
        calibration,
    )
    with st.container(gap="xxsmall"):
        st.caption("Appendix")
        appendix = [part for part in Appendix if st.checkbox(part.value)]
        pinned = choose_pins(visits)
        with_onsets = onset_requirement(studies).is_met and st.checkbox("Onset pattern")
        more = [_onsets(studies)] if with_onsets else []
        more += [
            optional_sections.fitted(each.result, is_stale=each.is_stale)
            for each in fitted
            if each and st.checkbox(each.result.TITLE)
        ]
    return replace(
        report,
        appendix=appendix,
        pinned=pinned,
        anesthesia_model=anesthesia_model(clinic, calibration),
        anesthesia_cautions=stale_in_use(calibration),
        more=more,
    )
