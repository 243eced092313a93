"""Plain columns: CSV, TSV, text, a workbook or a fixed-width listing. No unit is ever guessed."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from decimal import Decimal
from itertools import islice

import numpy as np

from ... import limits, units
from ...errors import InputError
from ...model.orientation import EAST, NORTH, UP, Orientation, orientation
from ...model.station import Station
from ...processing.series import Floats, as_series, check_step
from .. import grid, values
from ..layout import ROLES, SLOT_OF, Layout, Options, infer
from ..source import Source
from ..trace import Trace, resampled

NAME = "columns"

_COMPONENT_IN_NAME = re.compile(
    r"[-_. ](n-?s|e-?w|u-?d|up|h[12]|[xyz]|[ns]\d+[ew])(?=$|[-_. ])", re.I
)
_GAP_STEPS = 1.5


class Question(InputError):
    """The file is sound, but only the user can say what its numbers mean."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(f"{cause}: {remedy}")
        self.cause = self.likeness = cause


@dataclass(frozen=True, eq=False)
class Series:
    """Columns on one even time step, each in the base unit of its kind."""

    samples: dict[int, Floats]
    dt_s: float
    first_s: float = 0.0
    history: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def parse(source: Source, options: Options) -> list[Trace]:
    sheet = grid.read_sheet(source)
    found = infer(sheet)
    layout = answered(found, options)
    series = read_series(sheet, layout, options, units.ACCELERATION)
    stem, direction = source.path.name if len(source.path.suffix) < 4 else source.path.stem, None
    if len(series.samples) == 1 and (token := _COMPONENT_IN_NAME.search(stem)):
        stem, direction = stem[: token.start()] + stem[token.end() :], orientation(token[1])
    else:
        stem = source.path.stem
    notes = series.notes
    if len(series.samples) > 1 and not layout.named:
        notes += ("the columns were taken in order as two horizontals and a vertical",)
    stamped = series.first_s > 1e8
    traces = []
    for column, samples in series.samples.items():
        role = layout.roles[column] if not layout.wrapped else "h1"
        stated = layout.directions[column] if role == found.roles[column] else None
        if len(series.samples) == 1 and role == "h1" and not stated:
            stated = layout.title_direction or direction
        by_role = {"ns": NORTH, "ew": EAST, "ud": UP}.get(role, Orientation(name=role))
        traces.append(
            Trace(
                # Files of one component each are joined by their folder and the rest of their name.
                group=f"{source.path.parent}/{stem}".lower() if direction else source.digest,
                name=stem,
                samples=samples,
                dt_s=series.dt_s,
                orientation=stated or by_role,
                station=Station(name=stem),
                start_time=datetime.fromtimestamp(min(series.first_s, 1e10), UTC)
                if stamped
                else None,
                offset_s=0.0 if stamped else series.first_s,
                siblings=3 if direction else len(series.samples),
                read_as_unit=units.canonical(
                    layout.units[column] or layout.unit or options.unit or ""
                )
                or "",
                rank=int(role in ("h2", "ew")),
                history=series.history,
                notes=notes,
                warnings=series.warnings,
            )
        )
    return traces


def answered(layout: Layout, options: Options) -> Layout:
    """A layout with the user's answers on which column is which, where they fit it."""
    if options.roles is not None and len(options.roles) == len(layout.roles):
        if unknown := set(options.roles) - ROLES.keys():
            raise InputError(f"{unknown.pop()!r} is not a role; use {', '.join(ROLES)}")
        layout = replace(layout, roles=options.roles, named=True)
    return layout if options.wrapped is None else replace(layout, wrapped=options.wrapped)


