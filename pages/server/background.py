"""What the whole server shares: the demo records, the team's folder and the measuring queue."""

import logging
import os
import threading
import time
from collections import deque
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import streamlit as st

from core.demo import bundled, catalogue, smac
from core.jobs.measure_cache import MeasureCache
from core.jobs.measure_queue import Job, MeasureQueue
from core.jobs.workers import Workers
from core.measures import table as measures
from core.model.message import joined, msg
from core.model.record import Record
from core.project.contents import DEFAULT_RECIPE
from core.project.library import Library
from core.project.loading import Loading
from core.project.team import TeamFolder
from core.project.team_contents import TeamContents
from pages.server import live
from pages.state import session, view
from pages.ui import show

if "YURE_MEMORY_GB" in os.environ:
    Library.server_bytes = float(os.environ["YURE_MEMORY_GB"]) * 1e9

WORKERS = Workers()
_DATA = os.environ.get("YURE_DATA")
TEAM = TeamFolder(Path(_DATA), session.store_folder(), Library.server_bytes) if _DATA else None
# How soon a page is drawn again with what has come meanwhile.
REDRAW_S = 1.5
# The team's folder is looked at this often, or more seldom if that would take over 2 % of the time.
_LOOK_S, _LOOKING_SHARE, _LONGEST_WAIT_S = 2.0, 0.02, 60.0
_building, _opening = threading.Lock(), threading.Lock()
_new_visitor = threading.Event()


def team_contents() -> TeamContents | None:
    """What the team's folder adds to the open view."""
    return TEAM.contents if TEAM and not view.is_touring() else None


def measure_queue() -> MeasureQueue:
    with _opening:
        return _measure_queue(session.store_folder())


@cache
def _measure_queue(store: Path | None) -> MeasureQueue:
    return MeasureQueue(WORKERS, MeasureCache(store) if store else None)


def demo_records() -> dict[str, Record]:
    """Built once, even if the first visitor asks while the warm-up is at it."""
    with _building:
        return _demo_records()


@cache
def _demo_records() -> dict[str, Record]:
    real = bundled.real_records()
    # The pages open on this one: raw, real, and with a clear worst direction.
    first = real["ridgecrest-tow2"]
    records = (first, *real.values(), smac.smac_record(), *catalogue.simulated_records())
    return {record.id: record for record in records}


def unmeasured(records: Iterable[Record]) -> list[Job]:
    """The jobs still to be done for these records' rows of measures, with the default recipe."""
    jobs = [Job(measures.kept_measures, record.motion_only, DEFAULT_RECIPE) for record in records]
    return [job for job, row in zip(jobs, measure_queue().recall(jobs), strict=True) if row is None]


def follow_team(team: TeamFolder) -> None:
    """For ever: read what changes in the folder, and have it measured before anyone asks."""
    asked, looks_s = None, deque([0.0], maxlen=3)
    while True:
        started_s, files_read = time.monotonic(), team.files_read
        try:
            team.refresh(WORKERS)
        except Exception:
            logging.getLogger("yure").exception("The team's folder could not be read")
            time.sleep(_LONGEST_WAIT_S)
        # The least of a few, since a look that met a page's run says little of the folder.
        looks_s.append(time.monotonic() - started_s if files_read == team.files_read else 0.0)
        if asked is not team.contents:
            asked = team.contents
            measure_queue().ask(team, unmeasured(asked.records))
        _new_visitor.wait(min(max(_LOOK_S, min(looks_s) / _LOOKING_SHARE), _LONGEST_WAIT_S))
        _new_visitor.clear()


def watch_team() -> None:
    """Say how the team's folder stands, and draw the page again when that changes."""
    if (team := TEAM) is None:
        return
    if not session.serving.is_set():
        team.refresh()
    if "team_changes" not in st.session_state:
        _new_visitor.set()
    live.watch("team", lambda: (team.contents, team.status), REDRAW_S)
    status = team.status
    if status.trouble and view.page() in ("home", "rec"):
        st.warning(show.literal(status.trouble))
    if st.session_state.setdefault("team_changes", status.changes) != status.changes:
        st.session_state.team_changes = status.changes
        view.announce(joined([st.session_state.get("announced", ""), status.news], " "))
    if status.share_read is not None:
        st.progress(status.share_read, show.literal(_team_unread()))


def still_reading() -> str:
    """A notice that the team's folder or an upload is still being read, or "" if neither is."""
    return joined([_team_unread(), upload_unread()], " ")


def _team_unread() -> str:
    if TEAM is None or (share := TEAM.status.share_read) is None:
        return ""
    return msg(
        "The team's folder is still being read ({share:.0%}), so records are missing.", share=share
    )


def upload_unread() -> str:
    if not (under_way := Loading.into(session.library())):
        return ""
    return msg(
        "An upload is still being read ({share:.0%}), so records are missing.",
        share=under_way[0].share_read,
    )
