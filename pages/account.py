"""My account: changing one's own password."""

import streamlit as st

from peclinic.clinic.accounts.passwords import SHORTEST, change_own_password
from peclinic.web.components import widgets
from peclinic.web.screens import users
from peclinic.web.session import identity

user = identity.user()

st.header("My account")
widgets.plain(f"{user.name} ({user.login}), {user.role}.", "strong")
st.caption(users.ROLES)
if user.is_local:
    with st.form("password-form", width=420):
        old = st.text_input("Present password", type="password", autocomplete="current-password")
        new, again = (
            st.text_input(label, type="password", autocomplete="new-password")
            for label in ("New password", "New password again")
        )
        st.caption(f"At least {SHORTEST} characters. You will then sign in again, everywhere.")
        if st.form_submit_button("Change the password", type="primary"):
            change_own_password(identity.clinic(), user, old, new, again)
            widgets.notice("The password is changed.")
