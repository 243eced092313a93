import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from core.attenuation.flatfile import from_table
from core.attenuation.mapping import TableMapping
from core.attenuation.prediction import predict
from core.errors import InputError
from core.frames import as_table
from core.geo import geodesy
from core.model.event import Event
from core.model.measure import PGA
from core.site import estimate
from core.site.estimate import fit_field
from core.site.inspection import estimate_shaking
from core.site.kriging import Covariance, fit_covariance, krige

QUAKE = dict(mw=7.0, latitude_deg=35.0, longitude_deg=135.0, depth_km=10.0)
EVENT = Event("", 7.0, 35.0, 135.0, 10.0, None, "Mw")


def places(count, seed=0):
    north, east = np.random.default_rng(seed).uniform([34, 134], [36, 136], (count, 2)).T
    return pd.DataFrame({"lat": north, "lon": east})


def law(frame, measure="pga", vs30_m_s=300, mw=7):
    km = np.hypot(geodesy.distance_azimuth(35, 135, frame.lat, frame.lon)[0], 10)
    return predict("mf13", measure, mw, km, vs30_m_s=vs30_m_s).median


def truth(frame):
    """A field that is neither the law nor of the model's kind: a cone with a ridge across it."""
    km = geodesy.distance_azimuth(35, 135, frame.lat, frame.lon)[0]
    return 9000 / (km + 15) * 10 ** (0.3 * np.sin(3 * frame.lat + 2 * frame.lon))


def observed(count, scatter=0.0):
    frame = places(count)
    noise = np.random.default_rng(1).normal(0, scatter, count)
    return frame.assign(pga_gal=truth(frame) * 10**noise)


def field_of(frame):
    return fit_field(from_table(TableMapping(as_table(frame), {}), EVENT), EVENT, PGA)


@pytest.mark.parametrize(
    ("name", "event", "error"),
    [
        ("kumamoto", None, 0.219),
        ("osaka", (5.5, 34.825, 135.639, 10.3), 0.226),
        ("norcia", (6.6, 42.8621, 13.0961, 8), 0.320),
    ],
)
def test_hidden_stations_of_real_earthquakes(shared, name, event, error):
    stations = pd.read_csv(next((shared / "events").glob(f"{name}*")))
    fault = {"fault": shared / "awkward" / "kumamoto_2016_rupture_usgs.json"}
    quake = dict(zip(QUAKE, event, strict=True)) if event else fault
    fifth = np.arange(len(stations)) % 5
    found = pd.concat(
        estimate_shaking(stations[fifth != k], stations[fifth == k], **quake) for k in range(5)
    ).dropna(subset="median")
    gal = 980.665 * stations.PGA_VALUE[found.index]
    rms, inside = (
        np.sqrt(np.mean(np.log10(gal / found["median"]) ** 2)),
        gal.between(found.low, found.high).mean(),
    )
    assert rms < 1.05 * error and 0.85 <= inside <= 0.95


def test_a_known_field_is_recovered():
    sites = places(200, seed=2)
    found = estimate_shaking(observed(300, scatter=0.1), sites, **QUAKE)
    assert np.log10(truth(sites) / law(sites)).std() > 0.2
    assert np.sqrt(np.mean(np.log10(found["median"] / truth(sites)) ** 2)) < 0.06


@pytest.mark.parametrize("stations", [None, pd.DataFrame({"lat": [], "lon": [], "pga_gal": []})])
def test_with_no_station_it_is_the_law_and_says_so(stations):
    sites = places(3)
    found = estimate_shaking(stations, sites, **QUAKE)
    assert found["median"].tolist() == pytest.approx(law(sites))
    assert np.log10(found.high / found["median"])[0] == pytest.approx(1.64485 * 0.30887, rel=1e-4)
    assert "scenario" in found.notes[0]


@pytest.mark.parametrize("count", [1, 2])
def test_a_few_stations_match_the_conditional_normal(count):
    stations, site = observed(count), places(1, seed=5)
    both = pd.concat([stations, site])
    km = np.array(
        [geodesy.distance_azimuth(*at, both.lat, both.lon)[0] for at in both.values[:, :2]]
    )
    joint = 0.27**2 * (0.55 * np.exp(-3 * km / 160) + 0.45 * np.eye(count + 1)) + 0.15**2
    weights = np.linalg.solve(joint[:-1, :-1], joint[:-1, -1])
    median = law(site) * 10 ** (weights @ np.log10(stations.pga_gal / law(stations)))
    high = median * 10 ** (norm.ppf(0.95) * np.sqrt(joint[-1, -1] - weights @ joint[:-1, -1]))
    found = estimate_shaking(stations, site, **QUAKE)
    assert [found["median"][0], found.high[0]] == pytest.approx([*median, *high], rel=1e-4)


