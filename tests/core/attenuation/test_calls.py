"""`predict` and `rank_laws`, and an event as the laws need it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core import InputError
from core.attenuation.prediction import predict
from core.attenuation.ranking import rank_laws
from core.model.event import Event
from core.model.fault import Fault, Rectangle
from tests.conftest import DATA

KM = np.array([15, 30, 60, 120, 240])


def si_midorikawa(mw, depth_km, d, km=KM):
    """Their PGA, written out again."""
    source = 0.5 * mw + 0.0043 * depth_km + d + 0.61
    return 10 ** (source - np.log10(km + 0.0055 * 10 ** (0.5 * mw)) - 0.003 * km)


@pytest.mark.parametrize(
    ("mw", "depth_km", "d"), [(7, 25, 0), (6, 57, 0.01), (8, 20, 0.01), (8, 61, 0.22)]
)
def test_the_source_type_goes_by_depth_and_magnitude(mw, depth_km, d):
    found = predict("sm99", "pga", mw, KM, depth_km=depth_km)
    assert found.median == pytest.approx(si_midorikawa(mw, depth_km, d))
    assert found.sigma_log10.tolist() == [0.27] * 5 and found.in_range.all()
    stated = predict("sm99", "PGA", mw, KM, depth_km=depth_km, source="intraplate")
    assert stated.median == pytest.approx(si_midorikawa(mw, depth_km, 0.22))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"law": "mine"}, "must be one of"),
        ({"measure": "peak"}, "not a measure"),
        ({"measure": 1.0}, "has no SA 1 s"),
        ({"source": "slab"}, "must be one of"),
        ({"distance_km": [5, -1]}, "distance"),
        ({"vs30_m_s": 0.4}, "Vs30"),
    ],
)
def test_a_bad_argument_is_named(change, cause):
    with pytest.raises(InputError, match=cause):
        predict(**{"law": "sm99", "measure": "pga", "magnitude": 7, "distance_km": 9} | change)


@pytest.mark.parametrize(
    ("magnitudes", "mw"), [({"Mj": 7.3}, 7.129), ({"Mj": 7.3, "Mw": 6.9}, 6.9), ({"M": 7.3}, 7.3)]
)
def test_a_law_gets_mw_as_given_or_else_converted(magnitudes, mw):
    peaks = {"Rrup": KM, "Focal depth": 57, "PGA (gal)": si_midorikawa(mw, 57, 0.01)}
    best = rank_laws(pd.DataFrame(magnitudes | peaks)).iloc[0]
    assert (best.law, best.rms_log10) == ("sm99", pytest.approx(0, abs=1e-9))


def test_mw_comes_from_the_user_then_the_files_then_the_fault():
    fault = Fault((Rectangle(35, 135, 0, 0, 90, 9, 9).plane,), mw=7.0)
    known = Event(magnitude=7.3, magnitude_scale="Mj", fault=fault)
    assert (known.magnitude_in("Mw"), known.magnitude_in("Mj")) == (7.0, 7.3)
    assert Event(magnitude=7.3, fault=fault, moment_magnitude=6.9).magnitude_in("Mw") == 6.9
    assert Event(magnitude=7.1, magnitude_scale="Mw", fault=fault).magnitude_in("Mw") == 7.1
    assert Event(magnitude=9.0, magnitude_scale="Mj").magnitude_in("Mw") == 9.0


def test_rows_out_of_range_sway_no_law_and_a_law_with_few_is_apart():
    near = pd.DataFrame({"Mw": 7, "Rrup": KM, "PGA (gal)": si_midorikawa(7, 10, 0)})
    far = pd.DataFrame({"Mw": 7, "Rrup": [400, 900], "PGA (gal)": 500})
    found = rank_laws(pd.concat([near, far]))
    assert found.equals(found.assign(**rank_laws(near)[["law", "rows", "bias_log10"]]))
    great = rank_laws(pd.concat([near.assign(Mw=8.9)] * 2 + [near[:1]]))
    assert great["rank"].count() == 1 and great.law[0] == "mf13"
    assert great.rows.tolist() == [11] + [1] * 6


@pytest.mark.parametrize(
    ("name", "law"), [("rupture", "sm99"), ("hypocentral", "sm99"), ("vs30", "kanno")]
)
def test_exact_values_in_a_file(name, law):
    best = rank_laws(DATA / "cases" / "tables" / f"{name}.csv").iloc[0]
    # The file 50 km deep is of crustal values, and the interplate term is 0.01.
    assert (best.law, best.bias_log10) == (
        law,
        pytest.approx(-0.01 * (name == "hypocentral"), abs=1e-4),
    )


def test_kumamoto_within_range(shared):
    stations = shared / "events" / "kumamoto_2016_stations.csv"
    fault = shared / "awkward" / "kumamoto_2016_rupture_usgs.json"
    found = rank_laws(stations, fault=fault).set_index("law")
    assert 10 ** found.bias_log10["sm99"] == pytest.approx(0.71, abs=0.01)
    assert found.rms_log10[["sm99", "ft90", "kanno", "mf13"]].idxmax() == "sm99"
    with pytest.raises(InputError, match="another earthquake's"):
        rank_laws(stations, mw=5.5, latitude_deg=34.8, longitude_deg=135.6, fault=fault)


def test_a_great_event_is_interplate_wherever_its_magnitude_is_stated():
    fault = replace(Fault.of([Rectangle(38, 143, 5, 200, 15, 400, 150)]), mw=9)
    for stated in ({"magnitude": 9}, {"moment_magnitude": 9}, {"fault": fault}):
        assert Event(depth_km=24, **stated).source_type == "interplate"


def test_a_ranking_of_nothing_says_why():
    peaks = pd.DataFrame({"Mw": 7, "Rrup": [20, 50], "PGA (gal)": 0, "SI (cm/s)": 30})
    with pytest.raises(InputError, match="2 with a value of zero or less"):
        rank_laws(peaks)
    with pytest.raises(InputError, match="No law has SI"):
        rank_laws(peaks, "si")
