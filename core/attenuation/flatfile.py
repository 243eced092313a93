"""A user's table of measures as observations."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..io.tables import Table
from ..model import distances
from ..model.distances import DISTANCE_NAMES, DistanceKind
from ..model.event import SCALES, Event
from ..model.measure import IntensityMeasure
from ..model.message import msg, plural
from ..model.station import SURFACE_DEPTH_M
from ..processing.series import Floats
from .mapping import TableMapping, value_units
from .observations import NOT_GROUND, SYNTHETIC, Mask, Observations, Texts, distinct_labels, means

BLANK_EVENTS = {"above": msg("The event of the row above"), "out": msg("Unknown: leave them out")}
_PLACES = {
    NOT_GROUND["borehole"]: "borehole|downhole|地中",
    NOT_GROUND["structure"]: "structure|roof|crest|構造物|屋上|天端",
    msg("a felt report in place of a sensor"): "macroseismic",
}


def from_table(mapping: TableMapping, event: Event | None = None) -> Observations:
    """Every row on the ground, in gal, cm/s, cm and km. `notes` says what had to be assumed.

    With an `event`, all rows are of it, and their distances follow from their positions.
    """
    table, notes = mapping.table, list[str]()
    sources = _of_event(mapping, event, notes) if event else _of_columns(mapping, notes)
    found = Observations(
        names=_names(mapping),
        records=_texts(table, None),
        vs30_m_s=_within(table.numbers(mapping.column("vs30")), 30, 5000),
        simulated=np.isin(_texts(table, table.find("origin")), ["simulated", "synthetic"]),
        usable_from_s=table.numbers(table.find("usable_from")),
        usable_to_s=np.fmin(
            table.numbers(table.find("usable_to")),
            1 / _within(table.numbers(table.find("usable_frequency")), 1e-6, 100),
        ),
        values=_values(mapping, notes),
        remark=_remark(table),
        **sources,
    )
    faults = _not_ground(table) | {msg("no event"): found.event_ids == ""}
    return replace(found, notes=tuple(dict.fromkeys(notes))).without(faults)


def _remark(table: Table) -> str:
    if table.layout and table.layout.is_pseudo:
        return msg(
            "The data are from {table}, whose spectra are taken as in {layout}: "
            "pseudo-acceleration in g, which stands in for SA.",
            table=table.name,
            layout=table.layout.name,
        )
    spectral = (
        table.headings[one.column] for one in table.measure_columns if one.measure.kind == "sa"
    )
    if any("psa" in one.lower() for one in spectral):
        return msg(
            "The data are from {table}, whose pseudo-acceleration is taken as SA.", table=table.name
        )
    return msg("The data are from {table}.", table=table.name)


def _of_columns(mapping: TableMapping, notes: list[str]) -> dict[str, Any]:
    """The fields that describe each row's earthquake and distance, from the table itself."""
    table = mapping.table
    if mapping.column("magnitude") is None or mapping.column("distance") is None:
        raise InputError(
            msg(
                "Choose the table's columns of magnitude and distance under “Columns and units”. "
                "A table of one earthquake can be given its event instead."
            )
        )
    magnitude = table.numbers(mapping.column("magnitude"))
    depth_km = _within(_km(table, mapping.column("focal_depth")), -10, 800)
    event_ids, labels = _events(mapping, magnitude, depth_km, notes)
    return {
        "events": distinct_labels(event_ids, labels),
        "event_ids": event_ids,
        "magnitude": magnitude,
        "magnitude_scales": _scales(mapping),
        "depth_km": depth_km,
        "distances_km": _distances(mapping, notes),
        "distance": mapping.distance_kind or "epicentral",
        "latitude_deg": table.numbers(None),
        "longitude_deg": table.numbers(None),
    }


