"""Trends: PE over the time of one recording, with earlier visits beside it."""

import streamlit as st

from peclinic.analysis.trend_table import trend_csv
from peclinic.clinic.catalogues import BANDS
from peclinic.web import session, trend_panels, widgets
from peclinic.web.profile_form import choose_profile

patient, visits = session.patient_with_recordings()
band = BANDS.selected(session.clinic())

with st.container(horizontal=True, vertical_alignment="bottom"):
    visit, study = session.choose_study(visits)
    earlier = {other.label: other for other in visits[: visits.index(visit)] if other.studies}
    overlaid = session.choose_several("Overlay earlier visits", list(earlier), [], study.id)
    profile = choose_profile()

trend = trend_panels.trend_with_progress(study, profile)
with st.container(gap="xsmall"):
    widgets.plain(f"{trend.profile.describe()}.", "muted")
    widgets.cautions(study.recording.warnings + trend.notes)
    others = trend_panels.overlays([earlier[label] for label in overlaid], trend.profile)

with st.container(gap="xxsmall"):
    span = trend_panels.zoom(study, trend, others.values())
    trend_panels.heat_map(study, trend, span, band)

st.header("Channel by channel")
channels = session.choose_several(
    "Channels", trend.channels, trend_panels.usual_channels(trend), patient.id
)
trend_panels.lines(study, others | {visit.label: trend}, channels, span, band)

widgets.csv_download("This trend as CSV", "trend", lambda: "".join(trend_csv(trend)))
