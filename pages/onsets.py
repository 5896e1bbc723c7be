"""Onset pattern: how PE moves as this patient's seizures begin."""

from dataclasses import replace

import streamlit as st

from peclinic.analysis import onset_tables
from peclinic.analysis.onsets import ORDERS, find_onset_pattern, onset_requirement
from peclinic.charts.onsets import onset_figures
from peclinic.web.components import figures, fitting, recording_choice, widgets

patient, visits = recording_choice.patient_with_recordings(analysed=False)
studies = [study for visit in visits for study in visit.studies]

st.header("Onset pattern")
fitting.show_requirement(requirement := onset_requirement(studies))
aligned = fitting.run_and_keep(
    "Align the seizures",
    [study.basis for study in studies],
    lambda report: find_onset_pattern(studies, report),
    disabled=not requirement.is_met,
)
if aligned is None:
    st.stop()

with st.container(horizontal=True):
    pattern = replace(aligned, order=st.selectbox("Order", ORDERS, width=120))
    channels = list(pattern.by_channel)
    clearest = replace(pattern, order=ORDERS[0]).clearest_channel
    channel = st.selectbox("Channel", channels, channels.index(clearest), width=200)
with st.container(gap="xsmall"):
    widgets.headline(pattern.headline, attention=pattern.is_chance)
    widgets.cautions(pattern.notes)
figures.show(onset_figures(pattern, channel))
fitting.titled_tables(onset_tables.pattern_tables(pattern))
widgets.csv_download(
    "Every seizure as CSV", "onsets", lambda: onset_tables.shifts_table(pattern.onsets).as_csv()
)
widgets.plain(onset_tables.METHOD, "muted")
