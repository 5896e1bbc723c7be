"""OpenID Connect's code flow, with PKCE. Authlib checks state, signature, audience and nonce."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from authlib.integrations.starlette_client import OAuth
from starlette.requests import Request
from starlette.responses import Response

from peclinic.clinic.accounts.access import Role
from peclinic.errors import InputError
from peclinic.web.server.settings import settings


class Vouched(NamedTuple):
    subject: str
    login: str
    name: str
    role: Role | None


@cache
def _provider() -> Any:
    own = settings()
    return OAuth().register(
        "hospital",
        client_id=own.oidc_client_id,
        client_secret=own.oidc_client_secret or None,
        server_metadata_url=f"{own.oidc_issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={"scope": own.oidc_scopes, "code_challenge_method": "S256", "timeout": 15},
    )


@contextmanager
def _failing_as(message: str) -> Iterator[None]:
    # Its network, protocol and token faults come from three libraries, and all mean "not now".
    try:
        yield
    except Exception as error:
        logging.getLogger("peclinic").exception("Single sign-on failed")
        raise InputError(message) from error


async def begin(request: Request) -> Response:
    with _failing_as("The hospital's sign-in service cannot be reached."):
        back = f"{settings().public.geturl()}/auth/callback"
        response: Response = await _provider().authorize_redirect(request, back)
        return response


def _role(groups: object) -> Role | None:
    """The highest that any of the groups gives."""
    own, names = settings(), set(map(str, groups if isinstance(groups, list) else [groups or ""]))
    given = (
        (Role.ADMINISTRATOR, own.oidc_administrators),
        (Role.CLINICIAN, own.oidc_clinicians),
        (Role.READER, own.oidc_readers),
    )
    return next((role for role, wanted in given if wanted & names), None)


async def finish(request: Request) -> Vouched:
    own, provider = settings(), _provider()
    with _failing_as("The hospital's sign-in did not succeed. Try again."):
        issuers = [own.oidc_issuer.rstrip("/") + ending for ending in ("", "/")]
        required = {"iss": {"essential": True, "values": issuers}, "sub": {"essential": True}}
        token = await provider.authorize_access_token(request, claims_options=required)
        claims = dict(token["userinfo"])
        if own.oidc_groups_claim not in claims and "userinfo_endpoint" in provider.server_metadata:
            more = await provider.userinfo(token=token)
            claims = (dict(more) if more["sub"] == claims["sub"] else {}) | claims
    login = str(claims.get("preferred_username") or claims.get("email") or claims["sub"])
    role = _role(claims.get(own.oidc_groups_claim))
    return Vouched(f"{issuers[0]} {claims['sub']}", login, str(claims.get("name") or login), role)
