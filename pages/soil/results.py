"""What the column does to one motion: against depth, time, period and frequency."""

from typing import Any

import numpy as np

from core.measures.comparison import PERIODS_S
from core.model.message import joined, msg
from core.processing.series import Floats, peak
from core.processing.spectra import response_spectra
from core.provenance import with_facts
from core.site import site_ratios
from core.site.soil import MOST_STRAIN
from core.site.soil_suite import component_names
from core.site.soil_waves import SURFACE, Place, SoilColumn
from pages.pickers import library
from pages.server.cache import cached
from pages.soil import figures, profiles
from pages.soil.inputs import SoilRun
from pages.ui import show
from pages.ui.suite_files import offer_downloads


def draw(view: str, run: SoilRun) -> None:
    analysis, response = run.analysis, run.response
    if response.failure:
        advice = msg("This is no result to design with: it needs a nonlinear analysis.")
        show.numbers(_strain_number(run), profiles.ground_number(analysis.profile))
        show.caveat(response.failure, advice)
        show.chart(figures.column(analysis, response), "column")
        return
    _headline(run)
    cautions = [*run.doubts, *analysis.cautions([response])]
    show.caveat(*cautions)
    draw_chart = {"column": _column, "transfer": _transfer, "waves": _waves, "spectra": _spectra}
    columns = draw_chart[view](run)
    name = component_names(run.suite)[run.index]
    show.caption(joined([msg("{name}.", name=name), analysis.description], " "))
    with show.guard():
        offer_downloads(analysis.delivered(run.suite, run.responses, run.doubts))
    about = {"input": name, "analysis": analysis.description, "notes": joined(cautions, " ")}
    show.download_table(
        msg("Download the chart's values"), f"soil-{view}", lambda: with_facts(columns, about)
    )
    origin = run.motion.source.history if run.record else (run.suite.summary(),)
    show.small_print(joined(origin, msg("; ")), *run.suite.warnings())


def _strain_number(run: SoilRun) -> tuple[str, str, str]:
    strains = run.response.max_strain
    value = (
        "> 1 %" if strains.max() > MOST_STRAIN else show.significant(100 * strains.max(), "%", 2)
    )
    return msg("Largest strain"), value, msg("in layer {number}", number=strains.argmax() + 1)


def _headline(run: SoilRun) -> None:
    analysis, strained = run.analysis, run.response.column
    before, after = peak(run.input_gal), peak(run.output_gal)
    show.numbers(
        (msg("Peak in"), show.significant(before, "gal"), analysis.given.label),
        (msg("Peak out"), show.significant(after, "gal"), analysis.wanted.label),
        _strain_number(run),
        profiles.ground_number(analysis.profile),
    )
    below = max(analysis.given, analysis.wanted, key=lambda place: place.depth_m)
    if below.depth_m < analysis.profile.depth_m:
        below = Place(analysis.profile.depth_m, "outcrop")
    if analysis.given.depth_m < analysis.wanted.depth_m:
        before, after = after, before  # the soil acts upwards, whichever way it was computed
    said = {
        "before": show.significant(before),
        "after": show.significant(after),
        "small": SoilColumn.strained(strained.profile).period_s(below),
        "strained": strained.period_s(below),
    }
    raises = msg(
        "The soil raises the peak from {before} to {after} gal, and the shaking moves its period "
        "from {small:.2f} to {strained:.2f} s.",
        **said,
    )
    lowers = msg(
        "The soil lowers the peak from {before} to {after} gal, and the shaking moves its period "
        "from {small:.2f} to {strained:.2f} s.",
        **said,
    )
    show.sentence(raises if after >= before else lowers)


def _column(run: SoilRun) -> dict[str, Any]:
    response = run.response
    show.chart(figures.column(run.analysis, response), "column")
    return {
        "top_m": response.depths_m,
        "small_strain_vs_m_s": SoilColumn.strained(response.column.profile).vs_m_s,
        "strained_vs_m_s": response.column.vs_m_s,
        "modulus_ratio": response.column.modulus_ratios,
        "damping": response.column.dampings,
        "max_strain": np.append(response.slice_strains, np.nan),
        "max_acc_within_gal": response.max_acc_gal,
        "max_displacement_from_base_cm": response.max_displacement_cm,
    }


def _transfer(run: SoilRun) -> dict[str, Any]:
    strained, places = run.response.column, (run.analysis.given, run.analysis.wanted)
    hz, small = SoilColumn.strained(strained.profile).amplification(*places)
    _, large = strained.amplification(*places)
    is_cut = hz > (run.response.cut_hz(places[1].depth_m) or np.inf)
    small[is_cut] = large[is_cut] = np.nan
    show.chart(figures.transfer(run.analysis, hz, small, large), "transfer")
    return {"frequency_hz": hz, "small_strain": small, "strained": large}


def _motions(run: SoilRun) -> dict[str, Floats]:
    """The input, the output and any record of it, with a sentence, on the output's times."""
    output_gal = run.output_gal
    input_gal = np.pad(run.input_gal, (0, output_gal.size - run.input_gal.size))
    found = {"in": input_gal, "out": output_gal}
    is_unscaled = run.motion.fitted.factors[0] == 1
    if not (run.record and is_unscaled and run.analysis.wanted == SURFACE):
        return found
    if surface := site_ratios.surface_above(run.record, library.records().values()):
        library.cite(surface)
        below, above = library.corrected(run.record), library.corrected(surface)
        found["recorded"] = site_ratios.on_the_axes_of(below, above, output_gal.size)[run.index]
        recorded = show.significant(peak(found["recorded"]))
        show.sentence(msg("The sensor at the surface recorded {peak} gal.", peak=recorded))
    return found


def _waves(run: SoilRun) -> dict[str, Any]:
    motions = _motions(run)
    times_s = np.arange(motions["out"].size, dtype=float) * run.motion.dt_s
    show.chart(figures.waves(run.analysis, times_s, motions), "waves")
    return {"time_s": times_s} | {f"{name}_gal": values for name, values in motions.items()}


def _spectra(run: SoilRun) -> dict[str, Any]:
    spectra = {
        name: cached(response_spectra, values, run.motion.dt_s, PERIODS_S)
        for name, values in _motions(run).items()
    }
    show.chart(figures.spectra(run.analysis, PERIODS_S, spectra), "spectra")
    return {"period_s": PERIODS_S} | {f"sa_{name}_gal": values for name, values in spectra.items()}
