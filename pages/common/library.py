"""The one library that all pages share: its records, their corrections and their measures."""

from collections.abc import Sequence

import streamlit as st

from core.correction import correct
from core.errors import InputError
from core.model.record import Record
from pages.common import controls, report, server, state
from pages.common.cache import cached

EMPTY = "The library is empty. Load records, or show the demo data, on the Records page."
_LISTED_SOURCES = 60


def records() -> dict[str, Record]:
    """Uploads, then the team's records, then the demo's."""
    shared = [*(server.TEAM.contents.records if server.TEAM else ())]
    if state.get("demo") != "0":
        shared += server.demo_records().values()
    return state.library().records(shared)


def is_demo(record: Record) -> bool:
    return record.id in server.demo_records()


def choose_record() -> Record:
    """The record control of the pages that show one record."""
    found = records()
    if not found:
        raise InputError(EMPTY)
    wanted = state.get("record")
    # Always named in the link, since another visitor's first record may be a different one.
    binding = controls.Binding(
        "record", wanted, lambda slug: state.put("record", slug or next(iter(found)))
    )
    record = found[
        controls.choice(binding, "Record", {key: one.title for key, one in found.items()})
    ]
    if wanted is None or wanted in server.demo_records():  # hiding the demo is no loss
        state.put("record", record.id)
    elif wanted != record.id:
        missing(f"record {wanted}", f"{record.title} is shown instead.")
    return record


def missing(what: str, instead: str) -> None:
    state.tell(
        f"This link is to the {what}, which you do not have. Load the same files, or open the "
        f"sender's project. {instead}"
    )


def choose_set(key: str, *, own_first: bool = True) -> list[Record]:
    """The control of the views that pool records. One's own are not mixed with the demo unasked."""
    everything = list(records().values())
    sets = {
        "own": (
            "Loaded records, without the demo",
            [one for one in everything if not is_demo(one)],
        ),
        "all": ("The whole library", everything),
        "real": ("Real records only", [one for one in everything if one.origin == "recorded"]),
    }
    offered = {slug: label for slug, (label, members) in sets.items() if members}
    if not offered:
        raise InputError(EMPTY)
    if state.get(key) == "own" and "own" not in offered:
        missing("sender's own records", "The whole library is shown instead.")
    default = next(iter(offered)) if own_first else "all"
    binding = controls.Binding(key, state.get(key), lambda slug: state.put(key, slug or default))
    chosen = controls.choice(binding, "Records", offered, default)
    if chosen == "own":
        state.put(key, chosen)
    return sets[chosen][1]


def corrected(record: Record) -> Record:
    return cached(correct, record, state.recipe(record.id))


def correction_words(record: Record) -> str:
    return state.recipe(record.id).describe(record)


def describe_set(members: Sequence[Record]) -> str:
    """How many records there are, how many were not recorded, and how they were corrected."""
    cite(*members)
    made = sum(record.origin != "recorded" for record in members)
    corrections = list(dict.fromkeys(map(correction_words, members)))
    listed = "; ".join(corrections[:3]) + ("; and others" if len(corrections) > 3 else "")
    count = f"{len(members)} record{'s' * (len(members) != 1)}"
    return f"{count}{f', {made} of them simulated' if made else ''}. Corrections: {listed}."


def cite(*members: Record) -> None:
    """Name records, and what was done to them, in the report."""
    sources = report.current().sources
    for record in members[:_LISTED_SOURCES]:
        sources[f"{record.title} ({record.id})"] = (
            *record.history,
            *record.notes,
            *record.warnings,
        )
    if len(members) > _LISTED_SOURCES:
        sources[f"And {len(members) - _LISTED_SOURCES} more"] = ()


def open_record(record_id: str) -> None:
    """Go to a record's waveforms."""
    state.put("record", record_id)
    state.put("cor.tab", None)
    st.switch_page("correction/page.py")


def selection() -> list[Record]:
    """The rows ticked on the Records page."""
    found = records()
    return [found[key] for key in (state.get("rec.selected") or "").split(",") if key in found]
