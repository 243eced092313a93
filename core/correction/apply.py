"""Apply a recipe to a record."""

from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..model.message import Message, joined, msg
from ..model.record import Component, Record
from ..processing import fourier
from ..processing.series import Floats
from . import filters, permanent, toki, usable
from .recipe import Recipe

_LEAST_WINDOW_SAMPLES = 10
_CUT_SHORT = msg(
    "the record starts or ends during the shaking, so that end was not tapered and PGV and PGD "
    "are uncertain"
)


class _Result(NamedTuple):
    """One corrected component, what the method found in it, and what makes it doubtful."""

    acc_gal: Floats
    finding: str = ""
    note: str = ""


def correct(record: Record, recipe: Recipe) -> Record:
    """Correct a record as a recipe says.

    Args:
        record: A record with a known unit, as `read_records` gives it.
        recipe: The method and its constants. `Recipe()` high-passes a raw record at 0.1 Hz and
            leaves a corrected one alone.

    Returns:
        A new record. Its `history` has the steps, its `notes` whatever makes the result doubtful,
        and its `usable_band` the frequencies left usable. A filter adds a pad at each end, so
        `offset_s` is then negative.
    """
    record.require_unit()
    method, *details = recipe.clauses(record)
    recipe = recipe.resolved(record)
    record = trimmed(record, recipe.start_s, recipe.end_s)
    if recipe.preset == "as-recorded":
        return record
    history = [joined([_capitalised(method), *details, *recipe.constants()])]
    changes: dict[str, Any] = {}
    results = _corrected(record, recipe)
    for (slot, component), (acc_gal, finding, _) in zip(
        record.components.items(), results, strict=True
    ):
        changes[slot] = Component(acc_gal, component.azimuth_deg)
        if finding:
            history.append(
                msg("{component}: {finding}", component=record.label(slot), finding=finding)
            )
    if pad_s := (acc_gal.size - record.samples) // 2 * record.dt_s:
        history.append(
            msg("{pad_s:g} s added at each end, so that it starts and ends at rest", pad_s=pad_s)
        )
    notes = (*record.notes, *(result.note for result in results), _narrowed(recipe, record.dt_s))
    return replace(
        record,
        corrected=True,
        history=(*record.history, *history),
        notes=tuple(dict.fromkeys(filter(None, notes))),
        usable_band=record.usable_band.within(usable.band_of(recipe, record.dt_s)),
        **changes | _starting_later(record, -pad_s),
    )


def _capitalised(words: Message) -> Message:
    return Message(words[0].upper() + words[1:], words.template, words.many, words.values)


def _narrowed(recipe: Recipe, dt_s: float) -> str:
    """A note if Kawashima's band does not fit under the record's Nyquist frequency."""
    if recipe.preset != "smac-band":
        return ""
    top_hz = filters.band_corners_hz(recipe, dt_s)[2]
    if top_hz == recipe.f_ul_hz:
        return ""
    return msg("at this sampling rate the band is flat only up to {top_hz:g} Hz", top_hz=top_hz)


def trimmed(record: Record, start_s: float | None, end_s: float | None) -> Record:
    """The part of a record between two times of its own axis; None keeps that end."""
    if start_s is None and end_s is None:
        return record
    times, slack = record.times_s, record.dt_s * 1e-6
    first = 0 if start_s is None else int(np.searchsorted(times, start_s - slack))
    last = times.size if end_s is None else int(np.searchsorted(times, end_s + slack))
    if last - first < _LEAST_WINDOW_SAMPLES:
        raise InputError(
            msg(
                "The time window holds fewer than {least} samples: the record runs from "
                "{start_s:g} to {end_s:g} s.",
                least=_LEAST_WINDOW_SAMPLES,
                start_s=times[0],
                end_s=times[-1],
            )
        )
    changes = _starting_later(record, first * record.dt_s)
    for slot, part in record.components.items():
        published = None if part.published is None else part.published[:, first:last]
        changes[slot] = Component(part.acc_gal[first:last], part.azimuth_deg, published)
    step = msg("Trimmed to {start_s:g} to {end_s:g} s", start_s=times[first], end_s=times[last - 1])
    return replace(record, history=(*record.history, step), **changes)


def _starting_later(record: Record, delay_s: float) -> dict[str, Any]:
    start_time = record.start_time and record.start_time + timedelta(seconds=delay_s)
    return {"offset_s": round(record.offset_s + delay_s, 9), "start_time": start_time}


def gain(recipe: Recipe, dt_s: float) -> fourier.Gain:
    """The filter of a `band-pass` or `smac-band` recipe."""
    if recipe.preset == "smac-band":
        return lambda frequencies_hz: filters.kawashima_gain(frequencies_hz, recipe, dt_s)
    if recipe.high_pass_hz >= 0.5 / dt_s:
        raise InputError(
            msg(
                "The high-pass corner must lie below {nyquist_hz:g} Hz for this record.",
                nyquist_hz=0.5 / dt_s,
            )
        )
    return lambda frequencies_hz: filters.butterworth_gain(frequencies_hz, recipe)


def _corrected(record: Record, recipe: Recipe) -> list[_Result]:
    if recipe.preset == "zero-line":
        return _without_shifts(record, recipe)
    series, dt_s = {slot: record.series(slot) for slot in record.components}, record.dt_s
    if recipe.preset == "smac-long-period":
        return [
            _without_smac_noise(acc_gal, dt_s, recipe, recipe.level_gal(slot))
            for slot, acc_gal in series.items()
        ]
    corner_hz = recipe.f_ll_hz if recipe.preset == "smac-band" else recipe.high_pass_hz
    rows = filters.filter_to_rest(np.array([*series.values()]), dt_s, gain(recipe, dt_s), corner_hz)
    is_whole = all(all(filters.tapered_samples(row, dt_s)) for row in series.values())
    return [_Result(row, note="" if is_whole else _CUT_SHORT) for row in rows]


def _without_shifts(record: Record, recipe: Recipe) -> list[_Result]:
    found = {slot: permanent.of_component(record, slot, recipe) for slot in record.components}
    refused = joined(record.label(slot) for slot, estimate in found.items() if estimate.refusal)
    note = msg(
        "the displacement left in {component} is no measure of a permanent one", component=refused
    )
    return [
        _Result(estimate.removal.acc_gal, estimate.describe(record.offset_s), refused and note)
        for estimate in found.values()
    ]


def _without_smac_noise(
    acc_gal: Floats, dt_s: float, recipe: Recipe, given_gal: float | None
) -> _Result:
    spectrum = toki.noise_spectrum(acc_gal, dt_s, recipe.smoothing_ratio, recipe.search_up_to_hz)
    level_gal = spectrum.level_gal if given_gal is None else given_gal
    finding = msg("noise level {level_gal:.3g} gal, given", level_gal=level_gal)
    if given_gal is None:
        finding = msg("noise level {level_gal:.3g} gal, estimated", level_gal=level_gal)
    periodic = spectrum.without_noise(level_gal)
    if recipe.longest_period_s is None:
        return _Result(periodic[: acc_gal.size], finding)
    cut = Recipe("band-pass", high_pass_hz=1 / recipe.longest_period_s, low_pass_hz=None, poles=4)
    periodic = fourier.filtered(periodic, dt_s, gain(cut, dt_s), periodic.size)
    pad = filters.pad_samples(cut.high_pass_hz, dt_s)
    return _Result(filters.with_pads(periodic, acc_gal.size, pad, dt_s), finding)
