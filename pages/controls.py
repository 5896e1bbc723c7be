"""Healthy controls: who is in the band, how well it holds, and building the hospital's own."""

import streamlit as st

from peclinic.analysis import band_cards
from peclinic.clinic.records.catalogues import BANDS, SHIPPED
from peclinic.web.components import widgets
from peclinic.web.components.catalogue_picker import choose_entry
from peclinic.web.screens import controls as screen

band_id, whole = choose_entry(BANDS)
band = whole
if whole.eyes_open is None:
    st.caption("This band is for closed eyes. For open eyes, the shipped controls stand in.")
elif st.radio("Eyes", ["Closed", "Open"], horizontal=True) == "Open":
    band = whole.eyes_open
widgets.plain(
    "The band is where one more healthy person's value would fall, 95 times in 100. It holds only "
    f"under its own settings: {band.profile.describe()}."
)

st.header("Who is in the band")
if band_id == SHIPPED:
    st.write(
        "Adults, awake and at rest, from four public research sets: eegmat (Zyma and others, "
        "2019), mumtaz (Mumtaz, 2016), ancona (Alessandrini and others, 2022) and ahepa "
        "(Miltiadous and others). The first and the last were cleaned of artifacts by their "
        "authors. Only mumtaz has open eyes. "
        "Children, sleep, hyperventilation and photic stimulation are not comparable."
    )
widgets.table(band_cards.people_table(band), "controls")

st.header("How well it holds people who are not in it")
st.caption("95% would be ideal. Laboratories differ, which is the reason to build your own band.")
widgets.table(band_cards.coverage_table(band), "coverage")

st.header("What is usual in one healthy person")
widgets.table(band_cards.usual_table(band), "usual counts")
with st.expander("Limits at each channel"):
    widgets.table(band_cards.limits_table(band), "limits")

st.header("Build your hospital's own band")
screen.band_builder()
