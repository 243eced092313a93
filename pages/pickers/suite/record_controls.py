"""Choosing the records that waves are averaged from, or that are fitted themselves."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import streamlit as st

from core.model.message import msg, plural
from core.model.record import Record
from core.synthesis import paper, selection
from pages.pickers import library
from pages.state import view
from pages.ui import controls, show

_GROUPS = {
    "shallow": msg("Near, shallow focus"),
    "deep": msg("Near, deep focus"),
    "near": msg("Near, any depth"),
    "nearest": msg("The ten nearest"),
    "hand": msg("Chosen by hand"),
}
_NEAREST = 10
_DEEPEST_KM = 800
_BY_HAND = "syn.records"
_RECORDED_SETS = 3


@dataclass(frozen=True)
class RecordChoice:
    """The records, a sentence on how they were chosen, and Hoshiya's two groups by their names."""

    records: list[Record]
    note: str = ""
    by_depth: dict[str, list[Record]] = field(default_factory=dict)


def _has_own() -> bool:
    """Waves that were added to the library are not records to make more from."""
    every = library.records().values()
    return any(not library.is_demo(record) and record.origin != "synthetic" for record in every)


def to_average() -> RecordChoice:
    picker = st.container(gap="xsmall")
    with controls.fold(msg("Near, shallow and deep")):
        members = library.choose_set("syn.set", own_first=_has_own())
        offered = [record for record in members if record.origin != "synthetic"]
        within_km = controls.number("syn.near", msg("Near: within (km)"), paper.NEAR_KM, 1, 1000, 5)
        shallow_km = controls.number(
            "syn.shallow", msg("Shallow: down to (km)"), paper.SHALLOW_KM, 0, 700, 5
        )
        deep_km = controls.number("syn.deep", msg("Deep: from (km)"), paper.DEEP_KM, 0, 700, 5)
    near = selection.near_field(offered, within_km)
    groups = {
        "shallow": selection.focus_between(near, 0, shallow_km),
        "deep": selection.focus_between(near, deep_km, _DEEPEST_KM),
        "near": near,
    }
    by_depth: dict[str, list[Record]] = {
        msg("Focus to {depth:g} km", depth=shallow_km): groups["shallow"],
        msg("Focus from {depth:g} km", depth=deep_km): groups["deep"],
    }
    default = "shallow" if groups["shallow"] else "near" if near else "nearest"
    with picker:
        group = controls.choice("syn.group", msg("Average over"), _GROUPS, default)
        if group == "hand":
            return RecordChoice(by_hand(1), by_depth=by_depth)
    records = selection.nearest(offered, _NEAREST) if group == "nearest" else groups[group]
    return RecordChoice(records, selection.distance_note(records), by_depth)


def to_fit() -> list[Record]:
    return by_hand(_RECORDED_SETS)


def by_hand(count: int) -> list[Record]:
    """It opens on the ticked records, or else on `count` records, the user's own first."""
    usable = {
        key: record for key, record in library.records().items() if selection.has_horizontal(record)
    }
    named = filter(None, (view.get(_BY_HAND) or "").split(","))
    if lacking := [key for key in named if key not in usable]:
        library.missing(msg("record {name}", name=lacking[0]), msg("It is left out."))
    default = [record.id for record in library.selection() if record.id in usable] or _first(
        usable, count
    )
    if view.get(_BY_HAND) is None and not all(library.is_demo(usable[key]) for key in default):
        view.put(_BY_HAND, ",".join(default))  # or a link would show its reader's own
    titles = {key: record.title for key, record in usable.items()}
    keys = controls.choices(
        _BY_HAND, msg("Records by hand"), titles, default if view.get(_BY_HAND) is None else None
    )
    return [usable[key] for key in keys]


def _first(usable: dict[str, Record], count: int) -> list[str]:
    ground = [
        record
        for record in usable.values()
        if record.station.placement == "ground" and record.origin != "synthetic"
    ]
    own = [record for record in ground if not library.is_demo(record)]
    opened = view.get("record") if count == 1 else None
    ranked = sorted(own or ground, key=lambda record: (record.id != opened, record.h2 is None))
    return [record.id for record in ranked[:count]]


def demo_caution(records: Sequence[Record]) -> str:
    """Empty unless demo records are in use though the visitor has records of their own."""
    demo = [record.title for record in records if library.is_demo(record)]
    if not (demo and _has_own()):
        return ""
    return plural(
        "{count} record here is the demo's, and not yours: {names}.",
        "{count:,} records here are the demo's, and not yours: {names}.",
        len(demo),
        names=show.names(demo, 3),
    )
