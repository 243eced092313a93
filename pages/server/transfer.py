"""Project files to and from the browser, by a route of Yure's own.

Streamlit's downloads and uploads hold a whole file in memory, and a project may be 2 GB.
"""

import io
import re
import secrets
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import IO
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse

from core.errors import InputError
from core.model.message import msg
from core.project import file
from core.project.library import Library
from core.project.storage.registry import Project
from core.project.storage.store import explained
from pages.server import live
from pages.state import session, view
from pages.ui import show


@dataclass(frozen=True)
class OpenedProject:
    """A project that has been opened from a file. Its tab switches to it on the next run."""

    project: Project | None
    library: Library
    saved: file.Saved


@dataclass(frozen=True)
class Download:
    ticket: str
    project: Project | None
    file_name: str
    chunks: Iterator[bytes]


def save(page_key: str) -> None:
    """Have the browser fetch this project, with the view as it is now."""
    name = project.name if (project := session.project()) else ""
    tab = live.tab()

    def name_the_damaged(names: list[str]) -> None:
        tab.warning = msg(
            "The project was saved without these, whose stored copies are damaged: {names}. "
            "Upload their files again, and save once more.",
            names=show.names(names),
        )

    settings = dict(view.own_settings())
    chunks = file.project_chunks(session.library(), settings, page_key, name, name_the_damaged)
    stem = re.sub(r'[\\/:*?"<>|]', "-", name) or "project"
    tab.download = Download(secrets.token_hex(4), project, f"{stem}.yure", chunks)


def open_file(data: IO[bytes], file_name: str, browser: str) -> OpenedProject | str:
    """Open a file as a new project of that browser's, or return why it was refused."""
    try:
        if not browser:
            library = Library()
            return OpenedProject(None, library, file.read_into(library, data))
        with session.acting_as(browser), session.registry().unclaimed_library() as (library, claim):
            saved = file.read_into(library, data)
            return OpenedProject(claim(saved.name or PurePath(file_name).stem), library, saved)
    except InputError as error:
        return msg("{file}: {cause}", file=file_name, cause=error)


async def serve(request: Request) -> Response:
    if (tab := live.tab_of(request)) is None:
        return Response(status_code=404)
    if request.method == "PUT":
        return await _receive(request, tab)
    download, tab.download = tab.download, None
    with session.acting_as(tab.browser, download and download.project):
        if download is None or await run_in_threadpool(session.role) is None:
            return Response(status_code=404)
    headers = {
        "content-disposition": f"attachment; filename*=UTF-8''{quote(download.file_name)}",
        "cache-control": "no-store",
        "x-accel-buffering": "no",
    }
    return StreamingResponse(download.chunks, media_type="application/zip", headers=headers)


async def _receive(request: Request, tab: live.Tab) -> Response:
    name, folder = request.query_params.get("name", ""), session.store_folder()
    try:
        with explained(), tempfile.TemporaryFile(dir=folder) if folder else io.BytesIO() as data:
            async for chunk in request.stream():
                if data.tell() + len(chunk) > file.LARGEST_BYTES:
                    return Response(status_code=413)
                data.write(chunk)
            tab.opened_project = await run_in_threadpool(open_file, data, name, tab.browser)
    except ClientDisconnect:
        return Response(status_code=400)
    except InputError as error:
        tab.opened_project = msg("{file}: {cause}", file=name, cause=error)
    return Response(status_code=204)