@pytest.mark.parametrize("covariance", [Covariance(), Covariance(0.3, 40, 0.2, np.inf)])
def test_leaving_one_out_equals_solving_without_it(covariance):
    rng = np.random.default_rng(3)
    km, values = rng.uniform(0, 100, (12, 3)), rng.normal(0.4, 0.3, 12)
    errors, sigma = krige(km, values, covariance).leave_one_out()
    centre, spread, _ = krige(km[1:], values[1:], covariance).at(km[:1])[:, 0]
    assert (errors[0], sigma[0]) == pytest.approx((values[0] - centre, spread))


def test_noise_alone_is_fitted_as_nugget():
    rng = np.random.default_rng(4)
    found = fit_covariance(rng.uniform(0, 60, (300, 3)), rng.normal(2, 0.2, 300))
    assert found.nugget_share > 0.85 and found.sigma == pytest.approx(0.2, rel=0.1)


def test_a_dead_station_is_left_out_and_a_strong_one_is_named_and_kept():
    stations = observed(80, scatter=0.1).assign(name=[f"S{k}" for k in range(80)])
    stations.loc[[3, 7], "pga_gal"] *= [0.01, 20]
    field = field_of(stations)
    assert (field.too_low, field.too_high, len(field.stations)) == (("S3",), ("S7",), 79)


def test_a_station_listed_twice_does_not_flatter_the_skill():
    stations = observed(60, scatter=0.2)
    twice = pd.concat([stations, stations.assign(lat=stations.lat + 1e-4)])
    once, again = (field_of(frame).skill for frame in (stations, twice))
    assert again.estimate.median == pytest.approx(once.estimate.median)


def test_too_many_stations_are_thinned_with_a_word(monkeypatch):
    monkeypatch.setattr(estimate, "MOST_STATIONS", 50)
    field = field_of(observed(400))
    assert 25 < len(field.stations) <= 50 and "thinned" in " ".join(field.warnings)


def test_bad_and_distant_rows_keep_their_place_and_get_no_number():
    stations = observed(30)
    north, east = [np.nan, stations.lat[0], 43, 35.2], [np.nan, stations.lon[0], 141, 135]
    found = estimate_shaking(stations, pd.DataFrame({"lat": north, "lon": east}), **QUAKE)
    assert found["median"].isna().tolist() == [True, False, True, False]
    assert found.low[1] == found.high[1] == pytest.approx(stations.pga_gal[0])
    assert "no position: #1" in found.notes[0] and "no number: #3" in found.notes[0]


def test_no_name_makes_a_frames_row_a_comment_or_a_total():
    sites = places(3).assign(name=["#1", "#2", "Total"]).set_axis([7, 8, 9])
    found = estimate_shaking(None, sites, **QUAKE)
    assert found["median"].tolist() == pytest.approx(law(sites)) and found.name[9] == "Total"


def test_a_small_earthquake_has_an_estimate_only_where_stations_set_the_level():
    small, sites = QUAKE | {"mw": 5.0}, places(20, seed=2)
    assert estimate_shaking(observed(5), sites, **small)["median"].isna().all()
    found = estimate_shaking(observed(200), sites, **small)
    assert np.abs(np.log10(found["median"] / truth(sites))).mean() < 0.05


def test_intensity_is_estimated_as_half_of_itself():
    stations, site = places(1), places(1, seed=5)
    both = stations.assign(
        pga_gal=law(stations) * 10**0.3, jma_intensity=law(stations, "jma") + 0.6
    )
    pga, jma = (estimate_shaking(both, site, **QUAKE, measure=name) for name in ("pga", "jma"))
    assert jma.high[0] - law(site, "jma")[0] == pytest.approx(2 * np.log10(pga.high / law(site))[0])


def test_each_site_gets_sa_at_its_own_period_on_its_own_ground():
    sites = places(4).assign(period_s=[0.33, 1, 1.9, None], ground_type=["I", "II", "III", "I"])
    found = estimate_shaking(None, sites, **QUAKE, measure="sa")["median"]
    expected = [
        law(sites, period_s, speed)[row]
        for row, (period_s, speed) in enumerate([(0.33, 500), (1, 250), (1.9, 150)])
    ]
    assert found.tolist() == pytest.approx([*expected, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"measure": "pgv"}, "no PGV"), ({"mw": None}, "magnitude"), ({"measure": "sa"}, "period")],
)
def test_what_is_lacking_is_named(change, cause):
    with pytest.raises(InputError, match=cause):
        estimate_shaking(observed(3), places(2), **QUAKE | change)
