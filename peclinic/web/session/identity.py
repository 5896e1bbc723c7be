"""Who is using this tab, and the clinic as they may use it."""

from dataclasses import replace

import streamlit as st

from peclinic.clinic.access import NotAllowedError, Role
from peclinic.clinic.sign_ins import signed_in
from peclinic.clinic.store import Clinic
from peclinic.clinic.users import User
from peclinic.web import serving, vega
from peclinic.web.components import component
from peclinic.web.settings import settings


def _token() -> str:
    # The cookies are out of reach while a tab reconnects.
    return str(st.context.cookies.get(serving.cookie_name()) or st.session_state.get("token", ""))


def user() -> User:
    """Looked up at each use: fragments and callbacks run without the main script."""
    if found := signed_in(serving.store(), _token(), serving.limits()):
        return found
    raise NotAllowedError("You are signed out. Reload the page to sign in again.")


def clinic() -> Clinic:
    return replace(serving.store(), user_id=user().id)


def may_change() -> bool:
    """For what to offer. What is allowed is decided in `peclinic.clinic`."""
    return user().role.covers(Role.CLINICIAN)


def begin_run() -> User:
    """A tab can pick up an earlier one's state, which must not pass from one sign-in to another."""
    token = _token()
    if st.session_state.get("token", token) != token:
        st.session_state.clear()
    st.session_state.token = token
    return user()


def account_corner(who: User) -> None:
    role = "read only" if who.role is Role.READER else ""
    data = {"name": who.name, "role": role, "user": who.id, "base": settings().base}
    data["vega"] = vega.path()
    component("account")(key="account-corner", data=data, width="content")
