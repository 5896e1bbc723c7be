"""The script that Streamlit runs for every page: navigation, the patient's banner, the page."""

from pathlib import Path

import streamlit as st

from peclinic.analysis.sentences import NOT_A_DEVICE
from peclinic.web import identity, navigation, right_of_way, session, widgets

_HERE = Path(__file__).parent

right_of_way.claim()
user = identity.begin_run()
page = st.navigation(navigation.menu(user), position="top")
# The tab's title ends up in the browser's history, so it never names the patient.
st.set_page_config(f"{page.title} · PE Clinic", _HERE / "icon.svg", layout="wide")
st.logo(_HERE / "logo.svg")
st.html(_HERE / "style.css")

session.keep_place_in_url()
identity.account_corner(user)
widgets.patient_banner(session.audited_patient(page.title, navigation.is_of_a_patient(page)))
session.show_messages()
with widgets.showing_errors():
    page.run()
st.caption(NOT_A_DEVICE)
