"""The app that `streamlit run dashboard.py` serves, and the `yure` command that starts it."""

import argparse
import os
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from pathlib import Path

import streamlit as st

HERE = Path(__file__).resolve().parent
if __package__:
    import_module("yure.pages")  # from here on, `core` and `pages` are the installed ones

# Yure's matrices are small: more BLAS threads only fight over the cores that visitors share.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@asynccontextmanager
async def _lifespan(_: object) -> AsyncIterator[None]:
    # While a page computes, the thread that serves everyone waits this long for each of its turns.
    sys.setswitchinterval(0.001)
    from pages.common.warm import warm_up

    threading.Thread(target=warm_up, name="warm-up", daemon=True).start()
    yield


app = st.App(HERE / "pages" / "_shell.py", lifespan=_lifespan)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="yure",
        description="Start the Yure dashboard, on this machine only unless told otherwise.",
        epilog="Other flags go to Streamlit: --server.port 8600 changes the port, and "
        "--server.address 0.0.0.0 opens Yure to the local network, with no login.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--data", type=Path, metavar="FOLDER", help="records and tables for every visitor"
    )
    parser.add_argument(
        "--memory-gb", type=float, metavar="GB", help="limit on all loaded records (default: 8)"
    )
    args, streamlit_flags = parser.parse_known_args()
    if args.data is not None:
        if not args.data.is_dir():
            parser.error(f"--data: {args.data} is not a folder")
        os.environ["YURE_DATA"] = str(args.data.resolve())
    if args.memory_gb is not None:
        if not args.memory_gb > 0:
            parser.error("--memory-gb must be above zero")
        os.environ["YURE_MEMORY_GB"] = str(args.memory_gb)

    from streamlit.web.cli import main as streamlit

    streamlit(["run", str(HERE / "dashboard.py"), *streamlit_flags], prog_name="streamlit")
