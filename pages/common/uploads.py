"""Taking files into the library, from any page: the drop zone, and word of what became of them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import IO

import streamlit as st

from core.io import archives
from core.io.options import Options
from core.io.source import Problem, Source
from core.model.message import joined, msg, plural
from pages.common import events, library, show, state
from pages.common.language import say, tr

_READ_AS = {
    None: msg("Whatever they are"),
    "record": msg("Records, after asking me"),
    "table": msg("Tables"),
}


def uploader(
    name: str = "records", *, folder_switch: bool = True, then: Callable[[], object] | None = None
) -> None:
    """`then` is called once files have loaded. `folder_switch` adds the rarer choices."""
    folder = folder_switch and st.session_state.get("whole-folder", False)
    turn = st.session_state.get(f"uploads:{name}", 0)
    files = st.file_uploader(
        say("Add records"),
        accept_multiple_files="directory" if folder else True,
        key=f"upload-{name}-{turn}-{folder}",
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
        with show.progress(msg("Reading files")) as update:
            sources = _sources([(file.name, file, file.size) for file in files], update)
            load(sources, Options(kind="table" if kind == "table" else "record") if kind else None)
        st.session_state[f"uploads:{name}"] = turn + 1
        if then:
            then()
        st.rerun()


def _sources(
    files: Sequence[tuple[str, IO[bytes], int]], update: Callable[[float], None]
) -> Iterator[Source | Problem]:
    total, done = sum(size for _, _, size in files) or 1, 0
    for name, file, size in files:
        for source in archives.unpack(name, file, chosen="/" not in name):
            update((done + file.tell()) / total)
            yield source
        done += size


def load(sources: Iterable[Source | Problem], answers: Options | None = None) -> None:
    """Load files, turn to the first new record, and say what happened."""
    linked, before = library.awaited("record"), _counts()
    added = [record.id for record in state.library().load(sources, answers)]
    failed, repeated, tables, faults = (
        now - then for now, then in zip(_counts(), before, strict=True)
    )
    # A link that names a record keeps it, and its settings, while its files are loaded.
    if added and not linked and state.get("record") not in added:
        state.put("record", added[0])
        for key in ("rec.find", "rec.flagged", "rec.tab"):
            state.put(key, None)
    events.follow_loaded(added)
    if failed > 0:
        first = str(state.library().intake.problems[-failed])
        state.tell(
            msg(
                "{problem}. {count:,} more did not load: see “What did not load”.",
                problem=first,
                count=failed - 1,
            )
            if failed > 1
            else msg("{problem}.", problem=first)
        )
    news = (
        (len(added), msg("Records added: {count:,}.", count=len(added))),
        (tables, msg("Tables added: {count:,}.", count=tables)),
        (faults, plural("{count} fault added.", "{count} faults added.", faults)),
        (repeated, msg("Components already loaded: {count:,}.", count=repeated)),
    )
    if text := joined((sentence for count, sentence in news if count > 0), " "):
        state.announce(text)


def _counts() -> tuple[int, int, int, int]:
    held = state.library()
    return (
        len(held.intake.problems),
        held.intake.duplicates,
        len(held.tables),
        len(held.facts("event")),
    )
