import numpy as np
import pytest

from core import read_records
from core.model.record import Component, Record
from core.processing.quality import recording_flags
from tests.writers import shaking


def flags(gal):
    return recording_flags(Record("r", "r", 0.01, Component(gal)))


@pytest.mark.parametrize("seed", range(8))
def test_clipping_is_told_from_sound_motion_under_noise(seed):
    gal = shaking(3000, seed)[0]
    noise = np.random.default_rng(seed).normal(0, 0.05, gal.size)
    level = 0.4 * np.abs(gal).max()
    assert flags(np.clip(gal, -level, level) + noise) == ["H1 is clipped"]
    assert flags(gal + noise) == flags(gal.round()) == []


@pytest.mark.parametrize("samples_a_cycle", [4, 7.3, 20, 333])
def test_a_steady_sine_is_not_clipped(samples_a_cycle):
    assert flags(100 * np.sin(2 * np.pi * np.arange(4000) / samples_a_cycle + 0.3)) == []


def test_no_agencys_record_is_flagged(shared):
    folders = ("asa", "cosmos", "csmip", "cwa", "esm", "geonet", "itaca", "peer", "layouts")
    records = read_records([shared / name for name in folders]).records
    assert len(records) > 20 and not [one.id for one in records if recording_flags(one)]
