"""The views of Hoshiya's model: the mean spectrum, its records, and how alike the waves are."""

import math
from dataclasses import replace
from statistics import fmean

import streamlit as st

from core.model.message import joined, msg, plural
from core.processing.series import integrate, peak
from core.provenance import with_facts
from core.synthesis import likeness, paper, pool, selection, spectrum
from core.synthesis.hoshiya import HoshiyaModel
from core.synthesis.likeness import Character
from core.synthesis.suite import Suite
from pages.pickers import library
from pages.pickers.suite.choice import SuiteChoice, make
from pages.server.cache import cached
from pages.synthetic import delivery, figures
from pages.synthetic.delivery import Number
from pages.ui import controls, show

_SHOWN_HZ = 15.0
_GROUP_WAVES = 20
_BUILDING_LEVELS = {25.0: msg("a building's Level 1"), 50.0: msg("a building's Level 2")}


def _highest_hz(model: HoshiyaModel) -> float:
    return min(_SHOWN_HZ, model.design.band_hz[1], 0.5 / model.design.dt_s)


def _peak_frequency(found: spectrum.PhysicalSpectrum) -> str:
    return show.significant(found.peak_frequency_hz, "Hz", 2)


def _averaged(model: HoshiyaModel) -> Number:
    records = model.pool.records
    simulated = sum(record.origin != "recorded" for record in records)
    note = msg(
        "{simulated:,} of {count:,} records simulated", simulated=simulated, count=len(records)
    )
    return msg("Components averaged"), f"{model.average.kept.size:,}", note if simulated else ""


def _characters(suite: Suite, model: HoshiyaModel) -> tuple[Character, Character]:
    """Of the records, and of the waves that were made from them."""
    with show.progress(msg("Averaging the records")) as update:
        watched = replace(model.pool, on_progress=update)
        recorded = cached(likeness.of_records, watched, model.design.duration_s)
    return recorded, cached(likeness.of_waves, suite.rows_gal(), model.design.dt_s)


def overview(suite: Suite) -> None:
    (model,) = suite.models()
    pgv_cm_s = fmean(peak(integrate(motion.acc_gal, motion.dt_s)) for motion in suite.motions)
    velocity = show.significant(pgv_cm_s, "cm/s")
    delivery.introduce(
        suite,
        (msg("Peak velocity"), velocity, _BUILDING_LEVELS.get(round(pgv_cm_s, 6), "")),
        delivery.peak_number(suite),
        _averaged(model),
        delivery.length_number(suite),
        sentence=_finding(suite, model, velocity),
    )
    show.chart(
        figures.overview(model.average.spectrum, _highest_hz(model), suite.motions), "overview"
    )


def _finding(suite: Suite, model: HoshiyaModel, velocity: str) -> str:
    records = model.pool.records
    origin = plural("{count} record", "{count:,} records", len(records))
    known_km = [km for km in map(selection.distance_km, records) if km is not None]
    if len(known_km) == len(records):
        farthest_km = math.ceil(max(known_km))
        origin = msg("{records} within {km} km of an earthquake", records=origin, km=farthest_km)
    made = plural(
        "{count} new wave, with a peak velocity of {velocity}, made to shake like {origin}.",
        "{count} new waves, with a peak velocity of {velocity}, made to shake like {origin}.",
        len(suite.motions),
        velocity=velocity,
        origin=origin,
    )
    if pulse := suite.motions[0].source.pulse:
        return joined(
            [made, msg("A pulse of {period:.2g} s is added.", period=pulse.period_s)], " "
        )
    return made


