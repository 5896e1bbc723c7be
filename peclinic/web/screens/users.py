"""Adding and changing accounts."""

from dataclasses import replace

import streamlit as st

from peclinic.clinic.accounts import passwords, users
from peclinic.clinic.accounts.access import Role
from peclinic.clinic.accounts.users import User
from peclinic.web.components import widgets
from peclinic.web.server.settings import settings
from peclinic.web.session import identity

ROLES = (
    "A reader sees and exports everything about patients. A clinician also changes it. An "
    "administrator also manages users, bands and models, reads the audit trail, and purges."
)


def _role_field(role: Role, *, disabled: bool = False) -> Role:
    roles = list(Role)
    return st.selectbox("Role", roles, roles.index(role), str.capitalize, disabled=disabled)


def _offer_link(user: User) -> None:
    link = settings().password_link(passwords.invite(identity.clinic(), user))
    st.session_state.password_link = (user.name, link)


def show_link() -> None:
    """Once: it is as good as the password."""
    if offered := st.session_state.pop("password_link", None):
        widgets.notice(
            f"Give this link to {offered[0]}, who chooses a password with it. It works once, "
            f"within {passwords.LINK_HOURS} hours, and is not shown again."
        )
        st.code(offered[1], language=None, wrap_lines=True)


@st.dialog("New user")
def add_user() -> None:
    with st.form("user-form", border=False):
        name = st.text_input("Full name", max_chars=users.LONGEST_NAME, autocomplete="off")
        login = st.text_input("User name", autocomplete="off")
        role = _role_field(Role.CLINICIAN)
        if st.form_submit_button("Add", type="primary"):
            with widgets.showing_errors():
                users.add_user(identity.clinic(), User(login, name, role))
                _offer_link(users.find_user(identity.clinic(), login))
                st.rerun()


@st.dialog("User")
def edit_user(user: User) -> None:
    with st.form("user-form", border=False):
        name = st.text_input("Full name", user.name, users.LONGEST_NAME, disabled=not user.is_local)
        role = _role_field(user.role, disabled=not user.is_local)
        if not user.is_local:
            st.caption("The name and the role come from the hospital's directory at each sign-in.")
        disabled = st.checkbox("Disabled: signed out at once, and kept out", user.disabled)
        if st.form_submit_button("Save", type="primary"):
            with widgets.showing_errors():
                changed = replace(user, name=name, role=role, disabled=disabled)
                users.change_user(identity.clinic(), changed, user)
                st.rerun()
    if user.is_local and not user.disabled and st.button("Make a link to set a new password"):
        _offer_link(user)
        st.rerun()
