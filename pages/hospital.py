"""Hospital: the name and the logo at the head of every report, and how notes are read."""

import streamlit as st

from peclinic.clinic.records.entries import Hospital
from peclinic.clinic.records.hospital import LONGEST_NAME, as_logo, find_hospital, save_hospital
from peclinic.eeg.formats.text_encoding import CODE_PAGES
from peclinic.web.components import notes, widgets
from peclinic.web.session import identity, messages

clinic = identity.clinic()
hospital = find_hospital(clinic)
# A new form after each save, or its uploader would bring a removed logo back.
saved = st.session_state.get("hospital-saved", 0)

st.header("Hospital")
st.caption("The name and the logo head every report that is made from now on.")
if hospital.logo:
    widgets.picture(hospital.logo, "The hospital's logo", "logo")
with st.form(f"hospital-form-{saved}", border=False, width=600):
    name = st.text_input("Name of the hospital", hospital.name, LONGEST_NAME)
    file = st.file_uploader("Logo", type=["png", "jpg", "jpeg"], key=f"logo-{saved}")
    is_removed = bool(hospital.logo) and st.checkbox("Remove the logo")
    pages = {"": "Not set"} | {key: f"{words} ({key})" for key, words in CODE_PAGES.items()}
    code_page = st.selectbox(
        "Code page of the recorders",
        pages,
        list(pages).index(hospital.code_page),
        pages.__getitem__,
        help="For notes and names that a recorder does not write in UTF-8.",
    )
    if st.form_submit_button("Save", type="primary"):
        with widgets.showing_errors():
            logo = as_logo(file.getvalue()) if file else hospital.logo
            save_hospital(clinic, Hospital(name, None if is_removed else logo, code_page))
            st.session_state["hospital-saved"] = saved + 1
            messages.say("Saved.")
            st.rerun()

notes.abbreviations()
