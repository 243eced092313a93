"""Choosing the records that waves are averaged from, or that are fitted themselves."""

from collections.abc import Callable, Sequence

import streamlit as st

from core.design_spectra import DESIGN_SPECTRA
from core.measures.pooling import without_copies
from core.measures.table import Row
from core.model.message import msg, plural
from core.model.record import Record
from core.synthesis import paper, selection
from core.synthesis.making import BUILDING_PHASES
from pages.pickers import library
from pages.server import measured
from pages.state import view
from pages.ui import controls, show
from pages.ui.language import tr

_GROUPS = {
    "shallow": msg("Near, shallow focus"),
    "deep": msg("Near, deep focus"),
    "near": msg("Near, any depth"),
    "nearest": msg("The ten nearest"),
    "hand": msg("Chosen by hand"),
}
_NEAREST = 10
_DEEPEST_KM = 800
_RECORDS, _BY_HAND = "syn.records", msg("Records by hand")
_RECORDED_SETS = 3


def _is_own(record: Record) -> bool:
    """Waves that were added to the library are not records to make more from."""
    return not library.is_demo(record) and record.origin != "synthetic"


def _has_own() -> bool:
    return any(map(_is_own, library.records().values()))


def to_average() -> tuple[list[Record], str, dict[str, list[Record]]]:
    """The records, a sentence on how they were chosen, and Hoshiya's two groups by their names."""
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
            return _by_hand(_RECORDS, _BY_HAND, _opened), "", by_depth
    records = selection.nearest(offered, _NEAREST) if group == "nearest" else groups[group]
    return records, selection.distance_note(records), by_depth


def to_fit(label: str = _BY_HAND) -> list[Record]:
    return _by_hand(_RECORDS, label, lambda: _ticked() or _strongest(_RECORDED_SETS))


def phases() -> list[Record]:
    least_s = DESIGN_SPECTRA["1461-rare"].least_duration_s
    label = msg("Phases for the notification")
    return _by_hand("syn.phases", label, lambda: _strongest(BUILDING_PHASES, least_s))


def _by_hand(key: str, label: str, default: Callable[[], list[Record]]) -> list[Record]:
    """Until the user chooses, the default follows the ticks and the library."""
    usable = {record.id: record for record in _usable()}
    stored = view.get(key)
    if lacking := [name for name in (stored or "").split(",") if name and name not in usable]:
        library.missing(msg("record {name}", name=lacking[0]), msg("It is left out."))
    titles = {name: record.title for name, record in usable.items()}
    usual = [record.id for record in default()] if stored is None else None
    chosen = [usable[name] for name in controls.choices(key, label, titles, usual)]
    if key == _RECORDS and (ticked := _ticked()) and ticked != chosen:
        words = plural(
            "Use the {count} ticked record", "Use the {count} ticked records", len(ticked)
        )
        st.button(tr(words), type="tertiary", on_click=view.put, args=(key, None))
    return chosen


def _usable() -> list[Record]:
    return list(filter(selection.has_horizontal, library.records().values()))


def _ticked() -> list[Record]:
    return list(filter(selection.has_horizontal, library.selection()))


def _candidates() -> list[Record]:
    """Records of the ground: the user's own, or else the demo's real ones."""
    ground = [record for record in _usable() if record.station.placement == "ground"]
    own = list(filter(_is_own, ground))
    return own or [record for record in ground if record.origin == "recorded"]


def _opened() -> list[Record]:
    opened = [record for record in _candidates() if record.id == view.get("record")]
    return _ticked() or opened or _strongest(1)


def _strongest(count: int, least_s: float = 0) -> list[Record]:
    """By PGV. Those that last `least_s` come first, and then those that have a pair."""
    records = _ticked() or _candidates()
    ranks = {
        record: (record.duration_s >= least_s, record.h2 is not None, _pgv_cm_s(row))
        for record, row in zip(records, measured.rows(records), strict=True)
    }
    ranked = sorted(records, key=ranks.__getitem__, reverse=True)
    return without_copies(ranked[: 4 * count])[:count]


def _pgv_cm_s(row: Row) -> float:
    return float(row.get("pgv_larger_cm_s") or row.get("pgv_h1_cm_s") or 0)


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
