"""A PowerPoint file on its way to a tab, which draws the charts for it.

The tab fetches the charts, and posts them back as pictures. The answer to that is the file.
"""

import base64
import json
import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import streamlit as st
from plotly.offline import get_plotlyjs
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from core.errors import InputError
from pages.server import live
from pages.state import session, view
from pages.ui import language, show

if TYPE_CHECKING:  # it would read the team's folder before `yure` has named it
    from pages.reports.sections import Section

_LARGEST_POST_BYTES = 300 * 10**6


@dataclass
class SlidesRequest:
    title: str
    file_name: str
    language: str
    draw: Callable[[], Sequence["Section"]]
    # Raises InputError once the project's link has been withdrawn.
    may_download: Callable[[], object]
    ticket: str = field(default_factory=lambda: secrets.token_hex(4))
    sections: Sequence["Section"] = ()


def button(
    label: str, title: str, file_name: str, draw: Callable[[], Sequence["Section"]], **look: object
) -> None:
    """The order is placed after the page has run, so that it holds whatever was just typed."""

    def want() -> None:
        view.keep_messages()
        st.session_state.wanted_slides = not view.is_second_click("slides")

    options = {"type": "tertiary", "icon": ":material/slideshow:"} | look
    st.button(show.literal(label), "slides", on_click=want, **options)  # type: ignore[arg-type]
    if st.session_state.pop("wanted_slides", False):
        live.tab().slides = SlidesRequest(
            title, file_name, language.code(), draw, session.guarded(str)
        )


async def serve(request: Request) -> Response:
    tab = live.tab_of(request)
    if tab is None or tab.slides is None:
        return Response(status_code=404)
    if "plotly" in request.query_params:
        return Response(get_plotlyjs(), media_type="text/javascript")
    posted = bytearray()
    async for chunk in request.stream():
        posted += chunk
        if len(posted) > _LARGEST_POST_BYTES:
            return Response(status_code=413)
    try:
        return await run_in_threadpool(_answer, tab.slides, posted)
    except InputError:
        return Response(status_code=404)


def _answer(order: SlidesRequest, posted: bytearray) -> Response:
    from pages.reports import powerpoint  # slow to import

    order.may_download()
    language.current.set(order.language)
    if not posted:
        order.sections = order.draw()
        charts = ",".join(powerpoint.charts_to_draw(order.sections))
        return Response(f"[{charts}]", headers={"cache-control": "no-store"})
    pictures = [base64.b64decode(url.partition(",")[2]) for url in json.loads(posted)]
    return Response(powerpoint.as_pptx(order.title, order.sections, pictures))
