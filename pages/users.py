"""Users: who can sign in, and as what."""

import streamlit as st

from peclinic.analysis.tables import Table
from peclinic.clinic.users import list_users
from peclinic.web import session, user_panels, widgets

users = {user.login: user for user in list_users(session.clinic())}

st.header("Users")
st.caption(user_panels.ROLES)
with st.container():
    user_panels.show_link()
with st.container(horizontal=True, vertical_alignment="bottom"):
    login = st.selectbox("User", users, width=320)
    if st.button("Edit user", key=f"edit-{users[login].id}", icon=":material/edit:"):
        user_panels.edit_user(users[login])
    if st.button("Add user", icon=":material/person_add:"):
        user_panels.add_user()
rows = [(user.login, user.name, user.role.value, user.standing) for user in users.values()]
widgets.table(Table(("User name", "Full name", "Role", "Signs in"), rows), "users")