def _of_event(mapping: TableMapping, event: Event, notes: list[str]) -> dict[str, Any]:
    """The same fields from one event. The table's distances serve where the event gives none."""
    table = mapping.table
    named = _texts(table, mapping.column("event"))
    if (count := len(set(named[~_event_is_blank(named)]))) > 1:
        raise InputError(
            msg(
                "{table} has rows of {count} events, so it cannot be given one. Take the event "
                "away, or set its column of events to None.",
                table=table.name,
                count=count,
            )
        )
    columns = mapping.column("latitude"), mapping.column("longitude")
    has_distance = mapping.column("distance") is not None
    north = east = table.numbers(None)
    if None not in columns or not has_distance:
        north, east = table.positions(*columns)
    found = distances.to_sites(event, north, east)
    if has_distance:
        unplaced = np.isnan(found["epicentral"]).any()
        for kind, km in _distances(mapping, notes if unplaced else []).items():
            found[kind] = np.where(np.isnan(found[kind]), km, found[kind])
    return {
        "events": np.full(len(table), event.label, dtype=object),
        "event_ids": np.full(len(table), event.id or table.id, dtype=object),
        "magnitude": np.full(len(table), event.magnitude, dtype=float),
        "magnitude_scales": np.full(len(table), event.magnitude_scale, dtype=object),
        "depth_km": np.full(len(table), event.depth_km, dtype=float),
        "distances_km": found,
        "distance": "rupture" if event.fault else mapping.distance_kind or "epicentral",
        "latitude_deg": north,
        "longitude_deg": east,
    }


def _texts(table: Table, column: int | None) -> Texts:
    return np.full(len(table), "", dtype=object) if column is None else table.text(column)


def _within(values: Floats, least: float, most: float) -> Floats:
    return np.where((values >= least) & (values <= most), values, np.nan)


def _km(table: Table, column: int | None) -> Floats:
    if column is None:
        return table.numbers(None)
    heading = table.headings[column]
    if re.search(r"(?<![a-z])(mi|miles?|deg|degrees?)(?![a-z])|°", heading, re.I):
        raise InputError(msg("“{heading}” must be in km or m.", heading=heading))
    return table.numbers(column) / (1000 if table.unit(column) == "m" else 1)


def _names(mapping: TableMapping) -> Texts:
    names = _texts(mapping.table, mapping.column("name")).copy()
    for row in np.flatnonzero(names == ""):
        names[row] = f"#{row + 1}"
    return names


def _scales(mapping: TableMapping) -> Texts:
    """A column of scales counts unless the user has named one for all."""
    column = None if "magnitude.scale" in mapping.choices else mapping.table.find("magnitude_scale")
    known = {scale.lower(): scale for scale in SCALES if scale}
    usual = mapping.magnitude_scale
    return np.array(
        [known.get(cell.lower(), usual) for cell in _texts(mapping.table, column)], dtype=object
    )


def _distances(mapping: TableMapping, notes: list[str]) -> dict[DistanceKind, Floats]:
    """The chosen column, and the other kinds that the headings name."""
    table, chosen = mapping.table, mapping.column("distance")
    columns = {kind: table.find(kind) for kind in DISTANCE_NAMES}
    columns = {kind: column for kind, column in columns.items() if column != chosen}
    columns[mapping.distance_kind or "epicentral"] = chosen
    if mapping.distance_kind is None and chosen is not None:
        notes.append(
            msg(
                "“{heading}” does not say which distance it is, so it is taken as epicentral: say "
                "which under “Columns and units”.",
                heading=table.headings[chosen],
            )
        )
    return {kind: _km(table, column) for kind, column in columns.items() if column is not None}


def blank_events(mapping: TableMapping) -> int:
    """How many rows have nothing in the column of events."""
    column = mapping.column("event")
    return 0 if column is None else int(_event_is_blank(mapping.table.text(column)).sum())


def _event_is_blank(cells: Texts) -> Mask:
    return np.isin(cells, ["", "NA", "N/A", "#N/A", "nan", "-999", "-", "〃", "同上"])


