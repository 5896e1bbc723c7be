"""Users: who can sign in, and as what."""

import streamlit as st

from peclinic.analysis.result_table import Table
from peclinic.clinic.accounts.users import list_users
from peclinic.web.components import widgets
from peclinic.web.screens import users as screen
from peclinic.web.session import identity

users = {user.login: user for user in list_users(identity.clinic())}

st.header("Users")
st.caption(screen.ROLES)
with st.container():
    screen.show_link()
with st.container(horizontal=True, vertical_alignment="bottom"):
    login = st.selectbox("User", users, width=320)
    if st.button("Edit user", key=f"edit-{users[login].id}", icon=":material/edit:"):
        screen.edit_user(users[login])
    if st.button("Add user", icon=":material/person_add:"):
        screen.add_user()
rows = [(user.login, user.name, user.role.value, user.standing) for user in users.values()]
widgets.table(Table(("User name", "Full name", "Role", "Signs in"), rows), "users")
