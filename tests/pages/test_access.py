import asyncio
import re
import sys
from contextlib import closing
from http.client import HTTPConnection
from http.cookies import SimpleCookie

import pytest
import streamlit as st
from starlette.responses import HTMLResponse

from pages.server import access, hosts
from pages.state import session
from scripts.browser import serve

ROUTES = [
    ("GET", "/"),
    ("GET", "/_stcore/health"),
    ("GET", "/static/js/index.js"),
    ("GET", "/media/chart.csv"),
    ("PUT", "/_stcore/upload_file/a/b"),
    ("PUT", "/_yure/file/a"),
    (None, "/_stcore/stream"),
    (None, "/_yure/live/a"),
]


class Browser:
    """Asks the middleware directly, in front of an app that notes what reaches it."""

    def __init__(self):
        self.cookies, self.reached = SimpleCookie(), []
        self.restart()

    def restart(self):
        async def inner(scope, receive, send):
            self.reached.append(scope["path"])
            await HTMLResponse("inside")(scope | {"type": "http"}, receive, send)

        self.app = hosts.KnownHosts(access.Passphrase(access.BrowserKey(inner)))

    def ask(self, method, path, body=b"", query=b"", **headers):
        cookie = "; ".join(f"{name}={one.value}" for name, one in self.cookies.items())
        headers = {"accept": "text/html", "cookie": cookie, "host": "127.0.0.1:8501"} | headers
        scope = {
            "type": "http" if method else "websocket",
            "scheme": "http",
            "method": method,
            "path": path,
            "query_string": query,
            "headers": [
                (name.replace("_", "-").encode(), one.encode()) for name, one in headers.items()
            ],
        }
        sent = []

        async def receive():
            return {"type": "http.request", "body": body}

        async def send(message):
            sent.append(message)

        asyncio.run(self.app(scope, receive, send))
        for name, value in sent[0].get("headers", ()):
            if name == b"set-cookie":
                self.cookies.load(value.decode())
        return sent

    def say(self, phrase):
        form = "application/x-www-form-urlencoded"
        return self.ask(
            "POST", "/records", b"passphrase=" + phrase, b"project=a", content_type=form
        )[0]


@pytest.fixture
def guarded(monkeypatch):
    monkeypatch.setenv("YURE_PASSWORD", "open sesame")
    monkeypatch.setattr(access, "WRONG_WAIT_S", 0)
    return Browser()


def test_no_route_answers_without_the_passphrase(guarded):
    assert guarded.say(b"open")["status"] == 401 and guarded.say(b"x" * 5000)["status"] == 413
    for route in ROUTES:
        first = guarded.ask(*route)[0]
        assert first.get("status") == 401 or first["type"] == "websocket.close"
    assert guarded.reached == []
    assert dict(guarded.say(b"open+sesame")["headers"])[b"location"] == b"?project=a"
    for route in ROUTES:
        guarded.ask(*route)
    assert guarded.reached == [path for _, path in ROUTES]


def test_a_pass_outlives_a_restart_but_not_a_new_passphrase(guarded, monkeypatch):
    guarded.say(b"open+sesame")
    guarded.restart()
    assert guarded.ask("GET", "/")[0]["status"] == 200
    monkeypatch.setenv("YURE_PASSWORD", "another")
    guarded.restart()
    assert guarded.ask("GET", "/")[0]["status"] == 401


def test_the_passphrase_is_asked_for_in_the_browsers_language(guarded):
    assert b'lang="ja"' in guarded.ask("GET", "/", accept_language="ja-JP")[1]["body"]
    assert (
        b"Passphrase" in guarded.ask("GET", "/", query=b"lang=en", accept_language="ja")[1]["body"]
    )


def test_a_key_is_given_once_and_a_weak_one_is_replaced():
    browser = Browser()
    browser.cookies.load(f"{session.KEY_COOKIE}=1")
    browser.ask("GET", "/")
    key = browser.cookies[session.KEY_COOKIE].value
    browser.ask("GET", "/", x_forwarded_proto="https")
    cookie = browser.cookies[session.KEY_COOKIE]
    assert (len(key), cookie.value, cookie["httponly"], cookie["secure"]) == (43, key, True, True)


@pytest.fixture
def options(monkeypatch):
    chosen = {"server.address": "127.0.0.1", "server.allowedHosts": []}
    usual = st.get_option
    monkeypatch.setattr(st, "get_option", lambda name: chosen.get(name, usual(name)))
    monkeypatch.setattr(hosts.runtime, "set_option", chosen.__setitem__)
    return chosen


def test_only_this_machines_names_and_the_added_ones_are_served(options):
    options["server.allowedHosts"] = ["*.example.org"]
    browser = Browser()
    for host in ("rebound.test", "localhost.rebound.test", "127.0.0.1.rebound.test:8501", "", "["):
        for route in ROUTES:
            browser.ask(*route, host=host, origin=f"http://{host}")
    assert browser.reached == []
    for host in ("127.0.0.1:8501", "[::1]:8501", "localhost:1", "yure.example.org", "10.0.0.2"):
        browser.ask(None, host, host=host, origin=f"https://{host}")
        assert browser.reached[-1] == host


@pytest.mark.parametrize("origin", ["http://elsewhere.test", "http://127.0.0.1:9000", "null"])
def test_a_foreign_origin_never_reaches_streamlit(options, origin):
    browser = Browser()
    for route in ROUTES:
        browser.ask(*route, origin=origin)
    assert browser.reached == []


def test_a_server_on_the_network_makes_a_passphrase_unless_none_is_wanted(options, monkeypatch):
    assert Browser().ask("GET", "/")[0]["status"] == 200
    options["server.address"] = "0.0.0.0"
    browser = Browser()
    assert browser.ask("GET", "/")[0]["status"] == 401
    assert browser.say(access.made_passphrase().encode())["status"] == 303
    monkeypatch.setenv("YURE_NO_PASSWORD", "1")
    assert Browser().ask("GET", "/")[0]["status"] == 200


# Streamlit's look-ups are stubbed, so that the test cannot call out even where Yure would.
STUBBED = """
from streamlit import net_util
net_util.get_external_ip = net_util.get_internal_ip = lambda: print("LOOKED UP", flush=True)
import dashboard
dashboard.main()
"""


@pytest.mark.slow
def test_a_server_on_the_network_prints_its_passphrase_and_never_calls_out(tmp_path):
    command = [sys.executable, "-c", STUBBED, "--server.address", "0.0.0.0"]
    with (tmp_path / "log").open("wb") as log, serve(command, log=log) as server:
        phrase = re.search(r"stops: (.*)", (tmp_path / "log").read_text())[1].strip()

        def ask(method, path, body=None, **headers):
            with closing(HTTPConnection(server.url.removeprefix("http://"))) as connection:
                connection.request(method, path, body, headers)
                return connection.getresponse()

        assert ask("GET", "/").status == 401
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        given = ask("POST", "/", f"passphrase={phrase}", **form).headers.get_all("set-cookie")
        socket = {
            "Cookie": "; ".join(cookie.partition(";")[0] for cookie in given),
            "Connection": "Upgrade",
            "Upgrade": "websocket",
            "Sec-WebSocket-Version": "13",
            "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
        }
        assert ask("GET", "/_stcore/stream", Origin=server.url, **socket).status == 101
        assert ask("GET", "/_stcore/stream", Origin="http://elsewhere.test", **socket).status == 403
    assert "LOOKED UP" not in (tmp_path / "log").read_text()
