"""The gate of a real server, asked without a browser."""

import re
import subprocess
import sys
from datetime import timedelta
from unittest.mock import MagicMock

import pytest
import sqlalchemy as sa
from streamlit.web.server.starlette.starlette_app import create_streamlit_routes
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from peclinic.cli import main
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import now, opened
from peclinic.web.session.navigation import TITLES
from tests.browser.driver import ADMINISTRATOR, PASSWORD, Server, client, free_port
from tests.conftest import ROOT


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("gate")) as server:
        yield server


@pytest.fixture
def http(server):
    with client(server.url) as http:
        yield http


def sign_in(http, login=ADMINISTRATOR, password=PASSWORD, **more):
    return http.post("/auth/sign-in", data={"login": login, "password": password, **more})


def socket(server, http=None, origin=None):
    cookies = "; ".join(f"{k}={v}" for k, v in http.cookies.items()) if http else ""
    url = f"ws://127.0.0.1:{server.port}/_stcore/stream"
    headers = {"Cookie": cookies}
    return connect(url, origin=origin or server.url, additional_headers=headers, proxy=None)


def every_path():
    registered = [route.path for route in create_streamlit_routes(MagicMock())]
    paths = [re.sub(r"\{.*?\}", "x", path) or "/" for path in [*registered, "/upload/{upload}"]]
    odd = ["/auth", "/healthz/x", "/auth/../media/x", "/auth/%2e%2e/media/x", "/static/x.js"]
    return [*paths, *(f"/{screen}" for screen in TITLES), *odd]


@pytest.mark.parametrize("cookie", [None, "0" * 43])
def test_without_a_valid_cookie_everything_is_refused(server, http, cookie):
    assert server.first_answer.status_code == 401
    if cookie:
        [name] = sign_in(http).cookies
        http.cookies = {name: cookie}
    paths = every_path()
    assert {"/media/x", "/_stcore/health", "/_stcore/upload_file/x/x"} < set(paths)
    for path in paths:
        for method in ("GET", "PUT") if cookie else ("GET", "POST", "PUT", "DELETE", "OPTIONS"):
            refused = 404 if path.startswith(("/auth/%", "/auth/log")) else 401
            assert http.request(method, path).status_code == refused, (method, path)
    page = http.get("/treatment?patient=0123456789abcdef&name=X", headers={"Accept": "text/html"})
    assert (
        page.headers["location"] == "/auth/sign-in?next=%2Ftreatment%3Fpatient%3D0123456789abcdef"
    )
    with pytest.raises(InvalidStatus, match="403"):
        socket(server, http)
    assert http.get("/healthz").text == "ok"


def test_the_cookie_and_the_headers(http):
    answer = sign_in(http, " ADMIN ", next="//elsewhere.example/")
    assert answer.headers["location"] == "/"
    assert re.search("HttpOnly.*SameSite=lax", answer.headers["set-cookie"])
    page = http.get("/")
    assert (page.status_code, page.headers["cache-control"]) == (200, "no-store")
    assert "default-src 'self'" in page.headers["content-security-policy"]


def test_another_origin_or_host_is_refused_even_with_a_cookie(server, http):
    sign_in(http)
    for headers in (
        {"Origin": "http://elsewhere.example"},
        {"Origin": f"http://127.0.0.1:{server.port + 1}"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "elsewhere.example", "Origin": "http://elsewhere.example"},
    ):
        assert http.post("/auth/sign-out", headers=headers).status_code == 403
    with pytest.raises(InvalidStatus, match="403"):
        socket(server, http, f"http://127.0.0.1:{server.port + 1}")
    assert http.get("/").status_code == 200


def age(server, column, **span):
    with opened(server.data) as clinic, clinic.writing() as connection:
        connection.execute(schema.sign_ins.update(), {column: now() - timedelta(**span)})


@pytest.mark.parametrize("ending", ["sign-out", "disabled", "idle", "absolute"])
def test_an_open_socket_is_closed_when_its_sign_in_ends(server, http, ending):
    server.add_user(ending, "clinician")
    sign_in(http, ending)
    cookies = dict(http.cookies)
    with socket(server, http) as connection:
        with pytest.raises(TimeoutError):
            connection.recv(1.5)
        if ending == "sign-out":
            http.post("/auth/sign-out")
        elif ending == "disabled":
            main(["user", "set", ending, "--disable", "--data-dir", str(server.data)])
        elif ending == "idle":
            age(server, "active_at", minutes=31)
        else:
            age(server, "created_at", hours=13)
        with pytest.raises(ConnectionClosed):
            connection.recv(30)
    http.cookies = cookies
    assert http.get("/").status_code == 401


def test_asking_does_not_keep_a_sign_in_alive_but_working_does(server, http):
    def idle_minutes():
        with opened(server.data) as clinic:
            [(at,)] = clinic.rows(sa.select(sa.func.max(schema.sign_ins.c.active_at)))
        return round((now() - at).total_seconds() / 60)

    sign_in(http)
    age(server, "active_at", minutes=20)
    assert http.post("/auth/still-in").status_code == 204
    assert (http.get("/_stcore/health").status_code, idle_minutes()) == (200, 20)
    http.post("/auth/still-in", data={"active": "true"})
    assert idle_minutes() == 0


def test_guesses_are_throttled_and_the_first_link_works_once(server, http):
    server.add_user("guessed", "reader")
    answers = [sign_in(http, "guessed", "wrong").status_code for _ in range(5)]
    assert (answers, sign_in(http, "guessed").status_code) == ([401] * 5, 429)
    assert "<b>" not in sign_in(http, '"><b>', "x").text
    assert http.get(server.first_link).status_code == 403


def test_a_reader_cannot_upload(server, http):
    server.add_user("reader", "reader")
    sign_in(http, "reader")
    assert http.put("/upload/x", content=b"x").status_code == 403


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["peclinic", "serve", "--address", "192.0.2.1"], "--allow-plain-http"),
        (["streamlit", "run", "app.py", f"--server.port={free_port()}"], "--allow-plain-http"),
        (["peclinic", "serve"], "Another server is using"),
    ],
    ids=["serve", "streamlit", "twice"],
)
@pytest.mark.slow
def test_a_server_that_must_not_start_says_why(server, monkeypatch, arguments, cause):
    monkeypatch.setenv("PECLINIC_DATA_DIR", str(server.data))
    if "streamlit" in arguments:
        monkeypatch.setenv("PECLINIC_PUBLIC_URL", "http://eeg.example.org")
    command = [sys.executable, "-m", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=ROOT)
    assert done.returncode == 1
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
