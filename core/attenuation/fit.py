"""Fit value = a · 10^(bM) · (Δ + offset)^c in logs, by least squares or with an event term."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from ..errors import InputError
from ..model.message import msg, plural
from ..processing.series import Floats

LEAST_ROWS = 3
# Over less than these spans, scatter decides a slope more than the data do.
_LEAST_MAGNITUDE_SPAN = 0.3
_LEAST_DISTANCE_RATIO = 1.3
_MOST_CORRELATION = 0.99
_LEAST_EVENTS = 3


@dataclass(frozen=True)
class AttenuationFit:
    """A coefficient that the data cannot give is NaN, and `notes` says why.

    `intervals` holds the 95 % confidence interval of "a", "b" and "c". With an event term,
    `sigma_log10` is the root sum of squares of the sigmas between and within events.
    """

    a: float
    b: float
    c: float
    r: float
    sigma_log10: float
    count: int
    distance_offset_km: float
    intervals: dict[str, tuple[float, float]]
    sigma_between_log10: float | None = None
    sigma_within_log10: float | None = None
    notes: tuple[str, ...] = ()

    def predict(self, magnitude: ArrayLike, distance_km: ArrayLike) -> Floats:
        b, c = np.nan_to_num([self.b, self.c])
        distances = np.asarray(distance_km) + self.distance_offset_km
        return 10 ** np.clip(
            math.log10(self.a) + b * np.asarray(magnitude) + c * np.log10(distances), -30, 30
        )


def fit_attenuation(
    magnitude: ArrayLike,
    distance_km: ArrayLike,
    value: ArrayLike,
    *,
    distance_offset_km: float = 0.0,
    event: ArrayLike | None = None,
) -> AttenuationFit:
    """Regress log value on M and log(distance + offset), as Kawashima does.

    Rows that are missing or not positive are left out, with a note.

    Args:
        magnitude: Each row's magnitude.
        distance_km: Each row's distance, all of one kind.
        value: Each row's peak or spectral value, in any one unit, which `a` then has.
        distance_offset_km: Kawashima's is 0; the same authors' later laws use 30 km.
        event: Each row's event, for a random event term fitted by maximum likelihood.

    Returns:
        `a`, `b` and `c` with their 95 % `intervals`, the multiple correlation coefficient `r`,
        `sigma_log10`, and `notes` on whatever was left out.

    >>> m, d = np.array([5, 6, 7, 6, 5.0]), np.array([10, 30, 100, 200, 80.0])
    >>> fit = fit_attenuation(m, d, 20 * 10 ** (0.3 * m) / d)
    >>> round(fit.a, 6), round(fit.b, 6), round(fit.c, 6)
    (20.0, 0.3, -1.0)
    """
    try:
        columns = [np.asarray(column, dtype=float) for column in (magnitude, distance_km, value)]
        m, distance, values = map(np.ravel, np.broadcast_arrays(*columns))
        events = None if event is None else np.broadcast_to(np.asarray(event, dtype=str), m.shape)
    except ValueError as error:
        raise InputError(
            msg("the columns must be numbers, and equally long: {cause}", cause=error)
        ) from error
    usable = np.isfinite(m + distance + values) & (values > 0) & (distance >= 0)
    usable &= distance + distance_offset_km > 0
    notes: list[str] = []
    if not usable.all():
        notes.append(
            plural(
                "{count} row with a missing, zero or negative value was left out.",
                "{count} rows with a missing, zero or negative value were left out.",
                int((~usable).sum()),
            )
        )
    if usable.sum() < LEAST_ROWS:
        raise InputError(
            msg("A fit needs at least 3 usable rows, and there are {count}.", count=usable.sum())
        )
    logs = np.log10(values[usable])
    terms = {
        "a": np.ones(logs.size),
        "b": m[usable],
        "c": np.log10(distance[usable] + distance_offset_km),
    }
    notes += _drop_unconstrained(terms)
    design = np.column_stack(list(terms.values()))

    groups = None if events is None else np.unique(events[usable], return_inverse=True)[1]
    if groups is not None and not _LEAST_EVENTS <= groups.max() + 1 <= logs.size - 2:
        notes.append(
            msg(
                "An event term needs {count} events, some with several records, so this is "
                "plain least squares.",
                count=_LEAST_EVENTS,
            )
        )
        groups = None
    ratio = 0.0 if groups is None else _likeliest_ratio(design, logs, groups)
    whitened = _whitened(np.column_stack([design, logs]), groups, ratio)
    solution, squares = _least_squares(whitened)
    freedom = logs.size - len(terms)
    within = math.sqrt(squares / (freedom if groups is None else logs.size))
    errors = np.sqrt(
        np.diag(np.linalg.inv(whitened[:, :-1].T @ whitened[:, :-1])) * squares / freedom
    )
    # With an event term, a and b are known only as well as the number of events allows.
    events_freedom = (
        freedom if groups is None else max(groups.max() + 1 - len(terms.keys() - {"c"}), 1)
    )
    reach = errors * stdtrit([freedom if name == "c" else events_freedom for name in terms], 0.975)
    bounds = dict(
        zip(terms, np.array([solution, solution - reach, solution + reach]).T, strict=True)
    )
    bounds["a"] = 10 ** np.clip(bounds["a"], -300, 300)
    a, b, c = (float(bounds[name][0]) if name in bounds else math.nan for name in "abc")
    unexplained = ((logs - design @ solution) ** 2).sum() / max(
        ((logs - logs.mean()) ** 2).sum(), 1e-300
    )
    between = within * math.sqrt(ratio)
    return AttenuationFit(
        a=a,
        b=b,
        c=c,
        r=math.sqrt(max(1 - unexplained, 0)),
        sigma_log10=math.hypot(within, between),
        count=logs.size,
        distance_offset_km=distance_offset_km,
        intervals={name: (float(row[1]), float(row[2])) for name, row in bounds.items()},
        sigma_between_log10=None if groups is None else between,
        sigma_within_log10=None if groups is None else within,
        notes=tuple(notes),
    )


def _drop_unconstrained(terms: dict[str, Floats]) -> list[str]:
    notes: list[str] = []
    if np.ptp(terms["c"]) < math.log10(_LEAST_DISTANCE_RATIO):
        del terms["c"]
        notes.append(
            msg("The distances are all much the same, so c cannot be fitted and is left out.")
        )
    reason = ""
    if np.ptp(terms["b"]) < _LEAST_MAGNITUDE_SPAN - 1e-9:
        reason = msg("One event, or events of much the same magnitude,")
    elif terms["a"].size <= len(terms):
        reason = msg("So few records")
    elif "c" in terms and abs(np.corrcoef(terms["b"], terms["c"])[0, 1]) > _MOST_CORRELATION:
        reason = msg("Magnitudes that rise in step with distance")
    if reason:
        del terms["b"]
        notes.append(
            msg(
                "{reason} cannot give b: it is left out, and the fit holds for these magnitudes "
                "only.",
                reason=reason,
            )
        )
    return notes


def _whitened(table: Floats, groups: NDArray[np.intp] | None, ratio: float) -> Floats:
    """Rows with the share of their event's mean taken off that makes their errors independent."""
    if groups is None:
        return table
    sizes = np.bincount(groups)
    means = np.column_stack([np.bincount(groups, column) / sizes for column in table.T])
    return table - ((1 - 1 / np.sqrt(1 + ratio * sizes))[:, None] * means)[groups]


def _least_squares(table: Floats) -> tuple[Floats, float]:
    solution = np.linalg.lstsq(table[:, :-1], table[:, -1])[0].astype(float)
    return solution, float(((table[:, -1] - table[:, :-1] @ solution) ** 2).sum())


def _likeliest_ratio(design: Floats, logs: Floats, groups: NDArray[np.intp]) -> float:
    """The variance between events over that within them, from the profile likelihood."""
    table, sizes = np.column_stack([design, logs]), np.bincount(groups)
    sums = np.column_stack([np.bincount(groups, column) for column in table.T])
    products = table.T @ table

    def deviance(log_ratio: float) -> float:
        ratio = math.exp(log_ratio)
        moments = products - sums.T @ (sums * (ratio / (1 + ratio * sizes))[:, None])
        squares = moments[-1, -1] - moments[-1, :-1] @ np.linalg.solve(
            moments[:-1, :-1], moments[:-1, -1]
        )
        return logs.size * math.log(max(squares, 1e-300)) + np.log1p(ratio * sizes).sum()

    return math.exp(
        scipy.optimize.minimize_scalar(deviance, bounds=(-16, 7), options={"xatol": 1e-6}).x
    )
