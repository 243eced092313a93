"""From records to a suite: take or synthesise the source motions, and bring them to a target."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..correction.recipe import Recipe, as_recipe
from ..design_spectra import DESIGN_SPECTRA, Target, design_target
from ..errors import InputError
from ..measures.axes import FAULT_AXES
from ..measures.yielding import Structure
from ..model.making import as_records
from ..model.message import listed, msg
from ..model.record import Record
from ..processing.arguments import check_choice, check_number
from ..processing.series import as_series
from . import misfit, pulses, sources
from .fitting import PeakTarget, ScalingTarget, SpectrumTarget, VelocityTarget
from .hoshiya import Cache, HoshiyaModel, design_of
from .matching import target_of
from .motion import InputMotion
from .pool import LONGEST_S, Pool
from .random_phase import ENVELOPES, random_sources
from .sources import SourceMotion
from .spectrum import PAPER_WINDOW_S
from .suite import Suite
from .waves import check_size

COMPONENTS = {
    "single": msg("Single components"),
    "each": msg("Pairs, each to the target"),
    "rotd100": msg("Pairs, worst direction (RotD100)"),
}
MOST_MOTIONS = 100
USUAL_STEP_S = 0.01


class BuildingLevel(NamedTuple):
    spectrum: str
    pgv_cm_s: float
    envelope: str


BUILDING_LEVELS = {
    "building-l1": BuildingLevel("1461-rare", 25, "l1"),
    "building-l2": BuildingLevel("1461-very-rare", 50, "l2"),
}
# How many records a building's set scales, and how many lend their phases.
BUILDING_SCALED, BUILDING_PHASES = 3, 2


def _uncached(function: Callable[..., Any], *args: Any) -> Any:
    return function(*args)


def make_suite(
    records: Record | Sequence[Record] = (),
    target: str | tuple[ArrayLike, ArrayLike] | Target | ScalingTarget | None = None,
    *,
    pga_gal: float | None = None,
    pgv_cm_s: float | None = None,
    zone_factor: float = 1.0,
    band_s: tuple[float, float] | None = None,
    match: bool = True,
    keep_pulse: bool = False,
    source: str = "record",
    components: str | None = None,
    axis: str = "recorded",
    phases: Sequence[Record] = (),
    recipe: Recipe | str | Sequence[Recipe] = "auto",
    duration_s: float | None = None,
    dt_s: float | None = None,
    count: int = 3,
    seed: int = 1,
    envelope: str = "l2",
    pulse_period_s: float | None = None,
    pulse_mw: float | None = None,
    window_s: float = PAPER_WINDOW_S,
    normalisation: str = "energy",
    preset: str = "solver",
    polarised: bool = False,
    structure: Structure | None = None,
    cache: Cache = _uncached,
    on_progress: Callable[[float], object] = float,
) -> Suite:
    """Input motions for design, from real records, Hoshiya's waves or random phases.

    Args:
        records: The records to fit, or to average into the waves' spectrum.
        target: A name that `design_spectrum` takes, or periods in s and their 5 % SA in gal.
            "building-l1" and "building-l2" give a building's usual set: `phases` and one random
            phase matched to notification 1461, and `records` scaled to 25 or 50 cm/s.
        pga_gal, pgv_cm_s: In place of a target, the peak to scale to.
        zone_factor: What a target spectrum is multiplied by.
        band_s: The periods to fit. By default, the part of 0.1 to 10 s that the target covers.
        match: Whether to match the spectrum, or only to scale to it.
        keep_pulse: Whether matching leaves the periods around a record's pulse as they are.
        source: "record", "synthetic", or "random", which needs no records.
        components: "single", "each" of a pair, or a pair's "rotd100". By default it is "each" for
            records that all have two horizontals, outside a building's set; otherwise "single".
        axis: A record's first component: as "recorded", or the fault's "normal" or "parallel".
        phases: The records that lend their phases to a building's set. By default they are the
            two longest of `records`.
        recipe: The correction of all the records, or a list with one for each, `phases` last.
        duration_s: The motions' length. By default it follows the records, or the envelope.
        dt_s: Their time step. By default it is the one that real records share, or else 0.01 s.
        count, seed: How many synthetic or random waves or pairs, and their seed.
        envelope: Of random phases, Jennings's for Level 1 ("l1") or Level 2 ("l2").
        pulse_period_s, pulse_mw: Either one puts a velocity pulse into synthetic or random waves.
        window_s, normalisation: Hoshiya's window, and "energy" or "peak" for the averaging.
        preset: "solver", or "paper" for Hoshiya's own length, step, band and window.
        polarised: Whether synthetic pairs take the records' covariance, or are unrelated.
        structure: A `Structure` that yields, whose response the checks then include.
        cache: Called as `cache(function, *args)` for each costly step, so that it can be reused.
        on_progress: Gets the fraction done of each stage.

    Returns:
        `.motions`, each with `.name`, `.dt_s` and `.acc_gal`, a row a component; `.checks()`, a
        row a component, which `pandas.DataFrame` takes; `.warnings()`; `.records()`; and the
        files `.to_csv()` and `.to_zip(layout, unit)`. Suites of one time step add up with `+`.

    >>> from ..demo.bundled import real_records
    >>> suite = make_suite(real_records()["el-centro"], pgv_cm_s=50, components="single")
    >>> suite += make_suite(source="random", pgv_cm_s=25, count=1)
    >>> [round(check.pgv_cm_s) for check in suite.checks()]
    [50, 25]
    """
    check_choice("source", source, ("record", "synthetic", "random"))
    check_choice("axis", axis, ("recorded", *FAULT_AXES))
    lenders = as_records(phases) if phases else ()
    pool = _pool(() if source == "random" else as_records(records) + lenders, recipe, on_progress)
    if dt_s is None:
        steps_s = {record.dt_s for record in pool.records if source == "record"}
        dt_s = steps_s.pop() if len(steps_s) == 1 else USUAL_STEP_S
    else:
        check_number("dt_s", dt_s, 0.001, 0.1)
    if duration_s is not None:
        check_number("duration_s", duration_s, 1, LONGEST_S)
    check_number("count", count, 1, MOST_MOTIONS, whole=True)
    check_number("seed", seed, 0, 2**32, whole=True)
    if isinstance(target, str) and target in BUILDING_LEVELS and source == "record":
        if pga_gal or pgv_cm_s or pulse_period_s or pulse_mw or not match:
            raise InputError(
                msg("a building's set takes no peak, no added pulse and no match=False")
            )
        shape = dict(components=components or "single", axis=axis, dt_s=dt_s, duration_s=duration_s)
        fit = dict(zone_factor=zone_factor, band_s=band_s, keep_pulse=keep_pulse)
        rest = dict(seed=seed, structure=structure, cache=cache, on_progress=on_progress)
        return _building_set(BUILDING_LEVELS[target], pool, len(lenders), shape | fit | rest)
    if lenders:
        raise InputError(msg("phases are only for a building's set"))

    if components is None:
        has_pairs = source == "record" and all(record.h2 for record in pool.records)
        components = "each" if has_pairs else "single"
    check_choice("components", components, COMPONENTS)
    scaling = _scaling(target, pga_gal, pgv_cm_s, zone_factor, band_s, match)
    if isinstance(scaling, SpectrumTarget):
        keep_pulse = source == "record" and (keep_pulse or scaling.keeps_pulse)
        scaling = replace(scaling, together=components == "rotd100", keeps_pulse=keep_pulse)
    pulse_s = _pulse_period_s(pulse_period_s, pulse_mw, source != "record" and preset != "paper")

    paired, model = components != "single", None
    left_out: tuple[str, ...] = ()
    if source == "record":
        by_velocity = isinstance(scaling, VelocityTarget)
        made, left_out = _recorded(pool, cache, paired, dt_s, duration_s, axis, by_velocity)
    elif source == "random":
        check_choice("envelope", envelope, ENVELOPES)
        made = cache(
            random_sources, ENVELOPES[envelope], duration_s, dt_s, int(count), int(seed), paired
        )
    else:
        design = design_of(preset, duration_s, dt_s, window_s, normalisation)
        model = HoshiyaModel.of(pool, design, cache)
        made = model.sources(int(count), int(seed), paired, polarised, cache)
        pool, left_out = model.pool, model.summary.left_out

    own_seed = None if source == "record" else int(seed)
    motions = []
    for done, motion in enumerate(made):
        on_progress(done / len(made))
        motions.append(InputMotion(motion, cache(scaling.fit, motion), scaling, own_seed, model))
    if pulse_s:
        motions = _with_pulses(motions, pulse_s, cache, on_progress)
    return Suite(tuple(motions), (), _cautions(pool.records, left_out), structure)


def _pool(records: tuple[Record, ...], recipe: Any, on_progress: Callable[[float], object]) -> Pool:
    recipes = recipe if isinstance(recipe, list | tuple) else [recipe] * len(records)
    if len(recipes) != len(records):
        raise InputError(msg("give one recipe, or one for each record"))
    return Pool(records, tuple(map(as_recipe, recipes)), on_progress)


def _building_set(
    level: BuildingLevel, pool: Pool, lenders: int, settings: dict[str, Any]
) -> Suite:
    """The last `lenders` of the pool lend their phases or, if there are none, the longest do."""
    make: Callable[..., Suite] = partial(make_suite, **settings)
    places = range(len(pool.records))
    longest = sorted(places, key=lambda place: -pool.records[place].duration_s)[:BUILDING_PHASES]
    scaled = pool.only(places[: len(places) - lenders])
    lending = pool.only(places[-lenders:] if lenders else longest)
    matched = make(lending.records, level.spectrum, recipe=lending.recipes)
    named = (wave.renamed(msg("Phase of {name}", name=wave.name)) for wave in matched.motions)
    suite = (
        replace(matched, motions=tuple(named))
        + make((), level.spectrum, source="random", count=1, envelope=level.envelope)
        + make(scaled.records, pgv_cm_s=level.pgv_cm_s, recipe=scaled.recipes)
    )
    if len(suite.motions) < BUILDING_SCALED + BUILDING_PHASES + 1:
        few = msg("The usual set has two recorded phases and three scaled records. This has fewer.")
        return replace(suite, cautions=(*suite.cautions, few))
    return suite


def _scaling(
    target: Any,
    pga_gal: float | None,
    pgv_cm_s: float | None,
    zone_factor: float,
    band_s: ArrayLike | None,
    match: bool,
) -> ScalingTarget:
    if sum(given is not None for given in (target, pga_gal, pgv_cm_s)) != 1:
        raise InputError(msg("give one of target, pga_gal and pgv_cm_s"))
    if pga_gal is not None:
        check_number("pga_gal", pga_gal, 0.001, 100_000)
        return PeakTarget(float(pga_gal))
    if pgv_cm_s is not None:
        check_number("pgv_cm_s", pgv_cm_s, 0.001, 10_000)
        return VelocityTarget(float(pgv_cm_s))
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


def _pulse_period_s(period_s: float | None, mw: float | None, is_allowed: bool) -> float | None:
    if period_s is None and mw is None:
        return None
    if not is_allowed:
        raise InputError(msg("a pulse is added neither to real records nor to Hoshiya's preset"))
    if period_s is not None:
        check_number("pulse_period_s", period_s, *pulses.PERIOD_RANGE_S)
        return float(period_s)
    check_number("pulse_mw", mw, *pulses.MAGNITUDE_RANGE)
    return pulses.period_of_magnitude_s(float(mw or 0))


def _with_pulses(
    motions: Sequence[InputMotion],
    period_s: float,
    cache: Cache,
    on_progress: Callable[[float], object],
) -> list[InputMotion]:
    """Each wave with the weakest pulse that is still clear once the wave is fitted again."""
    scaling, found = motions[0].scaling, []
    if isinstance(scaling, SpectrumTarget):
        scaling = replace(scaling, keeps_pulse=True)
    for done, motion in enumerate(motions):
        on_progress(done / len(motions))
        for size in pulses.SIZES:
            source = cache(pulses.with_pulse, motion.source, motion.acc_gal, period_s, size)
            fitted = cache(scaling.fit, source)
            if pulses.is_clear(fitted.pulse, period_s):
                break
        found.append(replace(motion, source=source, fitted=fitted, scaling=scaling))
    return found


def _recorded(
    pool: Pool, cache: Cache, *settings: Any
) -> tuple[list[SourceMotion], tuple[str, ...]]:
    """Each record's motion, and a sentence on each that has none."""
    made, left_out, samples = [], [], 0
    for record, recipe in pool.each():
        try:
            made.append(cache(sources.recorded_source, record, recipe, *settings))
        except InputError as error:
            left_out.append(msg("{name} is left out. {reason}", name=record.title, reason=error))
        else:
            samples += made[-1].rows_gal.size
            check_size(len(made), samples // len(made), sources.MOST_SAMPLES)
    if not made:
        raise InputError(left_out[0])
    return made, tuple(left_out)


def _cautions(records: Sequence[Record], left_out: Sequence[str]) -> tuple[str, ...]:
    found = [listed(left_out, 3, " ")] if left_out else []
    if flagged := [record.title for record in records if record.warnings]:
        found.append(msg("Flagged when they were read: {names}.", names=listed(flagged, 3)))
    return tuple(found)
