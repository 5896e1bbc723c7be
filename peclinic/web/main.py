"""The script that Streamlit runs for every page: navigation, the patient's banner, the page."""

from pathlib import Path

import streamlit as st

from peclinic.treatment.wording.sentences import NOT_A_DEVICE
from peclinic.web.components import widgets
from peclinic.web.components.account_corner import account_corner
from peclinic.web.server import upload_throttle, warm_up
from peclinic.web.session import audit_views, identity, navigation, place

_HERE = Path(__file__).parent

upload_throttle.claim()
user = identity.begin_run()
page = st.navigation(navigation.menu(user), position="top")
# The tab's title ends up in the browser's history, so it never names the patient.
st.set_page_config(f"{page.title} · PE Clinic", _HERE / "icon.svg", layout="wide")
st.logo(_HERE / "logo.svg")
st.html(_HERE / "style.css")

if page.title != navigation.TITLES["worklist"]:
    place.keep_place_in_url()
elif place.is_linked_to_a_patient():
    st.switch_page(navigation.page("patients"), query_params=st.query_params.to_dict())
else:
    place.leave_place_out_of_url()
st.session_state.clock_start = None
place.set_screen(page.title)
account_corner(user)
widgets.patient_banner(audit_views.audited_patient(page.title, navigation.is_of_a_patient(page)))
# Always the container, so that what follows keeps its state.
with st.container(key="warm-up"):
    if warm_up.is_compiling():
        widgets.notice(warm_up.NOTICE)
widgets.show_messages()
with widgets.showing_errors():
    page.run()
st.caption(NOT_A_DEVICE)
