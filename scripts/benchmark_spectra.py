"""Time the spectral engine beside pyrotd, and beside im-calculation where it is installed."""

import os

for _name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "RAYON_NUM_THREADS"):
    os.environ[_name] = "1"

import importlib.util
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pyrotd

from core import rotated_spectra
from core.demo.bundled import real_records
from core.processing.series import Floats
from scripts.reference import brute_force_spectra

DT_S = 0.01
PERIODS_S = np.geomspace(0.01, 10, 100)


def by_yure(pair: Floats, periods_s: Floats) -> Floats:
    """RotD50 and RotD100 of PSA, as each of these gives them."""
    peaks = rotated_spectra(pair[0], pair[1], DT_S, periods_s, quantity="psa")
    return np.array([np.median(peaks, axis=1), peaks.max(axis=1)])


def by_pyrotd(pair: Floats, periods_s: Floats) -> Floats:
    pyrotd.processes = 1
    found = pyrotd.calc_rotated_spec_accels(DT_S, *pair, 1 / periods_s, percentiles=[50, 100])
    return found.spec_accel.reshape(-1, 2).T


def by_im_calculation(pair: Floats, periods_s: Floats) -> Floats:
    from IM import ims

    found = ims.pseudo_spectral_acceleration(
        np.array([*pair, 0 * pair[0]])[:, None], periods_s, DT_S
    )
    return np.array([found[name].values.ravel() for name in ("rotd50", "rotd100")])


def main() -> None:
    engines: dict[str, Callable[[Floats, Floats], Floats]] = {"Yure": by_yure, "pyrotd": by_pyrotd}
    if importlib.util.find_spec("IM"):
        engines["im-calculation"] = by_im_calculation
    ridgecrest = real_records()["ridgecrest-ccc"].horizontal_pair()
    for samples in (12_000, 30_000):
        # The record, and then its own coda over and over, as a long recording has it.
        pair = np.hstack([ridgecrest, np.tile(ridgecrest[:, -1500:], 20)])[:, :samples].copy()
        seconds = {
            name: min(
                timeit.repeat(
                    partial(run, pair, PERIODS_S), timer=time.process_time, number=1, repeat=7
                )
            )
            for name, run in engines.items()
        }
        tracemalloc.start()
        by_yure(pair, PERIODS_S)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        times = ", ".join(
            f"{name} {1000 * s:.0f} ms ({s / seconds['Yure']:.1f}x)" for name, s in seconds.items()
        )
        print(f"{samples} samples: {times}; Yure's peak allocation {peak_mb:.0f} MB")

    periods = np.geomspace(5 * DT_S, 10, 30)
    worst = dict.fromkeys(engines, 0.0)
    for record in (real for real in real_records().values() if real.dt_s == DT_S):
        pair = record.horizontal_pair()
        peaks = brute_force_spectra(pair, DT_S, periods, quantity="psa")
        reference = np.array([np.median(peaks, axis=1), peaks.max(axis=1)])
        for name, run in engines.items():
            worst[name] = max(worst[name], np.abs(run(pair, periods) / reference - 1).max())
    print(
        "Largest error from 5 steps up:",
        ", ".join(f"{name} {100 * error:.2f} %" for name, error in worst.items()),
    )


if __name__ == "__main__":
    main()
