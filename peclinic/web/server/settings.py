"""The server's settings. Each is a variable PECLINIC_NAME, which `serve --name` overrides."""

import ipaddress
import os
import ssl
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

from peclinic.errors import InputError

SECRET = "oidc_client_secret"
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


def _switch(written: str) -> bool:
    if written.lower() not in _YES + _NO:
        raise ValueError("yes or no")
    return written.lower() in _YES


def _port(written: str) -> int:
    if not (written.isdecimal() and 0 < int(written) < 65536):
        raise ValueError("a number from 1 to 65535")
    return int(written)


def _amount(written: str) -> float:
    digits = written.replace(",", ".")
    if not (digits.replace(".", "", 1).isdecimal() and 0 < float(digits) < 1e6):
        raise ValueError("a number above 0")
    return float(digits)


def _url(written: str) -> str:
    parts = urlsplit(written)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or parts.username:
        raise ValueError("an address such as https://eeg.example.org/peclinic")
    return written


def _groups(written: str) -> frozenset[str]:
    """Semicolons, since a directory's names of groups hold commas and spaces."""
    return frozenset(filter(None, map(str.strip, written.split(";"))))


def _setting(default: Any, parse: Any, meaning: str) -> Any:
    return field(default=default, metadata={"parse": parse, "meaning": meaning})


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host == "localhost"


@dataclass(frozen=True, repr=False)
class Settings:
    address: str = _setting("127.0.0.1", str, "where to listen")
    port: int = _setting(8501, _port, "the port to listen on")
    public_url: str = _setting("", _url, "the address that browsers use, with any sub-path")
    tls_cert: Path | None = _setting(None, Path, "the certificate chain, as PEM")
    tls_key: Path | None = _setting(None, Path, "its private key, as PEM")
    allow_plain_http: bool = _setting(False, _switch, "serve beyond loopback without TLS")
    idle_minutes: float = _setting(30.0, _amount, "sign out after this long without activity")
    sign_in_hours: float = _setting(12.0, _amount, "sign out after this long in any case")
    import_dir: Path | None = _setting(None, Path, "a folder from which recordings can be loaded")
    export_dir: Path | None = _setting(None, Path, "a folder to which signed reports are written")
    oidc_issuer: str = _setting("", _url, "the OpenID Connect provider")
    oidc_client_id: str = _setting("", str, "this app's name there")
    oidc_client_secret: str = _setting("", str, "")  # No flag: others can read a command line.
    oidc_scopes: str = _setting("openid profile", str, "the scopes to ask for")
    oidc_groups_claim: str = _setting("groups", str, "the claim that lists a person's groups")
    oidc_readers: frozenset[str] = _setting(frozenset(), _groups, "groups, separated by semicolons")
    oidc_clinicians: frozenset[str] = _setting(frozenset(), _groups, "likewise")
    oidc_administrators: frozenset[str] = _setting(frozenset(), _groups, "likewise")

    @property
    def public(self) -> SplitResult:
        host = "127.0.0.1" if self.address in ("0.0.0.0", "::") else self.address
        host = f"[{host}]" if ":" in host else host
        own = f"{'https' if self.tls_cert else 'http'}://{host}:{self.port}"
        return urlsplit(self.public_url.rstrip("/") or own)

    @property
    def base(self) -> str:
        """The sub-path: empty, or with a slash before it and none after."""
        return self.public.path

    @property
    def idle(self) -> timedelta:
        return timedelta(minutes=self.idle_minutes)

    def password_link(self, token: str) -> str:
        return f"{self.public.geturl()}/auth/password?token={token}"

    def check(self) -> None:
        if bool(self.tls_cert) != bool(self.tls_key):
            raise InputError("TLS needs both --tls-cert and --tls-key.")
        if self.tls_cert:
            try:
                ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(
                    self.tls_cert, self.tls_key, ""
                )
            except OSError as error:
                raise InputError(
                    f"The TLS certificate or key cannot be used: {error.strerror}"
                ) from error
        hops = (
            (self.address, bool(self.tls_cert)),
            (self.public.hostname or "", self.public.scheme == "https"),
        )
        if not self.allow_plain_http and not all(is_loopback(host) or tls for host, tls in hops):
            raise InputError(
                "Without TLS, passwords and patients' data would cross the network readable. Give "
                "--tls-cert and --tls-key, or put a TLS proxy before 127.0.0.1, or insist with "
                "--allow-plain-http."
            )
        if self.oidc_issuer:
            groups = self.oidc_readers | self.oidc_clinicians | self.oidc_administrators
            if not (self.oidc_client_id and groups):
                raise InputError(
                    "Single sign-on needs --oidc-client-id, and a group for some role."
                )
            issuer = urlsplit(self.oidc_issuer)
            if issuer.scheme != "https" and not is_loopback(issuer.hostname or ""):
                raise InputError("The OpenID Connect provider must be reached over https.")
        if self.import_dir and not self.import_dir.is_dir():
            raise InputError(f"The import folder {self.import_dir} is not a folder.")


def variable(name: str) -> str:
    return f"PECLINIC_{name.upper()}"


def read_settings(environment: Mapping[str, str]) -> Settings:
    values = {}
    for each in fields(Settings):
        if written := environment.get(variable(each.name), "").strip():
            try:
                values[each.name] = each.metadata["parse"](written)
            except ValueError as error:
                raise InputError(f"{variable(each.name)} must be {error}.") from error
    return Settings(**values)


@cache
def settings() -> Settings:
    return read_settings(os.environ)
