import pytest

from peclinic.errors import InputError
from peclinic.web.server.settings import read_settings


def checked(**given):
    settings = read_settings({f"PECLINIC_{name.upper()}": value for name, value in given.items()})
    settings.check()
    return settings


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"address": "0.0.0.0"}, "--allow-plain-http"),
        ({"address": "0.0.0.0", "public_url": "https://eeg.example.org"}, "--allow-plain-http"),
        ({"public_url": "http://eeg.example.org"}, "--allow-plain-http"),
        ({"public_url": "eeg.example.org"}, "PECLINIC_PUBLIC_URL must be an address"),
        ({"port": "70000"}, "PECLINIC_PORT must be a number"),
        ({"idle_minutes": "0"}, "PECLINIC_IDLE_MINUTES must be a number above 0"),
        ({"allow_plain_http": "maybe"}, "yes or no"),
        ({"tls_cert": "a.pem"}, "both"),
        ({"tls_cert": "a.pem", "tls_key": "b.pem"}, "cannot be used"),
        ({"oidc_issuer": "https://id.example.org"}, "a group for some role"),
        (
            {"oidc_issuer": "http://id.example.org", "oidc_client_id": "a", "oidc_readers": "b"},
            "https",
        ),
        ({"import_dir": "no such folder"}, "not a folder"),
    ],
)
def test_unsafe_or_mistaken_settings_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        checked(**given)


def test_settings_as_people_write_them():
    settings = checked(
        public_url=" https://EEG.example.org/neuro/pe/ ",
        idle_minutes="7,5",
        oidc_readers="CN=A B,DC=org; nurses;",
    )
    assert (settings.base, settings.public.hostname) == ("/neuro/pe", "eeg.example.org")
    assert settings.idle.total_seconds() == 450
    assert settings.oidc_readers == {"CN=A B,DC=org", "nurses"}
    assert checked(address="0.0.0.0", allow_plain_http="Yes").allow_plain_http
