"""The sheet of checks that goes with a suite: one printable, self-contained page."""

import html
from collections.abc import Callable, Collection, Sequence
from itertools import groupby
from operator import itemgetter
from typing import TypeAlias

import numpy as np

from ..model.message import msg, plural
from ..processing.series import Floats
from .misfit import LEAST_RATIO, TOLERANCE, Misfit
from .motion import Check

Translate: TypeAlias = Callable[[str], str]
Cell: TypeAlias = str | float | None

# Each field of a check that is shown: its heading, and its decimals if it is a number.
HEADINGS: dict[str, tuple[str, int]] = {
    "wave": (msg("Wave"), 0),
    "component": (msg("Component"), 0),
    "meets_target": (msg("Meets the target"), 0),
    "within_10_percent": (msg("Within 10 % (%)"), 0),
    "least_ratio": (msg("Lowest ratio"), 2),
    "largest_ratio": (msg("Highest ratio"), 2),
    "scale_factor": (msg("Scale factor"), 3),
    "correlation": (msg("Correlation of the pair"), 2),
    "ductility": (msg("Ductility"), 2),
    "residual_cm": (msg("Residual (cm)"), 1),
    "pulse_period_s": (msg("Period of the pulse (s)"), 2),
    "pulse_before_cm_s": (msg("Pulse before (cm/s)"), 1),
    "pulse_after_cm_s": (msg("Pulse after (cm/s)"), 1),
    "pulse_found_after": (msg("Still pulse-like"), 0),
    "pga_gal": (msg("PGA (gal)"), 1),
    "pgv_cm_s": (msg("PGV (cm/s)"), 2),
    "pgd_cm": (msg("PGD (cm)"), 2),
    "psi_cm_per_sqrt_s": (msg("PSI (cm/s^½)"), 1),
    "duration_s": (msg("Length (s)"), 1),
    "duration_5_95_s": (msg("Strong shaking (s)"), 1),
    "end_velocity_cm_s": (msg("End velocity (cm/s)"), 2),
    "end_displacement_cm": (msg("End displacement (cm)"), 2),
}
# The sheet has no room for the columns of a pulse, and gives them as sentences.
_ON_THE_SHEET = [name for name in HEADINGS if not name.startswith("pulse")]
_MOST_ROWS = 12
_LONGEST_LINE = 300
_STYLE = """
@page { size: A4; margin: 12mm }
body { font: 8.5pt/1.25 sans-serif; max-width: 186mm; margin: 1em auto; color: #111 }
h1 { font-size: 14pt; margin: 0 } p { margin: .5em 0 } .warning { color: #a33c00 }
ul { margin: .5em 0; padding-left: 1.5em; font-size: 7.5pt }
table { border-collapse: collapse; width: 100%; font-size: 7.5pt }
td, th { border-bottom: 1px solid #ccc; padding: 1px 3px; text-align: right }
td { white-space: nowrap }
td:first-child, th:first-child { text-align: left } svg { width: 49%; font-size: 11px }
"""
_LEFT, _TOP, _WIDE, _TALL = 48, 20, 280, 190


def worded_columns(
    checks: Sequence[Check], names: Collection[str] = HEADINGS
) -> dict[str, list[Cell]]:
    """The checks under their headings, rounded, and without the columns that do not apply."""

    def cell(value: Cell, decimals: int) -> Cell:
        if isinstance(value, bool):
            return msg("yes") if value else msg("no")
        return value if value is None or isinstance(value, str) else round(value, decimals) + 0.0

    return {
        heading: [cell(getattr(check, name), decimals) for check in checks]
        for name, (heading, decimals) in HEADINGS.items()
        if name in names and any(getattr(check, name) is not None for check in checks)
    }


def sheet_of_checks(
    title: str,
    summary: str,
    warnings: Sequence[str],
    checks: Sequence[Check],
    misfits: Sequence[Misfit],
    remarks: Sequence[str],
    translate: Translate,
) -> str:
    """The page as HTML. `translate` puts each message into the reader's language."""

    def safe(text: str) -> str:
        shown = translate(text)
        return html.escape(shown[:_LONGEST_LINE] + "…" * (len(shown) > _LONGEST_LINE))

    def listed(texts: Sequence[str], kind: str = "") -> str:
        return f'<ul class="{kind}">{"".join(f"<li>{safe(text)}</li>" for text in texts)}</ul>'

    notes: list[str] = []
    if misfits:
        notes.append(
            msg(
                "A wave meets the target if 95 of 100 periods are within 10 % and none is under "
                "0.85. They are not the periods that were matched."
            )
        )
    if len(checks) > _MOST_ROWS:
        notes.append(
            plural(
                "{count} more component is not in the table: see its own file.",
                "{count} more components are not in the table: see their own files.",
                len(checks) - _MOST_ROWS,
            )
        )
        checks = sorted(
            checks, key=lambda check: (bool(check.meets_target), check.least_ratio or 0)
        )
    title = safe(msg("Sheet of checks: {title}", title=title))
    return "\n".join(
        [
            f'<!doctype html><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>',
            f"<h1>{title}</h1><p>{html.escape(translate(summary))}</p>",
            listed(warnings, "warning"),
            _plots(misfits, safe) if misfits else "",
            _table(worded_columns(checks[:_MOST_ROWS], _ON_THE_SHEET), safe),
            listed([*remarks, *notes]),
        ]
    )


