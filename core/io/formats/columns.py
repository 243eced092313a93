"""Plain columns: CSV, TSV, text, a workbook or a fixed-width listing.

What the file states comes first, then what the user says. What neither says is a `Question`.
"""

import math
from datetime import UTC, datetime, timedelta
from itertools import islice

import numpy as np

from ... import limits, units
from ...errors import InputError
from ...model.message import joined, msg
from ...model.station import Station
from ...processing.series import Floats, as_series, check_step, peak
from .. import header, values
from ..options import Options
from ..sheets import labels, timeline
from ..sheets.dialect import timestamp_s
from ..sheets.statements import unscaled
from ..sheets.survey import ColumnReading, survey
from ..sheets.timeline import Series
from ..source import NotARecord, Source
from ..trace import Trace, peak_warning

NAME = msg("columns")

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Further than this from the start of 1970, about four months, times are dates.
_DATED_S = 1e7
# So few values may all be positive by chance.
_FEWEST_AMPLITUDES = 8


class HoldsAmplitudes(NotARecord):
    """The columns are a spectrum or the like, and can be kept as a table."""


def parse(source: Source, options: Options) -> list[Trace]:
    found = survey(source, options)
    if options.kind == "record" and options.wrapped is None:
        raise found.question(msg("its columns are to be confirmed"), msg("say which is which"))
    if not options.kind and len(first := found.layout.columns) > 1 and first[0].label.is_spectral:
        raise HoldsAmplitudes(msg("it holds a spectrum, not a record"))
    series, unit_of = _read(found, options)
    alone = len(series.samples) == 1
    name, in_name = labels.in_file_name(source.path) if alone else (source.path.stem, None)
    first_s = min(max(series.first_s, -1e10), 1e10)
    dated = abs(first_s) > _DATED_S
    traces = []
    for k, column in found.series.items():
        direction = column.direction
        if alone and column.role == "h1" and not column.label.direction:
            direction = found.layout.stated.direction or in_name or direction
        title = f"{name} {column.sensor}".strip()
        traces.append(
            Trace(
                # Files of one component each are joined by their folder and the rest of their name.
                group=f"{source.path.parent}/{name}".lower()
                if in_name
                else source.digest + column.sensor,
                name=title,
                samples=series.samples[k],
                dt_s=series.dt_s,
                orientation=direction,
                station=Station(
                    column.sensor,
                    column.sensor or name,
                    stated_placement=header.placement(title.replace("_", " ")),
                ),
                start_time=_EPOCH + timedelta(seconds=first_s) if dated else None,
                offset_s=0.0 if dated else series.first_s,
                siblings=3
                if in_name
                else sum(other.sensor == column.sensor for other in found.series.values()),
                rank=int(column.role in ("h2", "ew")),
                read_as_unit=unit_of[k],
                history=tuple(series.history),
                notes=tuple(series.notes),
                warnings=(*found.layout.doubts, *series.warnings),
            )
        )
    return traces


def read_displacement(source: Source, options: Options) -> tuple[dict[str, Floats], float]:
    """A seismograph's columns in cm, by name, and their time step."""
    found = survey(source, options, units.LENGTH)
    columns = found.layout.columns
    if any(column.label.unit in units.ACCELERATION for column in columns):
        raise InputError(msg("it holds acceleration, not displacement"))
    series, _ = _read(found, options)
    named = {
        f"{k + 1}: {columns[k].label.text or 'unnamed'}": column
        for k, column in series.samples.items()
    }
    return named, series.dt_s


def _read(found: ColumnReading, options: Options) -> tuple[Series, dict[int, str]]:
    """Each series in the base unit of its kind, and the unit that it was read in."""
    if not found.series:
        raise InputError(
            msg(
                "none of its columns is in {units}, or unnamed",
                units=joined(list(found.wanted)[:3], msg(" or ")),
            )
        )
    if not found.layout.is_settled:
        raise found.question(
            msg("it has {count} columns of numbers", count=len(found.series)),
            msg("name them NS, EW and UD, or give --columns, or --wrapped if they are one series"),
        )
    raw, times, notes = _numbers(found)
    fallback = _unit_by_peak(found, raw) or units.canonical(options.unit or "")
    is_told = options.kind or options.roles or found.wanted is not units.ACCELERATION
    if not (is_told or found.names_time) and all(map(_is_amplitudes, raw.values())):
        raise HoldsAmplitudes(
            msg(
                "it never goes below zero, so it is a spectrum or a table; if it is a record, "
                "give --columns"
            )
        )
    has_unit, has_step = found.states_unit or fallback, found.states_step or options.dt_s
    _ask(found, bool(has_unit), bool(has_step), max(map(peak, raw.values())))
    unit_of = {k: found.unit(k) or fallback or "" for k in raw}
    samples = {k: column * found.wanted[unit_of[k]] for k, column in raw.items()}
    series = _timed(found, samples, times, options.dt_s)
    series.notes.extend((*found.layout.notes, *notes))
    given = units.canonical(options.unit or "")
    if given and (stated := set(unit_of.values()) - {given}):
        series.notes.append(
            msg(
                "the file's own unit, {stated}, was used, and not the {given} given",
                stated=min(stated),
                given=given,
            )
        )
    elif given and not found.states_unit:
        series.history.append(msg("Unit given as {unit}", unit=given))
    series.warnings.extend(_peak_doubts(found, samples, unit_of))
    series.warnings.extend(unscaled("\n".join(found.sheet.lines[: found.sheet.first_line - 1])))
    return series, unit_of


