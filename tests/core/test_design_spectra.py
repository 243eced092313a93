import numpy as np
import pytest

from core import InputError
from core.design_spectra import DESIGN_SPECTRA, design_spectrum, design_target, target_from_table
from core.io.source import Source
from core.io.tables import read_table

# Worked from the published formulas at 0.001, 0.125, 0.55 and 8 s, where the roots are exact.
PRINTED = {
    "1461-rare": (64.6, 139, 160, 12.8),
    "1461-very-rare": (323, 695, 800, 64),
    "jra-l1-g1": (160, 200, 200, 27.5),
    "jra-l1-g2": (200, 213.5, 250, 40.625),
    "jra-l1-g3": (240, 240, 300, 56.25),
    "jra-l2-type1-g1": (257.9, 1289.5, 1400, 105),
    "jra-l2-type1-g2": (215.3, 1076.5, 1300, 146.25),
    "jra-l2-type1-g3": (171.9, 859.5, 1200, 210),
    "jra-l2-type2-g1": (44.63, 1115.75, 2000, 34.5),
    "jra-l2-type2-g2": (32.24, 806, 1750, 74.09375),
    "jra-l2-type2-g3": (23.81, 595.25, 1500, 92.125),
}


@pytest.mark.parametrize("name", DESIGN_SPECTRA)
def test_each_branch_has_its_value_and_the_branches_meet(name):
    assert design_spectrum(name, [0.001, 0.125, 0.55, 8]) == pytest.approx(PRINTED[name])
    periods = np.geomspace(0.02, 10, 20_000)
    sa_gal = design_spectrum(name, periods)
    # The printed coefficients and corners are rounded, which leaves steps of under 0.7 %.
    assert np.abs(np.diff(np.log(sa_gal))).max() < 0.007
    assert design_target(name).at(periods) == pytest.approx(sa_gal, rel=0.007)


def test_a_zone_factor_multiplies_and_is_named():
    assert design_spectrum("jra-l1-g2", 1.0, 0.85) == pytest.approx(212.5)
    target = design_target("1461-rare").times(0.8)
    assert (target.name, target.sa_gal.max()) == ("Notification 1461, rare × 0.8", 128)


@pytest.mark.parametrize(
    "arguments", [("jra", [1]), ("1461-rare", [-1]), ("1461-rare", [np.nan]), ("1461-rare", [1], 0)]
)
def test_what_is_no_spectrum_is_refused(arguments):
    with pytest.raises(InputError):
        design_spectrum(*arguments)


def uploaded(text):
    return target_from_table(read_table(Source("target.csv", text.encode())), 0, 1, "gal")


def test_an_upload_rises_straight_from_zero_and_has_no_value_past_its_end():
    target = uploaded("period,sa\n4,100\n0,300\n0.25,800\n1,400\n")
    found = target.at(np.array([0.125, 0.5, 2, 4, 4.1]))
    assert found == pytest.approx([550, 400 * 2**0.5, 200, 100, np.nan], rel=0.002, nan_ok=True)
    assert not target.warnings


def test_an_upload_says_what_was_assumed():
    target = uploaded("period,PSA\n0.1,300\n1,200\n1,400\n")
    assert target.sa_gal.tolist() == [300, 400]
    assert ["twice" in target.warnings[0], "PSA" in target.warnings[1]] == [True, True]
    with pytest.raises(InputError, match="Row 2"):
        uploaded("period,sa\n0.1,300\n1,-5\n")
