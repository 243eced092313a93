"""Apply a recipe to a record."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.record import Component, Record, Slot
from ..processing import fourier
from ..processing.series import Floats
from . import filters, toki
from .recipe import Recipe
from .zero_line import remove_zero_line_shifts

_LEAST_WINDOW_SAMPLES = 10
# A zero-phase Butterworth filter is within about 3 dB of one from this far inside its corner.
_USABLE_MARGIN = 1.25


def correct(record: Record, recipe: Recipe) -> Record:
    """The record as a recipe corrects it, with the steps added to its history."""
    record.require_unit()
    description = recipe.describe(record)
    recipe = recipe.resolved(record)
    record = trimmed(record, recipe.start_s, recipe.end_s)
    if recipe.preset == "as-recorded":
        return record
    history = [description[0].upper() + description[1:]]
    changes: dict[str, Any] = {}
    for slot, component in record.components.items():
        acc_gal, finding = _corrected(component.acc_gal, record.dt_s, recipe, slot)
        changes[slot] = Component(acc_gal, component.azimuth_deg)
        if finding:
            history.append(f"{record.label(slot)}: {finding}")
    if pad_s := (acc_gal.size - record.samples) // 2 * record.dt_s:
        history.append(f"{pad_s:g} s added at each end, so that it starts and ends at rest")
    history.append(f"Recipe {recipe.slug}")
    changes |= _starting_later(record, -pad_s)
    return replace(record, corrected=True, history=(*record.history, *history), **changes)


def trimmed(record: Record, start_s: float | None, end_s: float | None) -> Record:
    if start_s is None and end_s is None:
        return record
    times, slack = record.times_s, record.dt_s * 1e-6
    first = 0 if start_s is None else int(np.searchsorted(times, start_s - slack))
    last = times.size if end_s is None else int(np.searchsorted(times, end_s + slack))
    if last - first < _LEAST_WINDOW_SAMPLES:
        raise InputError(
            f"The time window holds fewer than {_LEAST_WINDOW_SAMPLES} samples: the record runs "
            f"from {times[0]:g} to {times[-1]:g} s."
        )
    changes = _starting_later(record, first * record.dt_s)
    for slot, part in record.components.items():
        published = None if part.published is None else part.published[:, first:last]
        changes[slot] = Component(part.acc_gal[first:last], part.azimuth_deg, published)
    step = f"Trimmed to {times[first]:g} to {times[last - 1]:g} s"
    return replace(record, history=(*record.history, step), **changes)


def _starting_later(record: Record, delay_s: float) -> dict[str, Any]:
    start_time = record.start_time and record.start_time + timedelta(seconds=delay_s)
    return {"offset_s": round(record.offset_s + delay_s, 9), "start_time": start_time}


def gain(recipe: Recipe, dt_s: float) -> fourier.Gain:
    """The filter of a `band-pass` or `smac-band` recipe."""
    if recipe.preset == "smac-band":
        return lambda frequencies_hz: filters.kawashima_gain(frequencies_hz, recipe, dt_s)
    if recipe.high_pass_hz >= 0.5 / dt_s:
        raise InputError(f"The high-pass corner must lie below {0.5 / dt_s:g} Hz for this record.")
    return lambda frequencies_hz: filters.butterworth_gain(frequencies_hz, recipe)


def _corrected(acc_gal: Floats, dt_s: float, recipe: Recipe, slot: Slot) -> tuple[Floats, str]:
    """One corrected component, and what the method found in it."""
    if recipe.preset == "zero-line":
        found = remove_zero_line_shifts(acc_gal, dt_s, most_shifts=recipe.most_shifts)
        shifts = zip(found.times_s, found.heights_gal, strict=True)
        words = ", ".join(f"{height:+.3g} gal at {time:.2f} s" for time, height in shifts)
        return found.acc_gal, words or "no shift found"
    if recipe.preset == "smac-long-period":
        return _without_smac_noise(acc_gal, dt_s, recipe, recipe.level_gal(slot))
    corner_hz = recipe.f_ll_hz if recipe.preset == "smac-band" else recipe.high_pass_hz
    return filters.filter_to_rest(acc_gal, dt_s, gain(recipe, dt_s), corner_hz), ""


def _without_smac_noise(
    acc_gal: Floats, dt_s: float, recipe: Recipe, given_gal: float | None
) -> tuple[Floats, str]:
    spectrum = toki.noise_spectrum(acc_gal, dt_s, recipe.smoothing_ratio, recipe.search_up_to_hz)
    level_gal = spectrum.level_gal if given_gal is None else given_gal
    finding = f"noise level {level_gal:.3g} gal, {'estimated' if given_gal is None else 'given'}"
    periodic = spectrum.without_noise(level_gal)
    if recipe.longest_period_s is None:
        return periodic[: acc_gal.size], finding
    cut = Recipe("band-pass", high_pass_hz=1 / recipe.longest_period_s, low_pass_hz=None, poles=4)
    periodic = fourier.filtered(periodic, dt_s, gain(cut, dt_s), periodic.size)
    pad = filters.pad_samples(cut.high_pass_hz, dt_s)
    return filters.with_pads(periodic, acc_gal.size, pad, dt_s), finding


def usable_periods_s(record: Record, recipe: Recipe) -> tuple[float, float | None]:
    """The periods that a recipe leaves sound. None where it sets no long-period limit."""
    recipe = recipe.resolved(record)
    shortest_s = 2 * _USABLE_MARGIN * record.dt_s
    if recipe.preset == "smac-band":
        _, f_lu_hz, f_ul_hz, _ = filters.band_corners_hz(recipe, record.dt_s)
        return 1 / f_ul_hz, 1 / f_lu_hz
    if recipe.preset == "band-pass":
        if recipe.low_pass_hz is not None:
            shortest_s = max(shortest_s, _USABLE_MARGIN / recipe.low_pass_hz)
        return shortest_s, 1 / (_USABLE_MARGIN * recipe.high_pass_hz)
    return shortest_s, toki.TRUSTED_PERIOD_S if recipe.preset == "smac-long-period" else None
