"""A user's table of measures, or list of stations, as sites."""

import re
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..io import headings
from ..io.tables import Table
from ..model.distances import DISTANCE_NAMES, DistanceKind
from ..model.event import SCALES, Event
from ..model.measure import IntensityMeasure
from ..model.message import msg, plural
from ..model.sites import Mask, Sites, Texts, distinct_labels
from ..model.station import SURFACE_DEPTH_M, VS30_RANGE_M_S
from ..processing.series import Floats
from ..project.identity import stray_fault_note
from .mapping import BLANK_CELLS, TableMapping, value_units
from .observations import NOT_GROUND, SYNTHETIC, means

BLANK_EVENTS = {"above": msg("The event of the row above"), "out": msg("Unknown: leave them out")}
_PLACES = {
    NOT_GROUND["borehole"]: "borehole|downhole|地中",
    NOT_GROUND["structure"]: "structure|roof|crest|構造物|屋上|天端",
    msg("a felt report in place of a sensor"): "macroseismic",
}


def from_table(mapping: TableMapping, event: Event | None = None) -> Sites:
    """Every row on the ground, with its earthquake: `event`, or else that of its own columns."""
    notes = list[str]()
    sites = _listed(mapping, notes)
    sites = _of_event(sites, mapping, event, notes) if event else _of_columns(sites, mapping, notes)
    unused = _not_ground(mapping.table) | {msg("no event"): sites.event_ids == ""}
    return replace(sites, notes=tuple(dict.fromkeys(filter(None, notes)))).without(unused)


def from_list(mapping: TableMapping) -> Sites:
    """The same rows with their positions, and with no earthquake."""
    sites = _placed(_listed(mapping, []), mapping, needed=False)
    return sites.without(_not_ground(mapping.table))


def _listed(mapping: TableMapping, notes: list[str]) -> Sites:
    table = mapping.table
    return Sites.named(
        names_or_numbers(table.text(mapping.column("name"))),
        vs30_m_s=_within(table.numbers(mapping.column("vs30")), *VS30_RANGE_M_S),
        simulated=np.isin(table.text(table.find("origin")), ["simulated", "synthetic"]),
        usable_from_s=table.numbers(table.find("usable_from")),
        usable_to_s=np.fmin(
            table.numbers(table.find("usable_to")),
            1 / _within(table.numbers(table.find("usable_frequency")), 1e-6, 100),
        ),
        values=_values(mapping, notes),
        remark=_remark(table),
    )


def _placed(sites: Sites, mapping: TableMapping, *, needed: bool) -> Sites:
    columns = mapping.column("latitude"), mapping.column("longitude")
    if None in columns and not needed:
        return sites
    north, east = mapping.table.positions(*columns)
    return replace(sites, latitude_deg=north, longitude_deg=east)


def _remark(table: Table) -> str:
    if table.layout and table.layout.is_pseudo:
        return msg(
            "The data are from {table}, whose spectra are taken as in {layout}: "
            "pseudo-acceleration in g, which stands in for SA.",
            table=table.name,
            layout=table.layout.name,
        )
    spectral = (
        table.headings[held.column] for held in table.measure_columns if held.measure.kind == "sa"
    )
    if any("psa" in heading.lower() for heading in spectral):
        return msg(
            "The data are from {table}, whose pseudo-acceleration is taken as SA.", table=table.name
        )
    return msg("The data are from {table}.", table=table.name)


def _of_columns(sites: Sites, mapping: TableMapping, notes: list[str]) -> Sites:
    """With each row's earthquake and distances from the table itself."""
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
    return replace(
        sites,
        events=distinct_labels(event_ids, labels),
        event_ids=event_ids,
        magnitude=magnitude,
        magnitude_scales=_scales(mapping),
        mw=_within(table.numbers(_mw_column(mapping)), -3, 10),
        depth_km=depth_km,
        distances_km=_distances(mapping),
        distance=mapping.distance_kind or "epicentral",
    )


def _mw_column(mapping: TableMapping) -> int | None:
    """A column of Mw beside the chosen one of another scale."""
    if mapping.magnitude_scale == "Mw":
        return None
    return next(
        (
            column
            for column, heading in enumerate(mapping.table.headings)
            if headings.find([headings.key(heading)], "magnitude") is not None
            and headings.magnitude_scale(heading) == "Mw"
            and column != mapping.column("magnitude")
        ),
        None,
    )


