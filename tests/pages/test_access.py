import asyncio
from http.cookies import SimpleCookie

import pytest
from starlette.responses import HTMLResponse

from pages.server import access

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

        self.app = access.Passphrase(access.BrowserKey(inner))

    def ask(self, method, path, body=b"", query=b"", **headers):
        cookie = "; ".join(f"{name}={one.value}" for name, one in self.cookies.items())
        headers |= {"accept": "text/html", "cookie": cookie}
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
    browser.cookies.load(f"{access.KEY_COOKIE}=1")
    browser.ask("GET", "/")
    key = browser.cookies[access.KEY_COOKIE].value
    browser.ask("GET", "/", x_forwarded_proto="https")
    cookie = browser.cookies[access.KEY_COOKIE]
    assert (len(key), cookie.value, cookie["httponly"], cookie["secure"]) == (43, key, True, True)
