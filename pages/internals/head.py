"""The browser scripts that must run before Streamlit's own, put into the head of its page.

It is imported before the server answers, so it leaves `core` alone.
"""

import json
from functools import cache
from pathlib import Path

import streamlit
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_SCRIPTS = ("batch", "draw", "preload")
_LARGE = ("PlotlyChart", "DataFrame")
_STATIC = Path(streamlit.__file__).with_name("static")
# With any of these, Streamlit would answer with something other than its page as it stands.
_IGNORED = (b"accept-encoding", b"if-none-match", b"if-modified-since")


@cache
def _pages() -> tuple[bytes, bytes]:
    """Streamlit's page, and the same with the scripts."""
    folder = Path(__file__).with_name("browser")
    large = (path for name in _LARGE for path in _STATIC.glob(f"static/js/{name}.*.js"))
    paths = json.dumps([f"./static/js/{path.name}" for path in large]).encode()
    blocks = b"".join(b"{%b}" % (folder / f"{name}.js").read_bytes() for name in _SCRIPTS)
    script = b'<script>"use strict";const LARGE_SCRIPTS = %b;%b</script>' % (paths, blocks)
    plain, first = (_STATIC / "index.html").read_bytes(), b'<script type="module"'
    return plain, plain.replace(first, script + first, 1)


class HeadScripts:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or "text/html" not in Headers(scope=scope).get("accept", ""):
            await self._app(scope, receive, send)
            return
        (plain, ours), waiting = _pages(), []

        async def replacing(message: Message) -> None:
            if message["type"] == "http.response.start":
                waiting.append(message)
                return
            if waiting and message.get("body") == plain:
                headers = MutableHeaders(scope=waiting[0])
                headers["content-length"] = str(len(ours))
                message = {**message, "body": ours}
            if waiting:
                await send(waiting.pop())
            await send(message)

        asked = [pair for pair in scope["headers"] if pair[0] not in _IGNORED]
        await self._app({**scope, "headers": asked}, receive, replacing)
