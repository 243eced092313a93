"""A second solver, which shares no code with Yure's: SciPy's recursion on a resampled ground."""

import numpy as np
from scipy import integrate, signal

_FINER = 4


def responses(rows_gal, dt_s, periods_s):
    """The absolute acceleration at 5 %, for each period, with 10 s of free vibration."""
    padded = np.pad(np.atleast_2d(rows_gal), ((0, 0), (50, round(10 / dt_s))))
    fine = signal.resample(padded, _FINER * padded.shape[1], axis=1)
    for period_s in periods_s:
        omega = 2 * np.pi / period_s
        system = [0.1 * omega, omega**2], [1, 0.1 * omega, omega**2]
        top, bottom, _ = signal.cont2discrete(system, dt_s / _FINER, "foh")
        yield signal.lfilter(top[0], bottom, fine)


def sa_gal(rows_gal, dt_s, periods_s):
    """Of one row, or in the worst direction of two."""
    every = responses(rows_gal, dt_s, periods_s)
    return np.array([np.linalg.norm(one, axis=0).max() for one in every])


def unrest(acc_gal, dt_s):
    """The largest share of its peak that the acceleration, velocity or displacement ends with."""
    velocity = integrate.cumulative_trapezoid(acc_gal, dx=dt_s)
    displacement = integrate.cumulative_trapezoid(velocity, dx=dt_s, initial=0)
    return max(abs(one[-1]) / np.abs(one).max() for one in (acc_gal, velocity, displacement))
