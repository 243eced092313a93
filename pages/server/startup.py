"""What the server does unasked: follow the team's folder, tidy the store and compute the demo."""

import socket
import threading
import webbrowser

import streamlit as st

from pages.internals import callbacks
from pages.server import access, background
from pages.state import session


def start() -> None:
    callbacks.let_finish()
    session.serving.set()
    threading.Thread(target=session.keep_tidy, daemon=True).start()
    threading.Thread(target=_compute_demo, daemon=True).start()
    if background.TEAM:
        threading.Thread(target=background.follow_team, args=[background.TEAM], daemon=True).start()
    _announce()


def _announce() -> None:
    """In place of Streamlit's greeting, which asks the internet for the machine's address."""
    address, port = st.get_option("server.address"), st.get_option("server.port")
    is_everywhere = address in (None, "0.0.0.0", "::")
    host = "127.0.0.1" if is_everywhere else f"[{address}]" if ":" in address else address
    url = f"http://{host}:{port}/{st.get_option('server.baseUrlPath')}"
    lines = [f"Yure is at {url}"]
    if is_everywhere:
        lines.append(f"On the network: {url.replace(host, socket.gethostname())}")
    if phrase := access.made_passphrase():
        lines.append(f"Passphrase, until Yure stops: {phrase}")
    print("", *lines, "", sep="\n  ", flush=True)
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()


def _compute_demo() -> None:
    """The demo's table of measures, so that the first page need not wait for it."""
    for job in background.unmeasured(background.demo_records().values()):
        background.measure_queue().do(job)
