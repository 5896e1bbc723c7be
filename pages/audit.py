"""Audit trail: who signed in, and who viewed, changed, exported or deleted what."""

import streamlit as st

from peclinic.clinic.accounts.audit import Filter, audit_choices, audit_table
from peclinic.web.components import dialogs, widgets
from peclinic.web.session import identity, place

_MOST_SHOWN = 200

clinic, patient = identity.clinic(), place.current_patient()

st.header("Audit trail")
with st.container(horizontal=True, vertical_alignment="bottom"):
    wanted = Filter(
        dialogs.date_field("From", None),
        dialogs.date_field("To", None),
        st.selectbox("Who", audit_choices(clinic, "who"), None, placeholder="Anyone"),
        st.selectbox("Action", audit_choices(clinic, "action"), None, placeholder="Any"),
        st.text_input("Patient id", placeholder="Any", autocomplete="off").strip(),
    )
own = f" The id of the patient above is {patient.id}." if patient else ""
widgets.plain(
    f"The latest {_MOST_SHOWN} entries that match; the CSV has them all. Entries cannot be changed "
    f"or removed, and name patients by id only.{own}",
    "muted",
)
widgets.table(
    audit_table(clinic, wanted, _MOST_SHOWN), "audit trail", lambda: audit_table(clinic, wanted)
)