def _events(
    mapping: TableMapping, magnitude: Floats, depth_km: Floats, notes: list[str]
) -> tuple[Texts, Texts]:
    """Each row's event and its label. A row that takes the event above takes its numbers too."""
    table, column = mapping.table, mapping.column("event")
    if column is None:
        notes.append(
            msg(
                "The table has no column of events, so rows of one magnitude and focal depth are "
                "taken as one event."
            )
        )
        pairs = zip(magnitude.tolist(), depth_km.tolist(), strict=True)
        ids = np.array(
            [f"M{m:g} {km:g} km".removesuffix(" nan km") for m, km in pairs], dtype=object
        )
        return ids, ids
    blank, answer = _event_is_blank(table.text(column)), mapping.choices.get("event.blank")
    if blank.any() and answer not in BLANK_EVENTS:
        raise InputError(
            plural(
                "{count} row has no event. Say what a blank means, under “Columns and units”.",
                "{count:,} rows have no event. Say what a blank means, under “Columns and units”.",
                int(blank.sum()),
            )
        )
    ids = np.where(blank, "", table.text(column))
    labels = _texts(table, table.find("event_name") if column == table.find("event") else None)
    if answer == "above" and blank.any():
        above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(table))))
        ids = ids[above]
        for numbers in (magnitude, depth_km):
            np.copyto(numbers, numbers[above], where=np.isnan(numbers))
        notes.append(msg("A row with no event is taken to be of the event above it."))
    if mixed := _of_several_magnitudes(ids, magnitude):
        notes.append(
            plural(
                "{count} event has rows of different magnitudes ({name}), and may be several.",
                "{count:,} events have rows of different magnitudes ({name} for one), and may each "
                "be several.",
                len(mixed),
                name=mixed[0],
            )
        )
    return ids, labels


def _of_several_magnitudes(event_ids: Texts, magnitude: Floats) -> list[str]:
    known = (event_ids != "") & ~np.isnan(magnitude)
    first: dict[str, float] = {}
    pairs = zip(event_ids[known], magnitude[known].tolist(), strict=True)
    return list(dict.fromkeys(one for one, m in pairs if first.setdefault(one, m) != m))


def _values(mapping: TableMapping, notes: list[str]) -> dict[IntensityMeasure, Floats]:
    table, values = mapping.table, dict[IntensityMeasure, Floats]()
    for measure in mapping.measures:
        columns = [one for one in mapping.value_columns(measure) if one.unit is not None]
        recorded: dict[int, Floats] = {}
        for one in columns:
            numbers = table.numbers(one.column) * value_units(measure)[one.unit or ""]
            if one.recorded and (numbers < 0).any():
                numbers = np.abs(numbers)
                notes.append(msg("The signs of the recorded components' peaks are dropped."))
            if one.recorded and one.measure.component == "other":
                recorded.setdefault(one.recorded, numbers)
            else:
                values.setdefault(one.measure, numbers)
        if len(recorded) == 2:
            values = means(measure, *recorded.values()) | values
            # Kawashima's larger SA is one component's at every period, which a table cannot tell.
            if measure.kind != "sa":
                values.setdefault(measure.of("larger"), np.maximum(recorded[1], recorded[2]))
        elif recorded:
            values.setdefault(measure, *recorded.values())
    if table.layout and "pga" in table.layout.units:
        notes.append(
            msg("Units that the headings omit are those of {layout}.", layout=table.layout.name)
        )
    return values


def _not_ground(table: Table) -> dict[str, Mask]:
    places = _texts(table, table.find("placement"))
    faults: dict[str, Mask] = {SYNTHETIC: _texts(table, table.find("origin")) == "synthetic"}
    for reason, words in _PLACES.items():
        faults[reason] = np.isin(
            places, [one for one in set(places) if re.search(words, one, re.I)]
        )
    column = table.find("sensor_depth")
    # A plain "Depth" may as well be the focal depth.
    if column is not None and re.search("sensor|設置", table.headings[column], re.I):
        deep = (table.numbers(column) > SURFACE_DEPTH_M) & (places != "ground")
        faults[NOT_GROUND["borehole"]] |= deep
    return faults
