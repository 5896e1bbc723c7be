"""The pages that are seen before signing in. They are plain HTML, and load nothing."""

from html import escape
from pathlib import Path
from string import Template
from urllib.parse import urlencode

from starlette.responses import HTMLResponse

from peclinic.clinic.accounts.passwords import SHORTEST
from peclinic.clinic.accounts.users import User
from peclinic.web.server.settings import settings

_PAGE = Template(Path(__file__).with_name("page.html").read_text("utf-8"))
_LOGO = Path(__file__).parents[2].joinpath("logo.svg").read_text("utf-8")


def page(title: str, body: str = "", error: str = "", status: int = 200) -> HTMLResponse:
    alert = f'<p class="error" role="alert">{escape(error)}</p>' if error else ""
    return HTMLResponse(
        _PAGE.substitute(title=escape(title), logo=_LOGO, body=alert + body), status
    )


def _field(label: str, name: str, purpose: str, value: str = "", more: str = "") -> str:
    kind = "password" if "password" in purpose else "text"
    return (
        f'<label>{label}<input type="{kind}" name="{name}" value="{escape(value)}" '
        f'autocomplete="{purpose}" autocapitalize="none" required {more}></label>'
    )


def _form(route: str, hidden: tuple[str, str], fields: list[str], button: str) -> str:
    return (
        f'<form method="post" action="{escape(settings().base)}/auth/{route}">'
        f'<input type="hidden" name="{hidden[0]}" value="{escape(hidden[1])}">'
        f"{''.join(fields)}<button>{button}</button></form>"
    )


def sign_in_form(next_place: str, login: str = "") -> str:
    fields = [
        _field("User name", "login", "username", login, "autofocus"),
        _field("Password", "password", "current-password"),
    ]
    form = _form("sign-in", ("next", next_place), fields, "Sign in")
    form += "<p class='hint'>No account, or lost your password? Ask PE Clinic's administrator.</p>"
    if not settings().oidc_issuer:
        return form
    link = escape(f"{settings().base}/auth/sso?{urlencode({'next': next_place})}")
    return (
        f'<a class="button" href="{link}">Sign in with your hospital account</a>'
        f"<details{' open' if login else ''}><summary>Use a local account</summary>{form}</details>"
    )


def password_form(token: str, user: User | None, login: str = "", name: str = "") -> str:
    who = [
        _field("Your full name", "name", "name", name, "autofocus"),
        _field("User name", "login", "username", login),
    ]
    fields = [
        *([_field("User name", "login", "username", user.login, "readonly")] if user else who),
        _field("Password", "password", "new-password", more=f'minlength="{SHORTEST}"'),
        _field("Password again", "again", "new-password"),
        f"<p class='hint'>At least {SHORTEST} characters. A few unrelated words will do.</p>",
    ]
    return _form("password", ("token", token), fields, "Save and sign in")


def back_to_sign_in() -> str:
    return f'<a class="button" href="{escape(settings().base)}/auth/sign-in">Go to sign-in</a>'
