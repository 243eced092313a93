"""Before any route: answer only to this machine's own names, and only to Yure's own pages."""

import ipaddress
import socket
from contextlib import suppress
from fnmatch import fnmatchcase
from urllib.parse import urlsplit

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from core.errors import InputError
from pages.internals import runtime
from pages.state import session

LOOPBACK = "127.0.0.1", "localhost", "::1"
# The parameter that carries a token of `ProjectRegistry.hand_over`.
CLAIM = "claim"
_REFUSAL = "Yure does not answer to this name. Start it with --server.allowedHosts NAME to add one."


def is_on_network() -> bool:
    return st.get_option("server.address") not in LOOPBACK


def _host_name(address: str) -> str:
    with suppress(ValueError):
        return (urlsplit(address).hostname or "").rstrip(".")
    return ""


def _own_names() -> list[str]:
    machine = socket.gethostname().lower()
    return [*LOOPBACK, machine, f"{machine}.local", st.get_option("server.address") or machine]


def _is_known(name: str) -> bool:
    """Whether a Host is ours. Any IP address is, since DNS rebinding needs a name."""
    with suppress(ValueError):
        return bool(ipaddress.ip_address(name))
    known = *_own_names(), *st.get_option("server.allowedHosts")
    return any(fnmatchcase(name, pattern.lower()) for pattern in known)


class KnownHosts:
    """Refuses foreign Hosts and Origins before Streamlit, which would look up our public IP."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        # Streamlit would take the user's names for the only ones.
        if added := st.get_option("server.allowedHosts"):
            runtime.set_option("server.allowedHosts", [*added, *_own_names()])

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        connection = HTTPConnection(scope)
        host, origin = connection.headers.get("host", ""), connection.headers.get("origin")
        name = _host_name(f"//{host}")
        is_own_page = (
            origin is None
            or origin.partition("://")[2] == host
            or origin in st.get_option("server.corsAllowedOrigins")
        )
        answer: ASGIApp = self._app
        if not (_is_known(name) and is_own_page):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            answer = PlainTextResponse(_REFUSAL, 403)
        elif name == "localhost" and _is_local_page(connection):
            answer = await run_in_threadpool(_to_one_name, connection)
        return await answer(scope, receive, send)


def _is_local_page(connection: HTTPConnection) -> bool:
    headers = connection.headers
    return (
        connection.scope.get("method") == "GET"
        and "text/html" in headers.get("accept", "")
        and not any(header.startswith("x-forwarded-") for header in headers)
        and st.get_option("server.address") != "::1"
    )


def _to_one_name(connection: HTTPConnection) -> Response:
    """A browser keeps a key for each name, so `localhost` leads to 127.0.0.1 with its projects."""
    url = connection.url.replace(hostname="127.0.0.1")
    browser = session.browser_of(connection.cookies)
    with session.acting_as(browser), suppress(InputError):
        if browser and session.registry().recent():
            url = url.include_query_params(**{CLAIM: session.registry().hand_over(browser=browser)})
    return RedirectResponse(url, headers={"cache-control": "no-store"})
