"""The app that `streamlit run dashboard.py` serves, and the `yure` command that starts it."""

import argparse
import asyncio
import gc
import os
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route, WebSocketRoute
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocket

HERE = Path(__file__).resolve().parent
if __package__:
    import_module("yure.pages")  # from here on, `core` and `pages` are the installed ones

# Yure's matrices are small: more BLAS threads only fight over the cores that visitors share.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
_prepared = threading.Event()


@asynccontextmanager
async def _lifespan(_: object) -> AsyncIterator[None]:
    # While a page computes, the thread that serves everyone waits this long for each of its turns.
    sys.setswitchinterval(0.001)
    _module("server.memory").use_one_heap()
    _module("internals.callbacks").let_finish()
    _module("server.turns").serving.set()
    threading.Thread(target=_prepare, name="warm-up", daemon=True).start()
    yield


def _prepare() -> None:
    """Load what every page needs. It lasts for good, so the collector need never look at it."""
    gc.disable()
    try:
        import_module("core")
        _module("server.background").demo_records()
    finally:
        gc.freeze()
        gc.enable()
        _prepared.set()
    threading.Thread(target=_module("state.session").keep_tidy, name="tidy", daemon=True).start()
    _module("server.warm").warm_up()


def _once_prepared(inner: ASGIApp) -> ASGIApp:
    """A page that imported a part of `core` while `_prepare` imports it all could deadlock."""

    async def waiting(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            await asyncio.to_thread(_prepared.wait)
        await inner(scope, receive, send)

    return waiting


def _module(name: str) -> ModuleType:
    """Imported when first needed, so that the server listens before NumPy and SciPy have loaded."""
    return import_module(f"pages.{name}")


async def _wake(socket: WebSocket) -> None:
    await _module("server.live").serve(socket)


async def _transfer(request: Request) -> Response:
    return await _module("server.transfer").serve(request)


app = st.App(
    HERE / "pages" / "_shell.py",
    lifespan=_lifespan,
    routes=[
        WebSocketRoute("/{root:path}_yure/live/{tab}", _wake),
        Route("/{root:path}_yure/file/{tab}", _transfer, methods=["GET", "PUT"]),
    ],
    middleware=[
        Middleware(_module("server.access").Passphrase),
        Middleware(_module("server.access").BrowserKey),
        Middleware(_once_prepared),
    ],
    on_script_error=lambda error: _module("server.projects").recover(error),
)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="yure",
        description="Start the Yure dashboard, on this machine only unless told otherwise.",
        epilog="Other flags go to Streamlit: --server.port 8600 changes the port, and "
        "--server.address 0.0.0.0 opens Yure to the local network. Set YURE_PASSWORD to ask for a "
        "passphrase.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--data", type=Path, metavar="FOLDER", help="records and tables for every visitor"
    )
    parser.add_argument(
        "--memory-gb", type=float, metavar="GB", help="limit on all loaded records (default: 8)"
    )
    keeping = parser.add_mutually_exclusive_group()
    keeping.add_argument(
        "--store",
        type=Path,
        metavar="FOLDER",
        help="where work is kept (default: YURE_STORE, or the user's data folder)",
    )
    keeping.add_argument("--no-store", action="store_true", help="keep all work in memory only")
    parser.add_argument(
        "--store-gb", type=float, metavar="GB", help="limit on the store's projects (default: 20)"
    )
    args, streamlit_flags = parser.parse_known_args()
    if args.data is not None:
        if not args.data.is_dir():
            parser.error(f"--data: {args.data} is not a folder")
        os.environ["YURE_DATA"] = str(args.data.resolve())
    for flag, size_gb in (("memory", args.memory_gb), ("store", args.store_gb)):
        if size_gb is not None:
            if not size_gb > 0:
                parser.error(f"--{flag}-gb must be above zero")
            os.environ[f"YURE_{flag.upper()}_GB"] = str(size_gb)
    if args.store is not None:
        if args.store.exists() and not args.store.is_dir():
            parser.error(f"--store: {args.store} is not a folder")
        os.environ |= {"YURE_STORE": str(args.store.resolve()), "YURE_NO_STORE": ""}
    if args.no_store:
        os.environ["YURE_NO_STORE"] = "1"

    from streamlit.web.cli import main as streamlit

    streamlit(["run", str(HERE / "dashboard.py"), *streamlit_flags], prog_name="streamlit")
