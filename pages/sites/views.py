"""The map with the first to inspect beside it, and the whole inspection list."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from core.errors import InputError
from core.geo import geojson
from core.geo.mercator import View
from core.model.measure import HORIZONTALS, IntensityMeasure
from core.model.message import joined, msg
from core.model.sites import Sites
from core.processing import intensity
from core.site.estimate import Estimate, ShakingField
from core.site.facilities import MEASURES, Facilities
from core.site.inspection import Inspection, inspect, measures_needed
from pages.server import measured
from pages.server.cache import cached
from pages.sites import figures, inputs
from pages.sites.inputs import KIND_NAMES, VIEW, Shaking
from pages.state import view
from pages.ui import mapview, show
from pages.ui.charts.shaking import MAP_HEIGHT, covering

_NO_SITES = msg("Upload a list of your sites, or click the map to add one.")
_CHANCE = msg("Chance exceeded (%)")
_ROWS_IN_VIEW, _MOST_ROWS, _STRONG_STATIONS = 12, 2000, 10
_LEAST_HEIGHT_DEG = 1.0


def _fields(shaking: Shaking, facilities: Facilities, kinds: Sequence[str]) -> list[ShakingField]:
    """The fields of the first measure, of those that the design levels need, and of `kinds`."""
    available = shaking.measures
    needed = measures_needed(facilities, available, [*set(facilities.design_kinds), *kinds])
    return [shaking.field(measure) for measure in dict.fromkeys([available[0], *needed])]


def _value_words(measure: IntensityMeasure, value: float) -> str:
    if measure.is_amplitude:
        return show.significant(float(f"{value:.2g}"), measure.unit, 2)
    return intensity.class_words(intensity.jma_class(value))


def _rounded(estimate: Estimate, rows: Any) -> tuple[Any, list[str]]:
    """The medians and their ranges, with no more figures than they deserve."""
    values = np.array([estimate.median, estimate.low, estimate.high])[:, rows]
    if estimate.measure.is_amplitude:
        values = np.array([float(f"{value:.2g}") for value in values.ravel()]).reshape(3, -1)
    style = ",g" if estimate.measure.is_amplitude else ".1f"
    ranges = ["" if low != low else f"{low:{style}}–{high:{style}}" for low, high in values[1:].T]
    return values[0] if estimate.measure.is_amplitude else values[0].round(1), ranges


def _lead(shaking: Shaking, found: Inspection) -> str:
    judged, exceeded = int((~np.isnan(found.chance)).sum()), int(found.probably_exceeded.sum())
    first, leading = found.order[0], found.leading
    names = joined(found.sites.names[found.order[: min(max(exceeded, 1), 3)]])
    said = {"count": exceeded, "total": judged, "names": names}
    if judged and shaking.stations is None:
        return msg(
            "In this scenario, {count:,} of {total:,} would probably exceed their design level; "
            "the most at risk: {names}.",
            **said,
        )
    if judged:
        return msg(
            "{count:,} of {total:,} probably exceeded their design level; start with {names}.",
            **said,
        )
    if np.isnan(leading.centre[first]):
        return msg("No site has an estimate.")
    return msg(
        "The strongest estimate is at {name}: {value} (90 % range {range}).",
        name=found.sites.names[first],
        value=_value_words(leading.measure, leading.median[first]),
        range=_rounded(leading, [first])[1][0],
    )


def _headline(shaking: Shaking, found: Inspection, field: ShakingField) -> None:
    count, judged = len(found.sites), int((~np.isnan(found.chance)).sum())
    invented = msg("invented for the demo") if found.sites.simulated.any() else ""
    numbers = [shaking.heading, (msg("Sites"), f"{count:,}", invented)]
    if judged:
        note = msg("of {count:,} with a design level", count=judged)
        numbers.append((msg("Probably over design"), f"{found.probably_exceeded.sum():,}", note))
    if shaking.stations is not None:
        simulated = msg("simulated") if field.stations.simulated.any() else ""
        numbers.append((msg("Stations used"), f"{len(field.stations):,}", simulated))
    show.numbers(*numbers)
    show.sentence(_lead(shaking, found) if count else _NO_SITES)


def _warnings(found: Inspection, fields: Sequence[ShakingField]) -> list[str]:
    return [*dict.fromkeys(text for field in fields for text in field.warnings), *found.warnings]


def _notes(shaking: Shaking, fields: Sequence[ShakingField]) -> list[str]:
    parts = [field.measure.component for field in fields if field.measure.is_amplitude]
    component = (
        msg("Amplitudes are of the {component}.", component=HORIZONTALS[parts[0]]) if parts else ""
    )
    return [
        msg("The chance that a design level was exceeded is not a chance of damage."),
        component,
        *fields[0].notes,
        *([shaking.stations.remark, *shaking.stations.notes] if shaking.stations else ()),
    ]


def _downloads(shaking: Shaking, facilities: Facilities) -> None:
    """With every measure, which is worked out only if a file is asked for."""
    unfinished = measured.caveat()

    def columns() -> dict[str, Any]:
        fields = _fields(shaking, facilities, list(MEASURES))
        found = cached(inspect, facilities, fields)
        notes = [unfinished, *_warnings(found, fields), *_notes(shaking, fields)]
        return found.columns(shaking.event, joined(notes, " "))

    with st.container(horizontal=True):
        show.download_table(msg("Inspection list as CSV"), "inspection-list", columns)
        show.download(
            msg("Inspection list as GeoJSON"),
            "inspection-list.geojson",
            lambda: geojson.collection(geojson.points(columns())),
            mime="application/geo+json",
        )


def _first_columns(found: Inspection) -> tuple[Any, dict[str, Any]]:
    rows = found.order[:_MOST_ROWS]
    columns = {"#": np.arange(1, rows.size + 1), msg("Name"): found.sites.names[rows]}
    if not np.isnan(found.chance).all():
        chance = found.chance[rows]
        # Only a station's own record is certain.
        columns[_CHANCE] = np.where(
            chance % 1 == 0, 100 * chance, (100 * chance).clip(0, 99)
        ).round()
    return rows, columns


def _cut(found: Inspection) -> str:
    words = msg(
        "The first {count:,} sites are shown, and the downloads have all.", count=_MOST_ROWS
    )
    return words if len(found.sites) > _MOST_ROWS else ""


def _opening_view(field: ShakingField, sites: Sites) -> View:
    """On the sites, the source, and the strongest stations, which come first."""
    strong = field.stations.take(np.arange(len(field.stations))[:_STRONG_STATIONS])
    north = np.r_[sites.latitude_deg, strong.latitude_deg]
    whole = covering(field.event, north, np.r_[sites.longitude_deg, strong.longitude_deg])
    assert whole  # a field's event has an epicentre or a fault
    return replace(whole, height_deg=max(whole.height_deg, _LEAST_HEIGHT_DEG))


def overview(shaking: Shaking, facilities: Facilities, measure: IntensityMeasure) -> None:
    fields, field = _fields(shaking, facilities, []), shaking.field(measure)
    found = cached(inspect, facilities, fields)
    _headline(shaking, found, field)
    show.caveat(*_warnings(found, [field]), _cut(found))
    rows, columns = _first_columns(found)
    ranked = found.sites.take(rows)
    estimate = field.at(ranked)
    name = measure.label if measure.is_amplitude else msg("Intensity")
    columns[name], columns[msg("90 % range")] = _rounded(estimate, slice(None))
    left, right = mapview.beside_table() if rows.size else (st.container(), None)
    with left:
        whole = _opening_view(field, ranked.take(~np.isnan(estimate.centre)))
        shown = mapview.stored(VIEW) or whole
        chart = mapview.base(shown, is_beside_table=rows.size > 0, height=MAP_HEIGHT)
        figure = figures.sites_map(chart, field, ranked, found.probably_exceeded[rows], name)
        mapview.draw(figure, VIEW, inputs.add_site)
    if right:
        with right:
            height = MAP_HEIGHT if rows.size > _ROWS_IN_VIEW else "content"
            show.table(columns, None, height=height)
        _downloads(shaking, facilities)
    if view.get(VIEW):
        with st.sidebar:
            show.link(msg("Fit the map"), "fit_screen", view.put, VIEW, None)
    fading = msg("The shading is for Vs30 300 m/s, and fades where it is little more than the law.")
    show.small_print(fading, *_notes(shaking, [field, *fields]))


def inspection_list(shaking: Shaking, facilities: Facilities) -> None:
    if not len(facilities.sites):
        raise InputError(_NO_SITES)
    fields = _fields(shaking, facilities, list(MEASURES))
    found = cached(inspect, facilities, fields)
    _headline(shaking, found, fields[0])
    show.caveat(*_warnings(found, fields[:1]), _cut(found))
    rows, columns = _first_columns(found)
    if not np.isnan(facilities.design).all():
        levels = zip(facilities.design_kinds[rows], facilities.design[rows], strict=True)
        columns[msg("Design value")] = [
            kind and joined([KIND_NAMES[kind], f"{level:,.4g}", MEASURES[kind].unit], " ")
            for kind, level in levels
        ]
    for kind, estimate in found.estimates.items():
        label = msg("SA at its period (gal)") if kind == "sa" else estimate.measure.label
        ranges = msg("{name}, 90 % range", name=KIND_NAMES[kind])
        columns[label], columns[ranges] = _rounded(estimate, rows)
    columns[msg("To the fault (km)") if shaking.event.fault else msg("Epicentral (km)")] = (
        found.sites.km(found.sites.distance)[rows].round(1)
    )
    if len(fields[0].stations):
        recorded = msg("Its {measure}", measure=fields[0].measure.label)
        headings = msg("Nearest station"), msg("To it (km)"), recorded
        columns |= {
            k: cells[rows] for k, cells in zip(headings, found.nearest.values(), strict=True)
        }
    columns |= {k: cells[rows] for k, cells in facilities.others.items() if k not in columns}
    show.table(columns, None, height=420 if rows.size > _ROWS_IN_VIEW else "content", row_height=28)
    _downloads(shaking, facilities)
    show.small_print(*_notes(shaking, fields))
