"""The trigger map's tabs."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from core.errors import InputError
from core.geo.mercator import View
from core.model.message import joined, msg, plural
from core.provenance import with_facts
from core.trigger.geojson import geojson
from core.trigger.lines import INTENSITY_LEVELS, LINES, PGA_LEVELS, LimitLine, main_lines
from core.trigger.refit import Refit
from core.trigger.survey import Tally, TriggerList
from pages.trigger_map import epicentre, figures
from pages.ui import controls, mapview, show
from pages.ui.language import say

UNSAFE = msg("Yoshimi's lines are not safe limits for today's instruments.")
OWN_UNSAFE = msg("Refitted lines show how far past events reached, and are not safe limits either.")
_AT_LEAST = {"": "", "III": msg("III or more"), "IV": msg("IV or more"), "V": msg("V or more")}


class Notes(NamedTuple):
    """What could change a decision, and what else was assumed."""

    warnings: Sequence[str]
    assumed: Sequence[str]

    def exported(self, found: TriggerList) -> str:
        return joined([_warning(found), *self.warnings, *self.assumed, *found.expected_notes], " ")


def _who_is_inside(found: TriggerList) -> str:
    count = int((found.level != "").sum())
    said = {"magnitude": found.source.magnitude, "inside": count, "count": found.level.size}
    if not count:
        return msg("At M {magnitude:g}, none of {count:,} places lies inside a ring.", **said)
    return msg(
        "At M {magnitude:g}, {inside:,} of {count:,} places lie inside the rings; collect records "
        "first from {names}.",
        names=joined(found.stations.names[found.level != ""][:3]),
        **said,
    )


def _warning(found: TriggerList) -> str:
    return joined([UNSAFE, OWN_UNSAFE if "own-limit" in found.lines else ""], " ")


def _radius(line: LimitLine, magnitude: float, note: str) -> tuple[str, str, str]:
    km = show.significant(float(line.distance_km(magnitude)), "km")
    return msg("{ring}, out to", ring=line.name), km, note


def _radii(found: TriggerList) -> None:
    numbers = []
    for line in (*main_lines(found.lines).values(), LINES["liquefaction"]):
        inside = msg("{count:,} inside", count=found.inside(line).sum())
        numbers.append(_radius(line, found.source.magnitude, inside))
    show.numbers(*numbers)


def range_map(choice: epicentre.Epicentre, found: TriggerList, notes: Notes) -> None:
    source = found.source
    _radii(found)
    show.sentence(_who_is_inside(found))
    show.caveat(_warning(found))
    show.caveat(*notes.warnings, _cut(found.level.size))
    widest_km = max((ring.radius_km for ring in found.rings), default=100)
    fitted = View.around(source.latitude_deg, source.longitude_deg, widest_km)
    is_crowded = found.level.size > figures.MOST_STATIONS / 2
    base = mapview.base(epicentre.map_view(choice, fitted), is_crowded=is_crowded)
    figure = figures.range_map(base, found)
    mapview.draw(figure, epicentre.VIEW, epicentre.move)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.link(msg("Fit the rings"), "fit_screen", mapview.keep, epicentre.VIEW, fitted)
        content = partial(geojson, found, notes.exported(found))
        show.download(msg("Rings and stations as GeoJSON"), "trigger-range.geojson", content)
        st.caption(say("Click to move the epicentre, drag to pan, scroll to zoom."))
    show.small_print(*notes.assumed)


def _cut(count: int) -> str:
    if count <= figures.MOST_STATIONS:
        return ""
    return msg("Only the nearest {count:,} stations are drawn.", count=figures.MOST_STATIONS)


def collection_list(found: TriggerList, notes: Notes) -> None:
    _radii(found)
    lines = dict(found.lines) | {ring.slug: ring.line for ring in found.rings}
    options = {"all": msg("All {count:,} stations", count=found.level.size)} | {
        slug: msg("Inside “{ring}”: {count:,}", ring=line.name, count=found.inside(line).sum())
        for slug, line in lines.items()
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = controls.choice(
            "map.ring", msg("Ring"), options, label_visibility="collapsed", width=300
        )
        by_fault = msg("The nearest to the fault come first.")
        order = by_fault if found.source.fault else msg("The nearest to the epicentre come first.")
        show.sentence(order)
    show.caveat(_warning(found))
    show.caveat(*notes.warnings, *found.expected_notes)
    listed = found.columns(lines.get(chosen), notes.exported(found))
    is_own_record = listed["expected_pga_gal"] == listed["observed_pga_gal"]
    ends = zip(listed["expected_pga_low_gal"], listed["expected_pga_high_gal"], strict=True)
    shown = {
        msg("Rank"): listed["rank"],
        msg("Station"): listed["station"],
        msg("Level expected"): [name or msg("Outside") for name in listed["level_name"]],
        msg("To the fault (km)"): listed["rupture_km"],
        msg("Epicentral (km)"): listed["epicentral_km"],
        msg("Expected PGA (gal)"): np.where(
            is_own_record, np.nan, listed["expected_pga_gal"].round()
        ),
        msg("90 % range"): [f"{low:.0f}–{high:.0f}" if low < high else "" for low, high in ends],
        msg("Observed PGA (gal)"): listed["observed_pga_gal"],
        msg("Intensity possible"): [_AT_LEAST[level] for level in listed["intensity_level"]],
        msg("Liquefaction range"): listed["liquefaction_range"],
    }
    known: dict[str, Any] = {
        heading: cells
        for heading, cells in shown.items()
        if not (len(cells) and np.asarray(cells).dtype == float and np.isnan(cells).all())
    }
    name = "collection-list" if chosen == "all" else f"collection-list-{chosen}"
    show.table(known, name, export=listed, height=385, row_height=28)
    show.small_print(*notes.assumed)


def _share(tally: Tally) -> tuple[str, str, str]:
    return (
        msg("Held by “{ring}”", ring=tally.ring.line.name),
        f"{100 * tally.held / tally.reached:.0f} %",
        msg("{held:,} of {count:,} at its level", held=tally.held, count=tally.reached),
    )


def observed(found: TriggerList, notes: Notes) -> None:
    if not np.isfinite(found.pga_gal).any():
        raise InputError(
            msg(
                "There are no observations. Choose a loaded event as the earthquake, or upload a "
                "station list with peaks."
            )
        )
    if tallies := found.tallies:
        show.numbers(*map(_share, tallies[:4]))
    show.sentence(
        plural(
            "{count} station reached a level from outside its ring.",
            "{count:,} stations reached a level from outside its ring.",
            int(found.missed.sum()),
        )
    )
    show.caveat(*notes.warnings, _cut(int((found.pga_gal > 0).sum())))
    show.chart(figures.observed_peaks(found), "observed")
    shares = {
        "Ring": [tally.ring.line.name for tally in tallies],
        "Radius (km)": [tally.ring.radius_km for tally in tallies],
        "Stations at its level": [tally.reached for tally in tallies],
        "Inside": [tally.held for tally in tallies],
        "Share held (%)": [100 * tally.held / tally.reached for tally in tallies],
        "Outside": [joined(tally.outside) for tally in tallies],
        "notes": [joined([*notes.warnings, *notes.assumed], " ")] * len(tallies),
    }
    headings = msg("Ring"), msg("Radius (km)"), msg("Stations at its level"), msg("Inside")
    shown: dict[str, Any] = dict(zip(headings, shares.values(), strict=False))
    shown[msg("Outside")] = [show.names(tally.outside) for tally in tallies]
    show.table(shown, "rings-held", export=shares, row_height=28)
    show.small_print(*notes.assumed)


def lines_chart(found: TriggerList) -> None:
    _radii(found)
    show.sentence(msg("The range of triggering doubles with each unit of magnitude."))
    show.caption(
        msg(
            "Thin dotted parts lie outside Yoshimi's M 5 to 8. The 1983 law gives a mean "
            "distance, not a limit."
        )
    )
    show.chart(figures.limit_lines(LINES, found.source.magnitude), "lines")


def printed_tables() -> None:
    magnitudes = np.array([5, 6, 7, 8])
    show.sentence(msg("Yoshimi's limits of distance, rounded to 10 km as he prints them."))
    tables = {"acceleration": PGA_LEVELS, "intensity": INTENSITY_LEVELS}
    for column, (name, slugs) in zip(st.columns(2), tables.items(), strict=True):
        limits: dict[str, Any] = {"M": magnitudes}
        for line in (LINES[slug] for slug in slugs):
            heading = msg("{part} ({unit})", part=line.name, unit="km")
            limits[heading] = line.distance_km(magnitudes).round(-1)
        with column:
            show.table(limits, f"limits-{name}", row_height=28)
    straight = [line for line in LINES.values() if not line.from_1983_law]
    coefficients = {
        "log Δ = aM + b": [line.name for line in straight],
        msg("Source"): [line.source for line in straight],
        "a": [f"{line.a:g}" for line in straight],
        "b": [f"{line.b:g}" for line in straight],
    }
    show.table(coefficients, "lines", row_height=28)


def _equation(line: LimitLine) -> str:
    return f"log Δ = {line.a:.3f} M {'−' if line.b < 0 else '+'} {abs(line.b):.3f}"


def refitted(refit: Refit, basis: str, magnitude: float) -> None:
    alike = min(
        PGA_LEVELS, key=lambda slug: abs((LINES[slug].pga_gal or 0) - (refit.limit.pga_gal or 0))
    )
    drawn = {alike: LINES[alike], **refit.lines}
    show.numbers(*(_radius(line, magnitude, _equation(line)) for line in drawn.values()))
    show.caveat(*refit.notes)
    show.chart(figures.limit_lines(drawn, magnitude, refit), "refit")
    show.small_print(basis)
    farthest = {
        "event": refit.events,
        "magnitude": refit.magnitudes,
        "epicentral_km": refit.farthest_km,
        "threshold_gal": np.full(len(refit.events), refit.limit.pga_gal),
        "simulated": refit.simulated,
    }
    farthest = with_facts(farthest, {"notes": joined([basis, *refit.notes], " ")})
    show.download_table(msg("Download each event's farthest station"), "farthest", lambda: farthest)
