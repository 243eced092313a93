"""The app that `streamlit run dashboard.py` serves, and the `yure` command that starts it."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Route, WebSocketRoute

HERE = Path(__file__).resolve().parent
# Yure's matrices are small: more BLAS threads only fight over the cores that visitors share.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if __package__:
    import_module("yure.pages")  # from here on, `core` and `pages` are the installed ones

from pages.server import access, hosts, live, projects, slide_files, terminal, transfer  # noqa: E402


@asynccontextmanager
async def _lifespan(_: object) -> AsyncIterator[None]:
    import scipy.signal  # noqa: F401 - now, since two threads that import SciPy can deadlock

    from pages.server import startup  # late, since it reads the variables that `main` sets

    startup.start()
    yield


app = st.App(
    HERE / "pages" / "_shell.py",
    lifespan=_lifespan,
    routes=[
        WebSocketRoute("/{root:path}_yure/live/{tab}", live.serve),
        Route("/{root:path}_yure/file/{tab}", transfer.serve, methods=["GET", "PUT"]),
        Route("/{root:path}_yure/slides/{tab}", slide_files.serve, methods=["GET", "POST"]),
    ],
    middleware=[
        Middleware(hosts.KnownHosts),
        Middleware(access.Passphrase),
        Middleware(access.BrowserKey),
    ],
    on_script_error=projects.recover,
)


def main() -> None:
    flags = terminal.read_flags()

    from streamlit.web.cli import main as streamlit

    streamlit(["run", str(HERE / "dashboard.py"), *flags], prog_name="streamlit")