def read_series(
    sheet: grid.Sheet, layout: Layout, options: Options, wanted: dict[str, float]
) -> Series:
    roles = ("h1",) if layout.wrapped else layout.roles
    columns = [k for k, role in enumerate(roles) if role not in ("time", "skip")]
    slots = [SLOT_OF.get(roles[k], roles[k]) for k in columns]
    if not columns:
        raise InputError(f"none of its columns is in {' or '.join(list(wanted)[:3])}, or unnamed")
    if "" in roles or len(set(slots)) < len(slots) or roles.count("time") > 1:
        raise Question(
            f"it has {len(columns)} columns of numbers",
            "name them NS, EW and UD, or say which is which on the Records page",
        )
    stated = [layout.units[k] for k in columns if layout.units[k] in wanted]
    fallback = layout.unit or (stated[0] if len(set(stated)) == 1 else None) or options.unit
    column_units = [layout.units[k] if layout.units[k] in wanted else fallback for k in columns]
    dt_s = layout.dt_s or options.dt_s
    timed = "time" in roles

    notes: tuple[str, ...] = ()
    if layout.wrapped:
        found = [sheet.wrapped()]
    else:
        found, notes = sheet.numbers(
            columns + ([roles.index("time")] if timed else []), timed=timed
        )
    if layout.count:
        values.check_count(layout.count, found[0].size)
    for samples in found:
        limits.check_samples(samples.size)
        as_series(samples, "a column")
    missing = ["unit"] * (None in column_units) + ["time step"] * (not timed and not dt_s)
    if missing:
        flags = " and ".join("--unit" if what == "unit" else "--dt" for what in missing)
        raise Question(f"it does not state its {' or '.join(missing)}", f"give {flags}")
    samples_by_column = {
        column: samples * wanted[units.canonical(unit or "") or ""]
        for column, samples, unit in zip(columns, found, column_units, strict=False)
    }
    if not timed:
        assert dt_s
        check_step(dt_s)
        return Series(samples_by_column, dt_s, notes=notes)
    at = roles.index("time")
    scale = 1e-3 if layout.units[at] == "ms" else 1.0
    cells = [row[at] for _, row in islice(sheet.rows(), 200) if at < len(row) and row[at]]
    resolution = min(_last_digit(sheet.dialect.digits(cell)) for cell in cells)
    return _on_even_steps(samples_by_column, found[-1] * scale, resolution * scale)


def _last_digit(cell: str) -> float:
    """The value of a printed number's last place."""
    if values.number_or_none(cell) is None:
        return 10.0 ** -len("".join(re.findall(r":\d\d\.(\d+)", cell)))
    exponent = Decimal(cell.lower().replace("d", "e")).as_tuple().exponent
    return 10.0 ** max(min(int(exponent), 0), -15)


def _on_even_steps(samples: dict[int, Floats], times_s: Floats, resolution_s: float) -> Series:
    if max(column.size for column in samples.values()) > times_s.size:
        raise InputError("the time column ends before the values do")
    first_s = float(times_s[0])
    times_s = times_s - first_s
    steps, index = np.diff(times_s), np.arange(times_s.size)
    typical_s = float(np.median(steps))
    slope, start = np.polyfit(index, times_s, 1)
    # Rounding in print shifts a time by half its last digit; single precision, by a bit more.
    slack_s = max(
        0.75 * resolution_s, 0.01 * abs(slope), 6e-6 * times_s[-1] * (resolution_s < 1e-4)
    )
    long = steps > _GAP_STEPS * typical_s
    # One odd step among equal ones is a row lost or repeated, however coarse the print.
    odd = np.abs(steps - typical_s) > 0.5 * typical_s
    gapped = 0 < odd.mean() < 0.05
    if slope > 0 and not gapped and np.abs(times_s - start - slope * index).max() <= slack_s:
        nice = (1 / max(round(1 / slope), 1), float(f"{slope:.3g}"), float(f"{slope:.9g}"))
        dt_s = next((step for step in nice if abs(step - slope) * index[-1] <= slack_s), slope)
        check_step(dt_s)
        return Series(samples, dt_s, first_s)
    _, dt_s, step = resampled(times_s, times_s)
    warnings: tuple[str, ...] = ()
    if gapped and long.any():
        warnings = (
            f"rows are missing after {first_s + times_s[long.argmax()]:g} s, bridged by a line",
        )
    evened = {
        k: resampled(times_s[: column.size], column, dt_s)[0] for k, column in samples.items()
    }
    return Series(evened, dt_s, first_s, (step,), (), warnings)


def read_displacement(source: Source, options: Options) -> tuple[dict[str, Floats], float]:
    """A seismograph's columns in cm, by name, and their time step."""
    sheet = grid.read_sheet(source)
    layout = infer(sheet, units.LENGTH)
    if any(unit in units.ACCELERATION for unit in layout.units):
        raise InputError("it holds acceleration, not displacement")
    series = read_series(sheet, layout, options, units.LENGTH)
    named = {
        f"{k + 1}: {layout.names[k] or 'unnamed'}": column for k, column in series.samples.items()
    }
    return named, series.dt_s
