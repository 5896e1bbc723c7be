"""Trends: PE over the time of one recording, with earlier visits beside it."""

import streamlit as st

from peclinic.analysis.trend_table import trend_csv
from peclinic.clinic.records.catalogues import BANDS
from peclinic.findings.standing_notes import standing_notes
from peclinic.web.components import recording_choice, set_aside, widgets
from peclinic.web.screens.trends import trend_figures
from peclinic.web.screens.trends.profile_form import choose_profile
from peclinic.web.session import cache, identity

patient, visits = recording_choice.patient_with_recordings()
band = BANDS.selected(identity.clinic())

with st.container(horizontal=True, vertical_alignment="bottom"):
    visit, study = recording_choice.choose_study(visits)
    earlier = {other.label: other for other in visits[: visits.index(visit)] if other.studies}
    overlaid = widgets.choose_several("Overlay earlier visits", list(earlier), [], study.id)
    profile = choose_profile()
    recording_choice.choose_time_axis(study)

trend = trend_figures.trend_with_progress(study, profile)
with st.container(gap="xsmall"):
    widgets.plain(f"{trend.profile.describe()}.", "muted")
    widgets.cautions(study.recording.warnings + trend.notes, standing_notes(study))
    others = trend_figures.overlays([earlier[label] for label in overlaid], trend.profile)

with st.container(gap="xxsmall"):
    span = trend_figures.zoom(study, trend, others.values())
    recording = cache.recording_review(identity.clinic(), study)
    trend_figures.heat_map(recording, trend, span, band)
    trend_figures.hemispheres(recording, span)

if recording.conditions:
    set_aside.ask_about_sleep(study, recording.conditions)
    with st.expander("Time set aside"):
        set_aside.stretches(study, recording.conditions)

st.header("Channel by channel")
channels = widgets.choose_several(
    "Channels", trend.channels, trend_figures.usual_channels(trend), patient.id
)
trend_figures.lines(recording, others | {visit.label: trend}, channels, span, band)

widgets.csv_download("This trend as CSV", "trend", lambda: "".join(trend_csv(trend)))