def _table(columns: dict[str, list[Cell]], safe: Translate) -> str:
    decimals = dict(HEADINGS.values())
    cells = [
        [
            f"{value:.{decimals[heading]}f}" if isinstance(value, float) else safe(value or "")
            for value in column
        ]
        for heading, column in columns.items()
    ]
    # A name has a row of its own, or a long one would wrap and push the sheet onto a second page.
    _, *headings = map(safe, columns)
    rows = ["<tr><th>" + "<th>".join(headings)]
    for name, parts in groupby(zip(*cells, strict=True), key=itemgetter(0)):
        rows.append(f'<tr><th colspan="{len(headings)}">{name}')
        rows += ["<tr><td>" + "<td>".join(part[1:]) for part in parts]
    return f"<table>{''.join(rows)}</table>"


def _plots(misfits: Sequence[Misfit], safe: Translate) -> str:
    wave, target, limit = '"#2A84C6"', '"#D55E00" stroke-width="2"', '"#555" stroke-dasharray="3"'
    band_s = np.sort(np.concatenate([fit.periods_s for fit in misfits]))[[0, -1]]
    targets = {fit.target_gal.tobytes(): fit for fit in misfits}.values()
    spectra = [(fit.periods_s, fit.sa_gal, wave) for fit in misfits]
    spectra += [(fit.periods_s, fit.target_gal, target) for fit in targets]
    levels = ((1, target), (1 + TOLERANCE, limit), (1 - TOLERANCE, limit), (LEAST_RATIO, limit))
    ratios = [(fit.periods_s, fit.ratios, wave) for fit in misfits]
    ratios += [(band_s, np.full(2, level), style) for level, style in levels]
    period = safe(msg("Period (s)"))
    return _plot(
        band_s, spectra, period, safe(msg("SA at 5 % (gal), with the target in red"))
    ) + _plot(band_s, ratios, period, safe(msg("Ratio to the target")))


def _plot(x: Floats, curves: list[tuple[Floats, Floats, str]], x_title: str, title: str) -> str:
    """Curves, each with its stroke, on log axes. `x` holds the ends of that axis."""
    heights = np.concatenate([y for _, y, _ in curves])
    y_range = heights.min() / 1.05, heights.max() * 1.05

    def across(values: Floats) -> Floats:
        return _LEFT + _WIDE * np.log(values / x[0]) / np.log(x[-1] / x[0])

    def down(values: Floats) -> Floats:
        return _TOP + _TALL * np.log(y_range[1] / values) / np.log(y_range[1] / y_range[0])

    bottom, parts = _TOP + _TALL, []
    for tick, at in zip(ticks := _ticks(x[0], x[-1]), across(ticks), strict=True):
        parts.append(f'<path d="M{at:.1f} {_TOP}V{bottom}" stroke="#ddd"/>')
        parts.append(f'<text x="{at:.1f}" y="{bottom + 14}" text-anchor="middle">{tick:g}</text>')
    for tick, at in zip(ticks := _ticks(*y_range), down(ticks), strict=True):
        parts.append(f'<path d="M{_LEFT} {at:.1f}h{_WIDE}" stroke="#ddd"/>')
        parts.append(f'<text x="{_LEFT - 4}" y="{at + 4:.1f}" text-anchor="end">{tick:g}</text>')
    for own_x, y, stroke in curves:
        points = " ".join(map("{:.1f},{:.1f}".format, across(own_x), down(y)))
        parts.append(f'<polyline points="{points}" fill="none" stroke={stroke}/>')
    middle = f'x="{_LEFT + _WIDE // 2}" text-anchor="middle"'
    parts.append(
        f'<text {middle} y="12">{title}</text><text {middle} y="{bottom + 30}">{x_title}</text>'
    )
    return f'<svg viewBox="0 0 {_LEFT + _WIDE + 12} {bottom + 36}">{"".join(parts)}</svg>'


def _ticks(low: float, high: float) -> Floats:
    factors = (1, 2, 5) if high > 5 * low else (1, 1.1, 1.5, 2, 3, 5, 7, 8.5, 9)
    powers = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    ticks = np.outer(powers, factors).ravel()
    return ticks[(ticks >= low * 0.999) & (ticks <= high * 1.001)]
