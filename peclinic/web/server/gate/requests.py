"""Whether a request was meant for this server, and comes from its own pages."""

import socket
from urllib.parse import SplitResult, urlsplit

from starlette.requests import HTTPConnection

from peclinic.web.server.settings import is_loopback, settings

_USUAL_PORTS = {"http": 80, "https": 443}


def _parts(url: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        return urlsplit("")
    return parts


def _place(url: SplitResult) -> tuple[str, str | None, int | None]:
    return url.scheme, url.hostname, url.port or _USUAL_PORTS.get(url.scheme)


def is_secure(request: HTTPConnection) -> bool:
    return request.scope["scheme"] in ("https", "wss") or settings().public.scheme == "https"


def refusal(request: HTTPConnection) -> str:
    """Why it must not be answered, whoever sends it; empty where nothing speaks against it."""
    local = (request.scope.get("server") or ("127.0.0.1",))[0]
    in_the_clear = request.scope["scheme"] in ("http", "ws") and not is_loopback(local)
    if in_the_clear and not settings().allow_plain_http:
        return "PE Clinic does not answer over the network without TLS."

    # Another name is how a foreign page reaches this address under its own origin.
    own = _parts(f"{'https' if is_secure(request) else 'http'}://{request.headers.get('host', '')}")
    known = {settings().public.hostname, local, socket.gethostname().lower()}
    if not own.hostname or not (own.hostname in known or is_loopback(own.hostname)):
        return "PE Clinic is not served under this name. An administrator sets its public URL."

    if request.scope.get("method") in ("GET", "HEAD") and "origin" not in request.headers:
        return ""
    if origin := request.headers.get("origin"):
        is_own = _place(_parts(origin)) in (_place(own), _place(settings().public))
    else:
        is_own = request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
    return "" if is_own else "This request came from another site."


def address_of(request: HTTPConnection) -> str:
    return request.client.host if request.client else "unknown"
