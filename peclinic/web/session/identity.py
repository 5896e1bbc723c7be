"""Who is using this tab, and the clinic as they may use it."""

from dataclasses import replace

import streamlit as st

from peclinic.clinic.accounts.access import NotAllowedError, Role
from peclinic.clinic.accounts.sign_ins import signed_in
from peclinic.clinic.accounts.users import User
from peclinic.clinic.storage.database import Clinic
from peclinic.web.server import shared_state


def _token() -> str:
    # The cookies are out of reach while a tab reconnects.
    return str(
        st.context.cookies.get(shared_state.cookie_name()) or st.session_state.get("token", "")
    )


def user() -> User:
    """Looked up at each use: fragments and callbacks run without the main script."""
    if found := signed_in(shared_state.store(), _token(), shared_state.limits()):
        return found
    raise NotAllowedError("You are signed out. Reload the page to sign in again.")


def clinic() -> Clinic:
    return replace(shared_state.store(), user_id=user().id)


def may_change(least: Role = Role.CLINICIAN) -> bool:
    """For what to offer. What is allowed is decided in `peclinic.clinic`."""
    return user().role.covers(least)


def begin_run() -> User:
    """A tab can pick up an earlier one's state, which must not pass from one sign-in to another."""
    token = _token()
    if st.session_state.get("token", token) != token:
        st.session_state.clear()
    st.session_state.token = token
    return user()
