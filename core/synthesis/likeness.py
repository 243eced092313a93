"""Whether waves are like their records: by mean SA at unit peak, as Hoshiya judges, and in time."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..processing.series import Floats, energy_fraction, peak, spread
from ..processing.spectra import response_spectra
from .fitting import Fitted
from .pool import Pool
from .spectrum import Excerpt

PERIODS_S = np.geomspace(0.05, 5, 41)
_JUDGED = (PERIODS_S >= 0.099) & (PERIODS_S <= 3)


@dataclass(frozen=True, eq=False)
class MeanCurve:
    """The mean of several curves, and their standard deviation."""

    x: Floats
    mean: Floats
    deviation: Floats


@dataclass(frozen=True, eq=False)
class Character:
    """5 % SA with each series at unit peak, and the share of its energy that has arrived."""

    spectra: MeanCurve
    energy: MeanCurve


def _character(parts: Iterable[Excerpt], duration_s: float) -> Character:
    times, spectra, energies = np.linspace(0, duration_s, 200), [], []
    for part in parts:
        spectra.append(response_spectra(part.acc_gal / peak(part.acc_gal), part.dt_s, PERIODS_S))
        own_s = np.arange(part.acc_gal.size) * part.dt_s
        energies.append(np.interp(times, own_s, energy_fraction(part.acc_gal)))
    return Character(
        MeanCurve(PERIODS_S, *spread(np.array(spectra))),
        MeanCurve(times, *spread(np.array(energies))),
    )


def of_records(pool: Pool, duration_s: float) -> Character:
    return _character(pool.excerpts(duration_s), duration_s)


def of_waves(rows_gal: Floats, dt_s: float) -> Character:
    return _character((Excerpt(row, dt_s) for row in rows_gal), (rows_gal.shape[1] - 1) * dt_s)


def spectra_gal(fitted: Fitted) -> Floats:
    """5 % SA at `PERIODS_S`, a row a component."""
    return response_spectra(fitted.rows_gal, fitted.dt_s, PERIODS_S)


def median_ratio(synthetic: Character, recorded: Character) -> float:
    """The waves' mean spectrum over the records', as a median from 0.1 to 3 s."""
    return float(np.median((synthetic.spectra.mean / recorded.spectra.mean)[_JUDGED]))
