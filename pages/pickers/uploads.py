"""Taking files into the library, from any page: the drop zone, and word of what became of them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import streamlit as st

from core.io.options import Options
from core.io.source import Source
from core.model.message import joined, msg, plural
from core.project.loading import Loading, UploadedStream
from pages.internals import runtime
from pages.pickers import events, library
from pages.server import background, live
from pages.state import session, view
from pages.ui import show
from pages.ui.language import say, tr

# An upload that is read within this long is not shown half done.
_MOMENT_S = 1.0
_READ_AS = {
    None: msg("Whatever they are"),
    "record": msg("Records, after asking me"),
    "table": msg("Tables"),
}


class _Upload(NamedTuple):
    """An upload from this tab, and how the view stood when it began."""

    loading: Loading
    link_awaits_record: bool
    touches: int


def uploader(
    name: str = "records", *, folder_switch: bool = True, then: Callable[[], object] | None = None
) -> None:
    """`then` is called once files have come. `folder_switch` adds the rarer choices."""
    folder = folder_switch and st.session_state.get("whole-folder", False)
    turn = st.session_state.get(f"uploads:{name}", 0)
    files = st.file_uploader(
        say("Add records"),
        accept_multiple_files="directory" if folder else True,
        key=f"upload-{name}-{turn}-{folder}",
        disabled=not view.may_edit(),
        help=say(
            "K-NET, KiK-net, JMA, PEER, CSMIP, COSMOS, SMC, ESM, ITACA, GeoNet, CWA, ASA, BRI, "
            "miniSEED with StationXML, SAC, or columns of text or Excel. Zip and tar archives are "
            "opened."
        ),
    )
    kind = None
    if folder_switch:
        with st.expander(say("How to read them")):
            st.toggle(say("Choose a whole folder"), key="whole-folder")
            words = {key: tr(label) for key, label in _READ_AS.items()}
            label, key = say("Read files of columns as"), f"read-as-{turn}"
            kind = st.radio(label, list(words), format_func=words.__getitem__, key=key)
    if files:
        answers = Options(kind="table" if kind == "table" else "record") if kind else None
        begun = _begin([UploadedStream(file.name, file, file.size) for file in files], answers)
        st.session_state[f"uploads:{name}"] = turn + 1
        runtime.forget_uploads(files)
        if then:
            then()
        _wait_a_moment(begun)
        st.rerun()


def load(files: Sequence[Source], answers: Options | None) -> Loading:
    """Load files that are already here, now that the visitor has said what they hold."""
    return _wait_a_moment(_begin(files, answers))


def _begin(files: Sequence[UploadedStream | Source], answers: Options | None) -> Loading:
    own, wanted, touches = _tab_uploads(), view.get("record"), view.touches()
    link_awaits_record = bool(wanted) and wanted not in library.records()
    workers = background.WORKERS if session.serving.is_set() else None
    acting = session.acting_as(session.browser(), session.project())
    loading = Loading(view.library(), files, answers, workers, acting)
    own.append(_Upload(loading, link_awaits_record, touches))
    return loading


def _wait_a_moment(loading: Loading) -> Loading:
    loading.wait(_MOMENT_S if session.serving.is_set() else None)
    return loading


def _tab_uploads() -> list[_Upload]:
    return st.session_state.setdefault("loadings", [])


def is_loading() -> bool:
    """Whether an upload from this tab is still being read."""
    return any(upload.loading.library is view.library() for upload in _tab_uploads())


def follow() -> None:
    """Before every page: say what came of this tab's uploads, and how the project's stand."""
    own = _tab_uploads()
    for upload in [upload for upload in own if upload.loading.wait(0)]:
        _conclude(upload)
        background.measure_queue().retry()  # it may have mended a damaged sample
        own.remove(upload)
    under_way = Loading.into(view.library())
    if own or under_way:
        # In place of the usual watch, which would draw the page again for every few records.
        live.watch("library", lambda: True, background.REDRAW_S, seen=False)
        share = under_way[0].share_read if under_way else 1.0
        words = background.upload_unread() or msg("Reading files")
        st.container(key="reading").progress(min(share, 1.0), show.literal(words))


def _conclude(upload: _Upload) -> None:
    """Say what happened, and turn to the first new record unless the visitor has moved on."""
    loading = upload.loading
    added, counts = loading.added, loading.counts
    if loading.library is view.library() and upload.touches == view.touches():
        # A link that names a record keeps it, and its settings, while its files are loaded.
        if added and not upload.link_awaits_record and view.get("record") not in added:
            view.put("record", added[0])
            for key in ("rec.find", "rec.flagged", "rec.tab"):
                view.put(key, None)
        elif loading.library.assembler.unconfirmed and view.get("rec.tab") == "edit":
            view.put("rec.tab", None)
        events.follow_loaded(added)
    if loading.first_problem:
        first = str(loading.first_problem)
        view.tell(
            msg(
                "{problem}. {count:,} more did not load: see “What did not load”.",
                problem=first,
                count=counts.problems - 1,
            )
            if counts.problems > 1
            else msg("{problem}.", problem=first)
        )
    news = (
        (len(added), msg("Records added: {count:,}.", count=len(added))),
        (counts.tables, msg("Tables added: {count:,}.", count=counts.tables)),
        (counts.faults, plural("{count} fault added.", "{count} faults added.", counts.faults)),
        (counts.repeated, msg("Components already loaded: {count:,}.", count=counts.repeated)),
    )
    if text := joined((sentence for count, sentence in news if count > 0), " "):
        view.announce(text)