def response(suite: Suite) -> None:
    (model,) = suite.models()
    recorded, synthetic = _characters(suite, model)
    ratio = f"{likeness.median_ratio(synthetic, recorded):.2f}"
    delivery.introduce(
        suite,
        (msg("Waves' response over the records'"), ratio, msg("at unit peak, 0.1 to 3 s")),
        _averaged(model),
        delivery.length_number(suite),
    )
    show.chart(figures.compared(recorded, synthetic), "response")
    columns = {
        "period_s": recorded.spectra.x,
        "records_mean": recorded.spectra.mean,
        "waves_mean": synthetic.spectra.mean,
        "waves_sd": synthetic.spectra.deviation,
    }
    facts = {"quantity": "5 % SA over the series' own peak", "settings": suite.summary()}
    show.download_table(
        msg("Download the spectra"), "suite-spectra", lambda: with_facts(columns, facts)
    )


def check(suite: Suite) -> None:
    (model,) = suite.models()
    mean, own = model.average.spectrum, cached(model.design.spectrum_of, suite.rows_gal())
    delivery.introduce(
        suite,
        (msg("The records are strongest at"), _peak_frequency(mean), ""),
        (msg("The waves are strongest at"), _peak_frequency(own), ""),
    )
    both: dict[str, spectrum.PhysicalSpectrum] = {
        msg("The records' mean"): mean,
        msg("The waves' mean"): own,
    }
    show.chart(figures.side_by_side(both, _highest_hz(model), {}), "check")


def groups(chosen: SuiteChoice, model: HoshiyaModel) -> None:
    means, numbers = {}, []
    settings = chosen.design | {"count": _GROUP_WAVES, "duration_s": model.design.duration_s}
    left_out: list[str] = []
    responses: dict[str, tuple[Character, Character]] = {}
    for name, records in chosen.by_depth.items():
        if not records:
            left_out.append(msg("{group}: no near record is in this group.", group=name))
            continue
        suite = make(records, pga_gal=1, **settings)
        (of_group,) = suite.models()
        average = of_group.average
        means[name], responses[name] = average.spectrum, _characters(suite, of_group)
        left_out += of_group.summary.left_out[:3]
        note = msg("strongest frequency of {count:,} components", count=average.kept.size)
        numbers.append((name, _peak_frequency(average.spectrum), note))
    if not means:
        show.caveat(*left_out)
        return
    show.numbers(*numbers)
    show.sentence(
        msg(
            "Hoshiya found shallow events richer in high frequencies, and deep ones "
            "narrow-band at 1 to 2 Hz."
        )
    )
    show.caveat(*left_out)
    show.chart(figures.side_by_side(means, _highest_hz(model), responses), "groups")
    used = [record for records in chosen.by_depth.values() for record in records]
    show.caption(joined([selection.distance_note(used), library.describe_set(used)], " "))


def each(model: HoshiyaModel) -> None:
    parts = [
        (place, row, label)
        for place, labels in enumerate(model.summary.usable.values())
        for row, label in enumerate(labels)
    ]
    records, design = model.pool.records, model.design
    names = {
        str(number): msg("{name}, {component}", name=records[place].title, component=label)
        for number, (place, _, label) in enumerate(parts, 1)
    }
    with st.sidebar:
        number = controls.choice("syn.each", msg("Component shown"), names)
    place, row, _ = parts[int(number) - 1]
    recipe = model.pool.recipes[place]
    part = cached(pool.corrected_excerpts, records[place], recipe, design.duration_s)[row]
    own = cached(spectrum.physical_spectrum, part.acc_gal, part.dt_s, design.window_s)
    show.numbers(
        (msg("Strongest at"), _peak_frequency(own), ""),
        (
            msg("Energy kept"),
            f"{100 * part.kept:.0f} %",
            msg("in {length:g} s", length=design.duration_s),
        ),
    )
    show.sentence(names[number])
    show.chart(figures.one_record(part, own, _highest_hz(model)), "each")


def printed() -> None:
    show.sentence(
        msg("Hoshiya averaged these 21 components. The records themselves are not available.")
    )
    columns = dict(zip(paper.COLUMNS, zip(*paper.RECORDS, strict=True), strict=True))
    show.table(columns, "hoshiya-table-1", height=420, row_height=28)
    show.caption(msg("Lg and Tr are along and across a bridge."))
