"""From records to a suite: take or synthesise the source motions, and bring them to a target."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..correction.recipe import Recipe, as_recipe
from ..design_spectra import DESIGN_SPECTRA, Target, design_target
from ..errors import InputError
from ..model.making import as_records
from ..model.message import SEMICOLON, listed, msg
from ..model.record import Record
from ..processing.arguments import check_choice, check_number
from ..processing.series import as_series
from . import misfit, sources
from .design import PAPER_DESIGN, Design, HoshiyaModel
from .fitting import PeakTarget, ScalingTarget, SpectrumTarget
from .matching import target_of
from .motion import InputMotion
from .pool import LONGEST_S, Pool, summarise
from .sources import SourceMotion
from .spectrum import NORMALISATIONS, PAPER_WINDOW_S
from .suite import Suite
from .waves import check_size

COMPONENTS = {
    "single": msg("Single components"),
    "each": msg("Pairs, each to the target"),
    "rotd100": msg("Pairs, worst direction (RotD100)"),
}
MOST_MOTIONS = 100
_RECORDS_IN_HISTORY = 60

# Called as `cache(function, *args)`.
Cache: TypeAlias = Callable[..., Any]


def _uncached(function: Callable[..., Any], *args: Any) -> Any:
    return function(*args)


def make_suite(
    records: Record | Sequence[Record],
    target: str | tuple[ArrayLike, ArrayLike] | Target | ScalingTarget | None = None,
    *,
    pga_gal: float | None = None,
    zone_factor: float = 1.0,
    band_s: tuple[float, float] | None = None,
    match: bool = True,
    source: str = "record",
    components: str | None = None,
    recipe: Recipe | str | Sequence[Recipe] = "auto",
    duration_s: float | None = None,
    count: int = 3,
    seed: int = 1,
    dt_s: float = 0.01,
    window_s: float = PAPER_WINDOW_S,
    normalisation: str = "energy",
    preset: str = "solver",
    polarised: bool = False,
    cache: Cache = _uncached,
    on_progress: Callable[[float], object] = float,
) -> Suite:
    """Input motions for design, from real records or from Hoshiya's waves.

    Args:
        records: The records to fit, or to average into the waves' spectrum.
        target: A name that `design_spectrum` takes, or periods in s and their 5 % SA in gal.
        pga_gal: In place of a target, the peak to scale to.
        zone_factor: What the target is multiplied by.
        band_s: The periods to fit. By default, the part of 0.1 to 10 s that the target covers.
        match: Whether to match the spectrum, or only to scale to it.
        source: "record" or "synthetic".
        components: "single", "each" of a pair, or a pair's "rotd100". By default it is "each" for
            records that all have two horizontals, and otherwise "single".
        recipe: The correction of all the records, or a list with one for each.
        duration_s: The motions' length. By default it follows the records.
        count, seed, dt_s: How many synthetic waves or pairs, their seed and their time step.
        window_s, normalisation: Hoshiya's window, and "energy" or "peak" for the averaging.
        preset: "solver", or "paper" for Hoshiya's own length, step, band and window.
        polarised: Whether synthetic pairs take the records' covariance, or are unrelated.
        cache: Called as `cache(function, *args)` for each costly step, so that it can be reused.
        on_progress: Gets the fraction done of each stage.

    Returns:
        `.motions`, each with `.name`, `.dt_s` and `.acc_gal`, a row a component; `.checks()`, a
        row a component, which `pandas.DataFrame` takes; `.warnings()`; `.records()`; and the
        files `.to_csv()` and `.to_zip(layout, unit)`.

    >>> from ..demo.bundled import real_records
    >>> suite = make_suite(real_records()["el-centro"], pga_gal=300, components="single")
    >>> [round(check.pga_gal) for check in suite.checks()]
    [300]
    """
    records = as_records(records)
    recipes: Sequence[Any] = recipe if isinstance(recipe, list | tuple) else [recipe] * len(records)
    if len(recipes) != len(records):
        raise InputError(msg("give one recipe, or one for each record"))
    pool = Pool(records, tuple(map(as_recipe, recipes)), on_progress)
    check_choice("source", source, ("record", "synthetic"))
    if components is None:
        components = "each" if source == "record" and all(r.h2 for r in records) else "single"
    check_choice("components", components, COMPONENTS)
    if duration_s is not None:
        check_number("duration_s", duration_s, 1, LONGEST_S)
    scaling = _scaling(target, pga_gal, zone_factor, band_s, match)
    if isinstance(scaling, SpectrumTarget):
        scaling = replace(scaling, together=components == "rotd100")

    paired, model = components != "single", None
    if source == "record":
        made, left_out = _recorded(pool, paired, duration_s, cache)
    else:
        check_number("count", count, 1, MOST_MOTIONS, whole=True)
        check_number("seed", seed, 0, 2**32, whole=True)
        design = _design(preset, dt_s, window_s, normalisation)
        model = _model(pool, design, design.duration_s or duration_s, cache)
        made = _synthetic(model, int(count), int(seed), paired, polarised, cache)
        pool, left_out = model.pool, model.summary.left_out

    motions = []
    for done, motion in enumerate(made):
        on_progress(done / len(made))
        motions.append(InputMotion(motion, cache(scaling.fit, motion)))
    cautions = _cautions(pool.records, left_out)
    if model is None:
        kept = np.array([motion.kept for motion in made])
        return Suite(tuple(motions), scaling, None, (), kept, cautions)
    history = _history(model)
    return Suite(tuple(motions), scaling, int(seed), history, model.average.kept, cautions, model)


def _scaling(
    target: Any, pga_gal: float | None, zone_factor: float, band_s: ArrayLike | None, match: bool
) -> ScalingTarget:
    if (target is None) == (pga_gal is None):
        raise InputError(msg("give either a target or pga_gal"))
    if pga_gal is not None:
        check_number("pga_gal", pga_gal, 0.001, 100_000)
        return PeakTarget(float(pga_gal))
    if isinstance(target, ScalingTarget):
        return target
    if isinstance(target, list | tuple | np.ndarray) and len(target) == 2:
        target = replace(target_of(target[0], target[1], 0.01), name=msg("the given spectrum"))
    elif not isinstance(target, Target):
        check_choice("target", target, DESIGN_SPECTRA)
        target = design_target(target)
    check_number("zone_factor", zone_factor, 0.01, 100)
    band = misfit.usual_band_s(target) if band_s is None else as_series(band_s, "band_s")
    return SpectrumTarget(target.times(zone_factor), (float(band[0]), float(band[-1])), match)


def _recorded(
    pool: Pool, paired: bool, duration_s: float | None, cache: Cache
) -> tuple[list[SourceMotion], tuple[str, ...]]:
    """Each record's motion, and a sentence on each that has none."""
    made, left_out, samples = [], [], 0
    for record, recipe in pool.each():
        try:
            made.append(cache(sources.recorded_source, record, recipe, paired, duration_s))
        except InputError as error:
            left_out.append(msg("{name} is left out. {reason}", name=record.title, reason=error))
        else:
            samples += made[-1].rows_gal.size
            check_size(len(made), samples // len(made), sources.MOST_SAMPLES)
    if not made:
        raise InputError(left_out[0])
    return sources.distinctly_named(made), tuple(left_out)


def _design(preset: str, dt_s: float, window_s: float, normalisation: str) -> Design:
    """Outside Hoshiya's preset its length is 0, to be set from the records."""
    check_choice("preset", preset, ("solver", "paper"))
    check_choice("normalisation", normalisation, NORMALISATIONS)
    check_number("dt_s", dt_s, 0.001, 0.1)
    check_number("window_s", window_s, 0.1, 20)
    design = PAPER_DESIGN if preset == "paper" else Design(0, window_s=window_s, dt_s=dt_s)
    return replace(design, normalisation=normalisation)


def _model(pool: Pool, design: Design, duration_s: float | None, cache: Cache) -> HoshiyaModel:
    summary = cache(summarise, pool)
    if not summary.usable:
        raise InputError(summary.left_out[0])
    pool = pool.only(summary.usable) if summary.left_out else pool
    design = replace(design, duration_s=duration_s or summary.duration_s)
    average = cache(design.average, pool)
    return HoshiyaModel(Pool(pool.records, pool.recipes), summary, design, average)


def _synthetic(
    model: HoshiyaModel, count: int, seed: int, paired: bool, polarised: bool, cache: Cache
) -> list[SourceMotion]:
    polarisations = model.summary.polarisations[:count] if polarised else ()
    if paired and polarised and not polarisations:
        raise InputError(
            msg("None of these records has two horizontals to take a polarisation from.")
        )
    settings = count, seed, polarisations if paired else None
    return list(cache(sources.synthetic_sources, model.design, model.average.spectrum, *settings))


def _history(model: HoshiyaModel) -> tuple[str, ...]:
    records, most = model.pool.records, _RECORDS_IN_HISTORY
    names: list[str] = [
        msg("{name} ({correction})", name=record.title, correction=recipe.describe(record))
        for record, recipe in zip(records[:most], model.pool.recipes, strict=False)
    ]
    names += [record.name for record in records[most:]]
    return (
        msg("By Hoshiya and Chiba's model, which has no directivity pulse and no permanent offset"),
        model.design.describe(),
        msg("Averaged over {records}", records=listed(names, most, SEMICOLON)),
    )


def _cautions(records: Sequence[Record], left_out: Sequence[str]) -> tuple[str, ...]:
    found = [listed(left_out, 3, " ")] if left_out else []
    if flagged := [record.title for record in records if record.warnings]:
        found.append(msg("Flagged when they were read: {names}.", names=listed(flagged, 3)))
    return tuple(found)
