"""Time the soil column beside pystrata, and a suite of six long waves through 30 layers."""

import os
import sys
import time
import timeit
from collections.abc import Callable

for _name in ("OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[_name] = "1"

import numpy as np
import pandas as pd
import pystrata

from core import read_records
from core.demo.bundled import real_records
from core.processing.series import Floats, peak
from core.site.soil import soil_response
from core.site.soil_profile import NOMINAL_CURVES
from core.units import G_GAL


def layers(count: int) -> pd.DataFrame:
    """30 m of clay over sand, with Vs rising from 130 to 300 m/s, on a base of 400 m/s."""
    is_clay = np.arange(count) < count * 8 / 15
    return pd.DataFrame(
        {
            "thickness_m": [*[30 / count] * count, None],
            "vs_m_s": [*np.linspace(130, 300, count), 400],
            "density_t_m3": [*np.where(is_clay, 1.7, 1.9), 2.0],
            "soil": [*np.where(is_clay, "clay", "sand"), ""],
        }
    )


def by_yure(acc_gal: Floats, dt_s: float, table: pd.DataFrame) -> tuple[float, float]:
    """The peak at the surface, and the largest strain."""
    found = soil_response(acc_gal, dt_s, table)
    return peak(found.surface_gal), peak(found.max_strain)


def by_pystrata(acc_gal: Floats, dt_s: float, table: pd.DataFrame) -> tuple[float, float]:
    site, strains, built = pystrata.site, np.geomspace(1e-7, 0.1, 120), []
    for row in table.itertuples():
        curves = [None, 0.02]
        if row.soil:
            ratios, dampings = NOMINAL_CURVES[row.soil].at(strains)  # type: ignore[arg-type]
            curves = [
                site.NonlinearProperty("", strains, ratios, "mod_reduc"),
                site.NonlinearProperty("", strains, np.maximum(dampings, 0.02), "damping"),
            ]
        soil = site.SoilType("", row.density_t_m3 * G_GAL / 100, *curves)
        built.append(site.Layer(soil, np.nan_to_num(row.thickness_m), row.vs_m_s))
    profile, calculator = site.Profile(built), pystrata.propagation.EquivalentLinearCalculator()
    motion = pystrata.motion.TimeSeriesMotion("", "", dt_s, acc_gal / G_GAL)
    base = profile.location("outcrop", index=-1)
    calculator(motion, profile, base)
    gain = calculator.calc_accel_tf(base, profile.location("outcrop", index=0))
    return motion.calc_peak(gain) * G_GAL, max(layer.strain_max for layer in built[:-1])


def seconds(run: Callable[..., object], *arguments: object) -> float:
    return min(timeit.repeat(lambda: run(*arguments), timer=time.process_time, number=1, repeat=5))


def main() -> None:
    """With the path of a record, such as RSN763's 067, or else on the demo's El Centro."""
    (record,) = read_records(sys.argv[1]).records if sys.argv[1:] else [real_records()["el-centro"]]
    case = record.series("h1"), record.dt_s, layers(15)
    for name, run in (("Yure", by_yure), ("pystrata", by_pystrata)):
        surface_gal, strain = run(*case)
        print(f"{name}: {surface_gal:.1f} gal, strain {strain:.5f}, in {seconds(run, *case):.3f} s")
    waves = 100 * np.random.default_rng(0).standard_normal((6, 12_000))
    suite_s = seconds(lambda: [by_yure(wave, 0.01, layers(30)) for wave in waves])
    print(f"Six waves of 120 s through 30 layers: {suite_s:.2f} s")


if __name__ == "__main__":
    main()
