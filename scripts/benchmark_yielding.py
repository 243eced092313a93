"""Time the yielding oscillator beside OpenSeesPy's, and a constant-ductility spectrum."""

import os
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import openseespy.opensees as ops

from core.demo.bundled import real_records
from core.measures.yielding import Structure, ductility_spectrum
from core.processing.bilinear import peaks_cm
from core.processing.series import Floats
from core.units import G_GAL

DT_S = 0.01


def by_opensees(acc_gal: Floats, structure: Structure) -> float:
    """The peak displacement in cm, from one call of `analyze` with an envelope recorder."""
    omega = 2 * np.pi / structure.period_s
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    strength = structure.yield_coefficient * G_GAL
    ops.uniaxialMaterial("Steel01", 1, strength, omega**2, structure.hardening)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.timeSeries("Path", 1, "-dt", DT_S, "-values", *acc_gal.tolist())
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(2 * structure.damping * omega, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 20)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "peak.txt")
        ops.recorder("EnvelopeNode", "-file", str(path), "-node", 2, "-dof", 1, "disp")
        ops.analyze(acc_gal.size - 1, DT_S)
        ops.wipe()
        return float(np.loadtxt(path)[-1])


def seconds(run: Callable[[], object]) -> float:
    return min(timeit.repeat(run, timer=time.process_time, number=1, repeat=3))


def main() -> None:
    pair = real_records()["ridgecrest-ccc"].horizontal_pair()[:, :6000]
    acc_gal, structure = pair[0], Structure(1.0, 0.1, 0.05)
    ours_cm, theirs_cm = structure.response(acc_gal, DT_S).peak_cm, by_opensees(acc_gal, structure)
    peer_s = seconds(lambda: by_opensees(acc_gal, structure))
    print(f"{acc_gal.size * DT_S:g} s of record. Peak {ours_cm:.3f} cm, OpenSeesPy {theirs_cm:.3f}")
    print(f"OpenSeesPy: {1000 * peer_s:.1f} ms an oscillator")
    ground_gal: Any = partial(np.interp, xp=np.arange(acc_gal.size), fp=acc_gal)
    many = DT_S, np.ones(1), np.geomspace(0.1, 20, 2000)[None], structure.hardening, 0.05
    for name, each_s in {
        "alone, with its loop": seconds(lambda: structure.response(acc_gal, DT_S)),
        "among 180 bearings": seconds(lambda: structure.ductility_all_round(pair, DT_S)) / 180,
        "among 2,000 strengths": seconds(lambda: peaks_cm(ground_gal, acc_gal.size, *many)) / 2000,
    }.items():
        print(f"Yure, {name}: {1000 * each_s:.3f} ms ({peer_s / each_s:.0f}x)")
    periods_s = np.geomspace(0.05, 5, 50)
    spectrum_s = seconds(lambda: ductility_spectrum(acc_gal, DT_S, periods_s, [2, 4, 6]))
    print(f"50 periods from 0.05 to 5 s at three ductilities: {spectrum_s:.2f} s")


if __name__ == "__main__":
    main()