def _is_amplitudes(column: Floats) -> bool:
    """Whether a column never goes below zero, and is no motion that swings about an offset."""
    low, middle, high = column.min(), column.mean(), column.max()
    if low < 0 or low == high or column.size < _FEWEST_AMPLITUDES:
        return False
    crossings = np.count_nonzero(np.diff(column > middle))
    return bool(crossings < 20 or low < 0.02 * high or high - middle > 3 * (middle - low))


def _ask(found: ColumnReading, has_unit: bool, has_step: bool, largest: float) -> None:
    if not (has_unit or has_step):
        raise found.question(
            msg("it does not state its unit or time step"), msg("give --unit and --dt"), largest
        )
    if not has_unit:
        raise found.question(msg("it does not state its unit"), msg("give --unit"), largest)
    if not has_step and found.clock_step > 0:
        raise found.question(
            msg("its times go up by {step:g}, which can hardly be seconds", step=found.clock_step),
            msg("give the time step with --dt"),
        )
    if not has_step:
        raise found.question(msg("it does not state its time step"), msg("give --dt"))


def _numbers(found: ColumnReading) -> tuple[dict[int, Floats], Floats | None, tuple[str, ...]]:
    """Each series as printed, the times if there are any, and notes."""
    sheet, across, clock = found.sheet, found.layout.across, found.clock
    if across is None:
        wanted = [*found.series, *([] if clock is None else [clock])]
        columns, notes = sheet.numbers(wanted, timed=clock is not None)
    else:
        run, notes = sheet.wrapped(across), sheet.notes
        columns = [run] if clock is None else [run[1::2], run[::2]]
    count, size = found.layout.stated.count, columns[0].size
    if count and across and 0 < size - count < sheet.width and not columns[0][count:].any():
        columns = [column[:count] for column in columns]  # zeros that fill the last row
    elif count and count != size * len(found.series):
        values.check_count(count, size)
    for column in columns:
        limits.check_samples(column.size)
        as_series(column, msg("a column"))
    return (
        dict(zip(found.series, columns, strict=False)),
        None if clock is None else columns[-1],
        notes,
    )


def _timed(
    found: ColumnReading, samples: dict[int, Floats], times: Floats | None, given_s: float | None
) -> Series:
    stated_s = found.layout.stated.dt_s
    dt_s, unit_s = stated_s or given_s or 0.0, found.clock_unit_s
    if times is None or not (unit_s or found.clock_step > 0):
        check_step(dt_s)
        series = Series(samples, dt_s)
    else:
        at = found.clock or 0
        cells = [row[at] for _, row in islice(found.sheet.rows(), 200) if at < len(row) and row[at]]
        printed = timeline.resolution(map(found.sheet.dialect.digits, cells))
        scale = unit_s or dt_s / found.clock_step
        series = timeline.on_even_steps(samples, times * scale, printed * scale)
        if abs(timestamp_s(cells[0]) or 0) > _DATED_S and not any(
            mark in cells[0][11:] for mark in "Z+-"
        ):
            series.notes.append(msg("its times name no zone, and were taken as UTC"))
        # Times that count rows suit any step. Others should be in some decimal part of a second.
        odd = found.clock_step != 1 and not _close(scale, 10 ** round(math.log10(scale)))
        if odd or (stated_s and not _close(stated_s, series.dt_s)):
            series.warnings.append(
                msg(
                    "its times go up by {step:g}, which disagrees with a time step of {dt:g} s",
                    step=found.clock_step,
                    dt=dt_s,
                )
            )
    if not found.states_step:
        series.history.append(msg("Time step given as {dt:g} s", dt=dt_s))
    elif given_s and not _close(given_s, series.dt_s):
        series.notes.append(
            msg(
                "the file's own time step, {stated:g} s, was used, and not the {given:g} s given",
                stated=series.dt_s,
                given=given_s,
            )
        )
    return series


def _close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=0.02)


def _meets_peak(printed: str, scale: float, samples: dict[int, Floats]) -> bool:
    stated = abs(values.number_or_none(printed) or 0) * scale
    slack = 0.02 * stated + timeline.resolution([printed]) * scale
    peaks = map(peak, samples.values())
    centred = (peak(column - np.mean(column)) for column in samples.values())
    return any(abs(value - stated) <= slack for value in (*peaks, *centred))


def _unit_by_peak(found: ColumnReading, raw: dict[int, Floats]) -> str | None:
    """The unit of the heading's peak, where the numbers reach just that peak."""
    printed, unit = found.layout.stated.peak or ("", None)
    return unit if unit in found.wanted and _meets_peak(printed, 1.0, raw) else None


def _peak_doubts(
    found: ColumnReading, samples: dict[int, Floats], unit_of: dict[int, str]
) -> list[str]:
    if not found.layout.stated.peak or found.wanted is not units.ACCELERATION:
        return []
    printed, unit = found.layout.stated.peak
    scale = found.wanted.get(unit or "") or found.wanted[next(iter(unit_of.values()))]
    if _meets_peak(printed, scale, samples):
        return []
    largest = max(samples.values(), key=peak)
    return list(peak_warning(largest, (values.number_or_none(printed) or 0) * scale, 0))
