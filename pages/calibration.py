"""Anesthesia calibration: a classifier of consciousness from this patient's own marks."""

from dataclasses import replace

import streamlit as st

from peclinic.classifiers.personal.calibration import (
    Calibration,
    calibrate,
    calibration_requirement,
)
from peclinic.clinic.records.personal_models import load_fitted, save_fitted
from peclinic.web.components import fitting, recording_choice
from peclinic.web.screens import anesthesia
from peclinic.web.session import identity, navigation

clinic = identity.clinic()
patient, visits = recording_choice.patient_with_recordings(analysed=False)

st.header("Anesthesia calibration")
visit, study = recording_choice.choose_study(
    visits, lambda each: calibration_requirement(each).is_met
)
fitting.show_requirement(requirement := calibration_requirement(study))
if result := fitting.run_on_request(
    "Fit and test", lambda report: calibrate(study, report), disabled=not requirement.is_met
):
    result = replace(result, fitted_on=f"{study.name} of {visit.label}")
    save_fitted(clinic, [patient.id], result, [each for v in visits for each in v.studies])
    st.rerun()

if stored := load_fitted(clinic, patient.id, Calibration):
    fitting.show_fitted(stored)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        anesthesia.choose_classifier(stored)
        navigation.link("anesthesia", "See the review")
