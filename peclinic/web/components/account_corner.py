"""Who is signed in, at the end of the navigation bar."""

from peclinic.clinic.accounts.access import Role
from peclinic.clinic.accounts.users import User
from peclinic.web.components import component
from peclinic.web.server import vega_bundle
from peclinic.web.server.settings import settings


def account_corner(who: User) -> None:
    role = "read only" if who.role is Role.READER else ""
    data = {"name": who.name, "role": role, "user": who.id, "base": settings().base}
    data["vega"] = vega_bundle.path()
    component("account")(key="account-corner", data=data, width="content")
