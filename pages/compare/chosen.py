"""Which records are compared, and which component of them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from core.errors import InputError
from core.measures import comparison
from core.measures.axes import FAULT_AXES, fault_axes_deg
from core.measures.comparison import Part
from core.model.event import Event
from core.model.message import SEMICOLON, joined, msg
from core.model.record import Record
from pages.pickers import events, library
from pages.state import view
from pages.ui import controls, show

T = TypeVar("T")

MOST = 12
PARTS: dict[Part, str] = {
    "larger": msg("Horizontal, larger recorded"),
    "composed": msg("Horizontal, worst direction"),
    "ns": msg("North-south"),
    "ew": msg("East-west"),
    "normal": FAULT_AXES["normal"],
    "parallel": FAULT_AXES["parallel"],
    "ud": msg("Up-down"),
}
_DEFAULT_COUNT, _LONGEST_NAME = 3, 40
_TICKED = "rec.selected"


@dataclass(frozen=True)
class Members:
    """Corrected records that all have the component `part`, each with a name of its own."""

    records: tuple[Record, ...]
    names: tuple[str, ...]
    corrections: tuple[str, ...]
    part: Part
    remark: str
    warnings: tuple[str, ...]

    @property
    def named(self) -> dict[str, Record]:
        return dict(zip(self.names, self.records, strict=True))

    def each(self, compute: Callable[[Record], T]) -> tuple[dict[str, T], str]:
        """A result for each record by its name, and a sentence on any that gave none."""
        found, refusals = {}, []
        for name, record in show.each(list(self.named.items()), msg("Computing")):
            try:
                found[name] = compute(record)
            except InputError as error:
                refusals.append(msg("{name} ({detail})", name=name, detail=str(error)))
        left_out = msg("Left out: {reasons}.", reasons=joined(refusals, SEMICOLON))
        if not found:
            raise InputError(left_out)
        return found, left_out if refusals else ""


def _nearness_km(record: Record) -> float:
    known = (record.distances.rupture_km, record.epicentral_km, math.inf)
    return next(km for km in known if km is not None)


def _default_records() -> list[Record]:
    """The followed event's nearest stations, unless the user's own records are of no event."""
    everything = list(library.records().values())
    own = [record for record in everything if not library.is_demo(record)]
    quake = events.followed() or (None if own else next(iter(events.earthquakes().values()), None))
    pool = list(quake.records) if quake and len(quake.records) > 1 else own or everything
    pool.sort(key=lambda record: (record.station.placement != "ground", _nearness_km(record)))
    return pool[:_DEFAULT_COUNT]


def choose_records() -> list[Record]:
    """The ticked records, which the Records page and the map share."""
    found = library.records()
    if not found:
        raise InputError(library.EMPTY)
    if lacking := [key for key in (view.get(_TICKED) or "").split(",") if key and key not in found]:
        library.missing(msg("record {name}", name=show.names(lacking, 3)), "")
    usual = [record.id for record in _default_records()]
    keys = controls.choices(
        _TICKED, msg("Records"), library.titles(), usual, placeholder=msg("The nearest three")
    )
    return [found[key] for key in keys or usual]


def _names(records: list[Record]) -> tuple[str, ...]:
    one_event = len({record.event.id for record in records}) == 1
    labels = {record.id: short_title(record) if one_event else record.title for record in records}
    return tuple(controls.distinct(labels).values())


def short_title(record: Record) -> str:
    """Without its event, but still labelled if it was not recorded."""
    name = record.name if len(record.name) <= _LONGEST_NAME else f"{record.name[:_LONGEST_NAME]}…"
    return replace(record, name=name, event=Event()).title


def choose(*, with_worst_direction: bool = True) -> Members:
    ticked = choose_records()
    offered = dict(PARTS)
    if not with_worst_direction:
        del offered["composed"]
    if view.get("cmp.part") not in FAULT_AXES and not any(map(fault_axes_deg, ticked)):
        offered = {slug: name for slug, name in offered.items() if slug not in FAULT_AXES}
    part = controls.choice("cmp.part", msg("Component"), offered)
    kept, corrected, refusals = [], [], []
    for record in ticked[:MOST]:
        try:
            found = library.corrected(record)
            comparison.rows(found, part)
        except InputError as error:
            refusals.append(msg("{name} ({detail})", name=record.name, detail=str(error)))
        else:
            kept.append(record)
            corrected.append(found)
    left_out = msg("Left out: {reasons}.", reasons=joined(refusals, SEMICOLON))
    if not kept:
        raise InputError(left_out)
    names = _names(kept)
    warnings: list[str] = [left_out] if refusals else []
    if len(ticked) > MOST:
        warnings.append(
            msg(
                "Only the first {most} of {count:,} records are compared.",
                most=MOST,
                count=len(ticked),
            )
        )
    warnings += _doubts(dict(zip(names, corrected, strict=True)), part)
    corrections = tuple(map(library.correction_words, kept))
    return Members(
        tuple(corrected), names, corrections, part, library.describe_set(kept), tuple(warnings)
    )


def _doubts(named: dict[str, Record], part: Part) -> Iterator[str]:
    stand_ins = [
        msg("{name} ({detail})", name=name, detail=component)
        for name, record in named.items()
        if (component := comparison.stand_in(record, part))
    ]
    if stand_ins:
        yield msg(
            "A recorded component stands in, for want of an azimuth or a second horizontal: "
            "{names}.",
            names=joined(stand_ins),
        )
    if below := [name for name, record in named.items() if record.station.placement != "ground"]:
        yield msg(
            "From a borehole or a structure, not the ground's surface: {names}.",
            names=joined(below),
        )
