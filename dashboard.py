"""The app that `streamlit run dashboard.py` serves, and the `yure` command that starts it."""

import argparse
import os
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
from starlette.websockets import WebSocket

HERE = Path(__file__).resolve().parent
if __package__:
    import_module("yure.pages")  # from here on, `core` and `pages` are the installed ones

# Yure's matrices are small: more BLAS threads only fight over the cores that visitors share.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@asynccontextmanager
async def _lifespan(_: object) -> AsyncIterator[None]:
    _module("server.startup").start()
    yield


def _module(name: str) -> ModuleType:
    """Imported when first needed, since it reads the variables that `main` sets."""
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
