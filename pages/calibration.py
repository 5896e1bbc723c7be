"""Anesthesia calibration: a classifier of consciousness from this patient's own marks."""

import streamlit as st

from peclinic.classifiers.personal.calibration import Calibration, calibrate, calibration_needs
from peclinic.clinic.fitted import load_fitted, save_fitted
from peclinic.web import anesthesia_panels, fitting, navigation, session

clinic = session.clinic()
patient, visits = session.patient_with_recordings()

st.header("Anesthesia calibration")
visit, study = session.choose_study(visits, lambda each: calibration_needs(each).are_met)
fitting.show_needs(needs := calibration_needs(study))
if result := fitting.run_on_request(
    "Fit and test", lambda report: calibrate(study, report), disabled=not needs.are_met
):
    save_fitted(clinic, [patient.id], result, [each for v in visits for each in v.studies])
    st.rerun()

if stored := load_fitted(clinic, patient.id, Calibration):
    fitting.show_fitted(stored)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        anesthesia_panels.choose_classifier(stored)
        navigation.link("anesthesia", "See the review")
