"""Before any route: give each browser its key, and ask for the passphrase if there is one."""

import asyncio
import hashlib
import hmac
import html
import os
import re
import secrets
from functools import cache
from pathlib import Path
from string import Template
from urllib.parse import parse_qs

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from core.model.message import msg, translated
from pages.server import hosts
from pages.state.session import KEY_COOKIE
from pages.ui import language

PASS_COOKIE = "yure_pass"
_KEY = re.compile(r"[\w-]{43}", re.ASCII)
# The longest that browsers allow. Each visit renews it.
_KEY_AGE_S = 400 * 86_400
_PASS_AGE_S = 30 * 86_400
_FORM_BYTES = 4096
WRONG_WAIT_S = 1.0


def made_passphrase() -> str:
    """A random passphrase, if the server is on the network and its user has made no choice."""
    has_chosen = os.environ.get("YURE_PASSWORD") or os.environ.get("YURE_NO_PASSWORD")
    return _random_phrase() if hosts.is_on_network() and not has_chosen else ""


@cache
def _random_phrase() -> str:
    return "-".join(secrets.token_hex(2) for _ in range(4))


def _key(connection: HTTPConnection) -> str | None:
    key = connection.cookies.get(KEY_COOKIE, "")
    return key if _KEY.fullmatch(key) else None


def _cookie(connection: HTTPConnection, name: str, value: str, age_s: int) -> str:
    scheme = connection.headers.get("x-forwarded-proto", connection.scope["scheme"])
    # Strict would withhold the key from someone who comes by a link in a mail.
    parts = [f"{name}={value}", "Path=/", "HttpOnly", "SameSite=Lax"]
    parts += [] if os.environ.get("YURE_NO_STORE") else [f"Max-Age={age_s}"]
    return "; ".join([*parts, "Secure"] if scheme == "https" else parts)


class BrowserKey:
    """Sets the browser's key cookie, on HTML pages only, so that two responses cannot race."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET":
            await self._app(scope, receive, send)
            return
        connection = HTTPConnection(scope)
        key = _key(connection)
        # A key that also opens a store's projects must not be made to end with the browser.
        is_left_alone = key and os.environ.get("YURE_NO_STORE")

        async def with_key(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if "text/html" in headers.get("content-type", connection.headers.get("accept", "")):
                    value = key or secrets.token_urlsafe(32)
                    headers.append("set-cookie", _cookie(connection, KEY_COOKIE, value, _KEY_AGE_S))
                    headers["cache-control"] = "private, no-cache"
            await send(message)

        await self._app(scope, receive, send if is_left_alone else with_key)


class Passphrase:
    """Nothing passes, over HTTP or a websocket, without the cookie that the passphrase earns."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        phrase = os.environ.get("YURE_PASSWORD") or made_passphrase()
        self._phrase = phrase.encode(errors="surrogateescape")
        # From the passphrase alone, so that a restart admits the same browsers and a new one none.
        self._secret = self._phrase and hashlib.scrypt(
            self._phrase, salt=b"yure", n=2**14, r=8, p=1
        )
        self._guessing = asyncio.Lock()

    def _pass(self, key: str) -> str:
        return hmac.new(self._secret, key.encode(), "sha256").hexdigest()

    def _admits(self, connection: HTTPConnection) -> bool:
        key, shown = _key(connection), connection.cookies.get(PASS_COOKIE, "")
        return key is not None and hmac.compare_digest(shown.encode(), self._pass(key).encode())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not self._phrase or scope["type"] == "lifespan" or self._admits(HTTPConnection(scope)):
            await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await (await self._ask(Request(scope, receive)))(scope, receive, send)

    async def _ask(self, request: Request) -> Response:
        is_form = "x-www-form-urlencoded" in request.headers.get("content-type", "")
        if request.method == "POST" and is_form:
            return await self._answer(request)
        if "text/html" in request.headers.get("accept", ""):
            return _page(request, is_wrong=False)
        return PlainTextResponse("This Yure needs its passphrase.", 401)

    async def _answer(self, request: Request) -> Response:
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _FORM_BYTES:
                return PlainTextResponse("That is too long for a passphrase.", 413)
        typed = parse_qs(body.decode(errors="replace")).get("passphrase", [""])[0]
        async with self._guessing:  # one guess a second, however many are sent at once
            if not hmac.compare_digest(typed.encode(), self._phrase):
                await asyncio.sleep(WRONG_WAIT_S)
                return _page(request, is_wrong=True)
        # Relative, so that it leads to the same page behind any proxy, and never to another site.
        response = RedirectResponse(f"?{request.url.query}", 303)
        if not (key := _key(request)):
            key = secrets.token_urlsafe(32)
            response.headers.append("set-cookie", _cookie(request, KEY_COOKIE, key, _KEY_AGE_S))
        cookie = _cookie(request, PASS_COOKIE, self._pass(key), _PASS_AGE_S)
        response.headers.append("set-cookie", cookie)
        return response


def _page(request: Request, *, is_wrong: bool) -> Response:
    asked = (
        request.query_params.get("lang"),
        request.cookies.get(language.COOKIE),
        request.headers.get("accept-language", "")[:2],
    )
    code = next((wish for wish in asked if wish in language.LANGUAGES), "en")
    words = {
        "label": msg("Passphrase"),
        "button": msg("Open Yure"),
        "error": msg("That is not the passphrase.") if is_wrong else "",
    }
    catalogue = language.catalogue(code)
    shown = {name: html.escape(translated(text, catalogue)) for name, text in words.items()}
    template = Template(Path(__file__).with_name("access.html").read_text(encoding="utf-8"))
    return HTMLResponse(template.substitute(shown, code=code), 401, {"cache-control": "no-store"})