def _of_event(sites: Sites, mapping: TableMapping, event: Event, notes: list[str]) -> Sites:
    """With one earthquake. The table's distances serve where positions give none."""
    if (count := mapping.event_count) > 1:
        raise InputError(
            msg(
                "{table} has rows of {count} events, so it cannot be given one. Take the event "
                "away, or set its column of events to None.",
                table=mapping.table.name,
                count=count,
            )
        )
    has_distance = mapping.column("distance") is not None
    sites = _placed(sites, mapping, needed=not has_distance)
    sites = sites.of_event(replace(event, id=event.id or mapping.table.id))
    notes.append(stray_fault_note(event.fault, event))
    is_needed = np.isnan(sites.km("epicentral")).all()
    if not has_distance or not (mapping.distance_kind or is_needed):
        return sites
    known = {
        kind: np.where(np.isnan(sites.km(kind)), km, sites.km(kind))
        for kind, km in _distances(mapping).items()
    }
    distance = sites.distance if event.fault else mapping.distance_kind or "epicentral"
    return replace(sites, distances_km={**sites.distances_km, **known}, distance=distance)


def _within(values: Floats, least: float, most: float) -> Floats:
    return np.where((values >= least) & (values <= most), values, np.nan)


def _km(table: Table, column: int | None) -> Floats:
    if column is None:
        return table.numbers(None)
    heading = table.headings[column]
    if re.search(r"(?<![a-z])(mi|miles?|deg|degrees?)(?![a-z])|°", heading, re.I):
        raise InputError(msg("“{heading}” must be in km or m.", heading=heading))
    return table.numbers(column) / (1000 if table.unit(column) == "m" else 1)


def names_or_numbers(cells: Texts) -> Texts:
    """A row with no name is called by its number, as "#3"."""
    return np.array([name or f"#{row}" for row, name in enumerate(cells, 1)], dtype=object)


def _scales(mapping: TableMapping) -> Texts:
    """A column of scales counts unless the user has named one for all."""
    column = None if "magnitude.scale" in mapping.choices else mapping.table.find("magnitude_scale")
    known = {scale.lower(): scale for scale in SCALES if scale}
    usual = mapping.magnitude_scale
    return np.array(
        [known.get(cell.lower(), usual) for cell in mapping.table.text(column)], dtype=object
    )


def _distances(mapping: TableMapping) -> dict[DistanceKind, Floats]:
    """The chosen column, and the other kinds that the headings name."""
    table, chosen, own_kind = mapping.table, mapping.column("distance"), mapping.distance_kind
    if own_kind is None:
        raise InputError(
            msg(
                "Which distance is “{heading}”? Say so under “Columns and units”, or head it Repi, "
                "Rhyp, Rrup or Rjb.",
                heading=table.headings[chosen or 0],
            )
        )
    columns = {kind: table.find(kind) for kind in DISTANCE_NAMES}
    columns = {kind: column for kind, column in columns.items() if column != chosen}
    columns[own_kind] = chosen
    return {kind: _km(table, column) for kind, column in columns.items() if column is not None}


def blank_events(mapping: TableMapping) -> int:
    """How many rows have nothing in the column of events."""
    column = mapping.column("event")
    return 0 if column is None else int(np.isin(mapping.table.text(column), BLANK_CELLS).sum())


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
    blank, answer = np.isin(table.text(column), BLANK_CELLS), mapping.choices.get("event.blank")
    if blank.any() and answer not in BLANK_EVENTS:
        raise InputError(
            plural(
                "{count} row has no event. Say what a blank means, under “Columns and units”.",
                "{count:,} rows have no event. Say what a blank means, under “Columns and units”.",
                int(blank.sum()),
            )
        )
    ids = np.where(blank, "", table.text(column))
    labels = table.text(table.find("event_name") if column == table.find("event") else None)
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
    return list(dict.fromkeys(event for event, m in pairs if first.setdefault(event, m) != m))


def _values(mapping: TableMapping, notes: list[str]) -> dict[IntensityMeasure, Floats]:
    table, values = mapping.table, dict[IntensityMeasure, Floats]()
    for measure in mapping.measures:
        columns = [held for held in mapping.value_columns(measure) if held.unit is not None]
        recorded: dict[int, Floats] = {}
        for held in columns:
            numbers = table.numbers(held.column) * value_units(measure)[held.unit or ""]
            if held.recorded and (numbers < 0).any():
                numbers = np.abs(numbers)
                notes.append(msg("The signs of the recorded components' peaks are dropped."))
            if held.recorded and held.measure.component == "other":
                recorded.setdefault(held.recorded, numbers)
            else:
                values.setdefault(held.measure, numbers)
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
    places = table.text(table.find("placement"))
    reasons: dict[str, Mask] = {SYNTHETIC: table.text(table.find("origin")) == "synthetic"}
    for reason, words in _PLACES.items():
        reasons[reason] = np.isin(
            places, [place for place in set(places) if re.search(words, place, re.I)]
        )
    column = table.find("sensor_depth")
    # A plain "Depth" may as well be the focal depth.
    if column is not None and re.search("sensor|設置", table.headings[column], re.I):
        deep = (table.numbers(column) > SURFACE_DEPTH_M) & (places != "ground")
        reasons[NOT_GROUND["borehole"]] |= deep
    return reasons
