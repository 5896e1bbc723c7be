"""Anesthesia: a review of consciousness, only for recordings where the doctor asks for it."""

import streamlit as st

from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.anesthesia.review import CAVEAT
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.clinic.records.personal_models import anesthesia_model, load_fitted, stale_in_use
from peclinic.clinic.records.recordings import set_under_anesthesia
from peclinic.web.components import catalogue_picker, recording_choice, widgets
from peclinic.web.screens import anesthesia as screen
from peclinic.web.session import identity

clinic = identity.clinic()
patient, visits = recording_choice.patient_with_recordings()

with st.container(horizontal=True, vertical_alignment="bottom"):
    visit, study = recording_choice.choose_study(visits, lambda each: each.under_anesthesia)
    recording_choice.choose_time_axis(study)
    calibration = load_fitted(clinic, patient.id, Calibration)
    if calibration and study.under_anesthesia:
        screen.choose_classifier(calibration)
    wanted = widgets.change_button(
        "Not under anesthesia: remove the review"
        if study.under_anesthesia
        else "This was under anesthesia: review it",
        type="secondary" if study.under_anesthesia else "primary",
    )
if wanted:
    set_under_anesthesia(clinic, study.id, not study.under_anesthesia)
    st.rerun()

with st.container(), widgets.showing_errors():
    if study.under_anesthesia:
        with st.spinner("Reading the recording…"):
            review = screen.reviewed(study, anesthesia_model(clinic, calibration))
        with st.container(gap="xsmall"):
            widgets.headline(review.headline, attention=False)
            widgets.plain(f"{review.caveat} {review.method}", "muted")
            widgets.cautions([*stale_in_use(calibration), *review.notes])
        screen.figures(study, review)
        if review.transitions:
            widgets.table(review.transitions_table(), "changes of state")
        widgets.csv_download(
            "Every 2 s as CSV", "anesthesia", lambda: review.epochs_table().as_csv()
        )
    else:
        widgets.notice(f"Ask for this only if the recording was made under anesthesia. {CAVEAT}")

catalogue_picker.model_card(ANESTHESIA)
