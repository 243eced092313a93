"""Observations from tables and records, and each law's residuals against them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core import InputError, Recipe, directional_ratios
from core.attenuation import amplification, own, selection
from core.attenuation.flatfile import from_table
from core.attenuation.laws import LAWS
from core.attenuation.mapping import TableMapping
from core.attenuation.observations import from_records
from core.attenuation.points import points_of
from core.attenuation.ranking import rank
from core.attenuation.residuals import residuals_of, scenario_of
from core.attenuation.scenario import Conditions, Scenario
from core.demo.bundled import joyner_boore, real_records
from core.frames import as_table
from core.io.source import Source
from core.io.tables import read_table
from core.io.writing import csv_bytes
from core.measures import table as measures
from core.measures.direction import record_ratios
from core.model.event import Event
from core.model.measure import JMA, PGA, PGV, sa
from core.model.station import Station
from tests.conftest import DATA


def observed(content, choices=None, event=None):
    data = content.encode() if isinstance(content, str) else content
    return from_table(TableMapping(read_table(Source("table.csv", data)), choices or {}), event)


def ranked_residuals(*args):
    return rank(*args).ranked


@pytest.fixture
def case():
    def read(name, choices=None):
        choices = {"distance.unstated": "epicentral"} | (choices or {})
        return observed((DATA / "cases/tables" / name).read_bytes(), choices)

    return read


@pytest.mark.parametrize(
    ("name", "slug", "stand_in"),
    [
        ("rupture.csv", "sm99", False),
        ("hypocentral.csv", "sm99", True),
        ("vs30.csv", "kanno", True),
    ],
)
def test_exact_values_rank_their_law_first_with_no_bias(case, name, slug, stand_in):
    best, second, *_ = ranked_residuals(
        case(name), PGA, Conditions(source_type="crustal"), own.FitForm()
    )
    assert (best.law.slug, len(best.points)) == (slug, 24)
    assert best.rms < 1e-4 < second.rms
    assert ("hypocentral distance stands in" in best.notes[0]) == stand_in
    assert "is taken as 400" not in best.notes[0]


def test_each_law_takes_its_own_distance_and_vs30_from_nga_west2(shared):
    path = shared / "tables" / "nga_w2_selected.csv"
    data, frame = observed(path.read_bytes()), pd.read_csv(path)
    for measure, column in ((PGA, "PGA (g)"), (sa(1), "T1.000S")):
        usable = frame[frame[column] > 0]
        cut = usable["Lowest Usable Freq - Ave. Component (Hz)"] * measure.period_s > 1
        usable = usable[~cut]
        for slug, heading in (("larger", "EpiD (km)"), ("kanno", "ClstD (km)")):
            points = residuals_of(data, measure, LAWS[slug], Conditions()).points
            assert points.measure.component == "rotd50"
            assert points.value == pytest.approx(usable[column].to_numpy() * 980.665)
            assert points.distance_km == pytest.approx(usable[heading].to_numpy())
            assert dict(points.left_out).get("this period outside its usable band", 0) == cut.sum()
    assert np.nanmean(data.vs30_m_s) == pytest.approx(
        frame["Vs30 (m/s) selected for analysis"].replace(-999, np.nan).mean()
    )
    assert len(set(data.events)) == frame.EQID.nunique() and "Kern County" in data.events
    assert "pseudo-acceleration in g" in data.remark
    assert set(data.magnitude_scales) == {"Mw"} and len(data.measures) == 3 + 22


def test_the_download_names_the_law_the_measure_and_every_stand_in():
    text = "Event,Mj,Repi (km),Rrup (km),Vs30,pgv_larger_cm_s\nA,7,30,12,250,20\nA,7,24,,,30\n"
    found = residuals_of(observed(text), PGV, LAWS["kanno"], Conditions(depth_km=7, vs30_m_s=500))
    columns = {name: list(column) for name, column in found.columns().items()}
    assert list(columns)[:5] == ["station", "event", "magnitude", "epicentral_km", "residual_log10"]
    assert (columns["law"][0], columns["measure"][0]) == ("Kanno et al. 2006", "PGV")
    assert columns["distance_km"] == [12, 25] and columns["epicentral_km"] == [30, 24]
    assert columns["distance_kind"] == ["rupture", "hypocentral"]
    assert columns["vs30_m_s"] == [250, 500]
    at = Scenario(6.829, np.array([12, 25]), "rupture", vs30_m_s=np.array([250, 500]))
    assert columns["residual_log10"] == pytest.approx(
        np.log10([20, 30] / LAWS["kanno"].median(PGV, at))
    )
    for words in (
        "hypocentral distance stands in for the distance to the fault (1 row)",
        "Mw is taken as Mj − 0.171",
        "larger horizontal stands in for the composed",
        "focal depth is taken as 7 km",
        "Vs30 is taken as 500 m/s (1 row)",
    ):
        assert words in columns["notes"][0]


def test_an_unnamed_distance_is_asked_about():
    text = "Event,M,Distance (m),Focal depth (km),PGA (gal)\nA,6,50000,30,10\nA,6,20000,30,90\n"
    with pytest.raises(InputError, match="Which distance is “Distance"):
        observed(text)
    assert observed(text, {"distance.unstated": "epicentral"}).km("epicentral")[0] == 50
    named = observed(text, {"distance.kind": "hypocentral"})
    points = points_of(named, PGA, "epicentral")
    assert named.notes == () and points.distance_km == pytest.approx([40])
    assert "1 with a distance shorter than the focal depth" in points.basis


def test_names_are_no_distances_and_nor_are_miles():
    text = "Event,Fault,Epicenter,M,Distance,Range (mi),PGA (g)\nA,Nojima,Awaji,7,16,10,1\n"
    assert points_of(observed(text, {"distance.kind": "rupture"}), PGA).distance_km == [16]
    with pytest.raises(InputError, match="must be in km or m"):
        observed(text, {"distance": "6", "distance.kind": "rupture"})


def test_another_column_brings_its_own_unit(case):
    first, second = (case("two_units.csv", {"pga": column}).column(PGA) for column in "45")
    assert first == pytest.approx(second, rel=1e-4) and second[0] == 121.496


def test_periods_as_headings_are_sa_in_a_unit_that_is_asked_once(case):
    assert case("periods_as_headings.csv").measures == [PGA]
    data = case("periods_as_headings.csv", {"periods.unit": "m/s2"})
    assert data.measures == [PGA, sa(0.1), sa(0.2), sa(1)]
    assert (len(data), data.column(sa(1))[0]) == (12, 300)


def test_merged_cells_are_four_events(case):
    data = case("merged_cells.xlsx")
    assert data.events.tolist() == [f"E{k}" for k in range(4) for _ in range(5)]


def test_blank_events_are_a_question():
    text = "Event,M,Repi,PGA (gal)\nA,6,10,90\n,,20,50\nB,7,10,200\n,7,30,80\n"
    with pytest.raises(InputError, match="2 rows have no event"):
        observed(text)
    filled = observed(text, {"event.blank": "above"})
    assert (filled.events.tolist(), filled.magnitude.tolist()) == (list("AABB"), [6, 6, 7, 7])
    assert observed(text, {"event.blank": "out"}).left_out == (("no event", 2),)


def test_events_that_may_have_been_merged_are_said_to_be():
    unnamed = observed("M,Repi,Focal depth,PGA (gal)\n6,10,5,90\n6,20,5,50\n6,20,40,50\n")
    assert len(set(unnamed.events)) == 2 and "no column of events" in unnamed.notes[0]
    shared_name = observed("Event,M,Repi,PGA (gal)\nTokachi,7.9,90,90\nTokachi,8,20,50\n")
    assert "different magnitudes (Tokachi)" in shared_name.notes[0]


ESM = (
    "event_id;event_time;ev_latitude;ev_longitude;ev_depth_km;ML;Mw;station_code;sensor_depth_m;"
    "st_latitude;st_longitude;vs30_m_sec;epi_dist;epi_az;JB_dist;rup_dist;U_pga;V_pga;W_pga;"
    "rotD50_pga;rotD100_pga;rotD00_pga;U_T90;rotD50_T90;U_T0_200;V_T0_200;rotD50_T0_200\n"
    "IT-1;2016-08-24 01:36:32;42.7;13.2;8;5.8;6.0;AMT;0;42.6;13.3;670;9;140;1;4;-400;100;9;"
    "300;420;90;5;5;800;200;500\n"
    "IT-1;2016-08-24 01:36:32;42.7;13.2;8;5.8;6.0;DEEP;40;42.6;13.3;;9;140;;;-40;10;9;"
    "30;42;9;5;5;80;20;50\n"
)
GEM = (
    "STATION_ID,STATION_NAME,LONGITUDE,LATITUDE,STATION_TYPE,PGA_VALUE,PGA_LN_SIGMA,"
    "SA(0.3)_VALUE,SA(0.3)_LN_SIGMA\n"
    "K1,North,135,35.5,seismic,0.1,0,0.2,0\nK2,Felt,135,36,macroseismic,0.3,0.6,0.4,0.6\n"
)


def test_esms_flatfile_with_its_signed_peaks():
    assert read_table(Source("esm.csv", ESM.encode()), rows_at_most=40).is_recognised
    data = observed(ESM)
    assert data.measures == [PGA, sa(0.2)] and data.left_out == (("a borehole sensor", 1),)
    peaks = {one.component: column[0] for one, column in data.values.items() if one.kind == "pga"}
    assert peaks == {"larger": 400, "mean": 250, "geomean": 200, "rotd50": 300, "composed": 420}
    assert {kind: km[0] for kind, km in data.distances_km.items()} == {
        "epicentral": 9,
        "joyner_boore": 1,
        "rupture": 4,
    }
    assert (data.magnitude[0], data.depth_km[0], data.vs30_m_s[0], data.names[0]) == (
        6,
        8,
        670,
        "AMT",
    )


def test_gems_station_table_plots_once_it_is_given_an_event():
    with pytest.raises(InputError, match="given its event"):
        observed(GEM)
    data = observed(GEM, event=Event("Test", 7, 35, 135, 10, magnitude_scale="Mw", id="test"))
    points = points_of(data, sa(0.3))
    assert points.value == pytest.approx([196.133]) and points.events.tolist() == ["Test"]
    assert points.distance_km == pytest.approx([55.47], abs=0.02)  # half a degree of latitude
    assert "felt report" in points.basis


def test_a_table_of_several_events_cannot_be_given_one():
    with pytest.raises(InputError, match="2 events"):
        observed("Event,lat,lon,PGA (g)\nA,35,135,1\nB,35,135,1\n", event=Event("C", 7, 35, 135))


@pytest.fixture(scope="module")
def rows():
    return [measures.measure_record(record, Recipe()) for record in real_records().values()]


def records_of(rows):
    return [real_records()[row["record"]] for row in rows]


def test_only_the_ground_meets_a_law_and_events_go_by_identity(rows):
    row = next(one for one in rows if one["epicentral_km"])
    (record,) = records_of([row])
    changes = (
        {"event": Event("Same", id="a")},
        {"event": Event("Renamed", id="a")},
        {"event": Event("Same", id="b")},
        {"station": Station(stated_placement="borehole")},
        {"station": Station(stated_placement="structure")},
        {"origin": "synthetic"},
    )
    data = from_records([replace(record, **change) for change in changes], [row] * 6)
    assert data.events.tolist() == ["Same", "Same", "Same (2)"]
    assert [count for _, count in data.left_out] == [1, 1, 1]


def test_what_makes_a_record_doubtful_or_unusable_is_said(rows):
    row = next(one for one in rows if one["epicentral_km"])
    changes = {"flags": "NS is clipped"}, {"usable_to_s": 0.9}, {"pga_h2_gal": None}, {}
    buried = replace(*records_of([row]), station=Station(sensor_depth_m=90), stated_distance_km=9)
    data = from_records([buried] * 4, [row | change for change in changes], [1], off_ground=True)
    assert "NS is clipped" in data.notes[0] and len(points_of(data, PGA)) == 3
    assert dict(points_of(data, sa(1)).left_out) == {
        "only one horizontal": 1,
        "this period outside its usable band": 1,
    }


def test_the_mean_spectrum_is_of_the_rows_like_the_scenario():
    text = "Event,M,Repi,SA 1 s (gal)\nA,7,30,10\nA,7,99,40\nA,7,101,900\nB,6.4,50,900\n"
    by_period = selection.sa_points(observed(text), "larger", 10)
    mean = selection.mean_spectrum(by_period, Scenario(7, 50))
    assert (mean.rows, *mean.sa_gal) == pytest.approx((2, 20))
    assert selection.mean_spectrum(by_period, Scenario(5, 50)) is None


def test_an_exported_table_of_measures_reads_back_the_same(rows):
    rows = [row for row in rows if row["event"]]
    records = records_of(rows)
    records[0] = replace(records[0], station=Station(stated_placement="structure"))
    rows[0] = rows[0] | {"placement": "structure"}
    text = csv_bytes({name: [row.get(name) for row in rows] for name in measures.columns()})
    direct, again = (
        from_records(records, rows, [0.5]),
        observed(text, {"event": str(measures.columns().index("event") + 1)}),
    )
    assert again.left_out == direct.left_out
    for measure in (PGA.of("larger"), PGV.of("geomean"), sa(0.5).of("composed")):
        assert again.values[measure] == pytest.approx(direct.values[measure], rel=1e-4)


def test_the_intensity_is_fitted_and_judged_in_its_own_units():
    m, km = np.repeat([6.0, 7], 3), np.tile([10.0, 30, 100], 2)
    text = "Event,Mw,Rrup,計測震度\n" + "".join(
        f"{a},{a},{x},{1 + a - 2 * np.log10(x)}\n" for a, x in zip(m, km, strict=True)
    )
    mine, published = ranked_residuals(observed(text), JMA, Conditions(), own.FitForm())
    assert (mine.law.slug, mine.rms) == ("own", pytest.approx(0, abs=1e-9))
    predicted = LAWS["mf13"].median(JMA, Scenario(m, km, "rupture"))
    assert published.values == pytest.approx(1 + m - 2 * np.log10(km) - predicted)


def test_ones_own_fit_is_ranked_with_its_regressions_scatter():
    best, *_ = ranked_residuals(joyner_boore(), PGA, Conditions(), own.FitForm(30))
    assert (best.law.slug, best.extrapolated.any()) == ("own", False)
    on_all = replace(best, judged=~best.extrapolated)
    assert (on_all.bias, on_all.rms) == pytest.approx((0, 0.2495 * (179 / 182) ** 0.5), abs=1e-4)
    assert on_all.spread == pytest.approx(on_all.rms * (182 / 181) ** 0.5)


def test_filters_agree_with_pandas_and_count_what_they_drop(shared):
    path = shared / "tables" / "nga_w2_selected.csv"
    frame, filters = (
        pd.read_csv(path),
        selection.Filters(("118", "127"), (6.7, None), (None, 50), (300, 500)),
    )
    data = selection.filtered(observed(path.read_bytes()), filters, "rupture", 10)
    wanted = (
        frame.EQID.isin([118, 127])
        & (frame["Earthquake Magnitude"] >= 6.7)
        & (frame["ClstD (km)"] <= 50)
    )
    wanted &= frame["Vs30 (m/s) selected for analysis"].between(300, 500)
    assert data.names.tolist() == frame["Station Name"][wanted].tolist() and len(data) > 5
    assert len(data) + sum(count for _, count in data.left_out) == len(frame)


def test_observed_ratios_are_each_records_own(rows):
    records = real_records()
    ratios = {key: record_ratios(record, [0.3, 1]) for key, record in records.items()}
    data = replace(from_records(records_of(rows), rows), distance="rupture")
    points = amplification.of_records(data, ratios, "r_sa", 1.0)
    assert len(points) > 3 and points.distance == "epicentral"
    record = records[points.records[0]]
    assert points.value[0] == pytest.approx(
        directional_ratios(*record.horizontal_pair(), record.dt_s, [1]).r_sa[0], rel=1e-3
    )
    curve = amplification.of_law(1.0, 7, np.array([100.0]))
    assert curve.median == pytest.approx(2.18 * 10 ** (0.358 * 7) * 100**-0.445 / 94.1, rel=1e-3)
    table = observed("Event,M,Repi,PGA (g),SA 0.3 s (gal)\nA,6,10,1,1961.33\n")
    assert amplification.of_table(table, 0.3).value == pytest.approx([2])


def test_stand_ins_come_in_their_order_of_merit():
    both = observed("Event,M,Rrup,Rjb,Focal depth,PGA (gal)\nA,6,14,12,5,10\nA,6,,12,5,10\n")
    assert points_of(both, PGA, "epicentral").distance_km.tolist() == [12, 12]
    to_fault = points_of(both, PGA, "rupture")
    assert to_fault.distance_km.tolist() == [14, 13]
    assert "surface projection, with the focal depth added," in to_fault.stand_ins()[0]
    data = observed("Event,M,Repi,PGA larger (g),PGA RotD50 (g)\nA,6,10,2,1\n")
    nearest = [data.nearest(PGA.of(one)).component for one in ("geomean", "mean", "composed")]
    assert nearest == ["rotd50", "rotd50", "larger"]


def test_a_steady_bias_counts_against_a_law():
    km = np.geomspace(20, 200, 8)
    gal = 0.8 * LAWS["larger"].median(PGA, Scenario(7, km))
    text = "Event,M,Repi,PGA (gal)\n" + "".join(
        f"A,7,{x},{y}\n" for x, y in zip(km, gal, strict=True)
    )
    ranked = ranked_residuals(observed(text), PGA, Conditions(), own.FitForm(30))
    mine, exact = ranked[0], next(one for one in ranked if one.law.slug == "larger")
    assert (exact.bias, exact.spread) == pytest.approx((np.log10(0.8), 0), abs=1e-9)
    assert mine.law.slug == "own" and mine.spread > exact.spread


def test_trends_and_magnitude_classes():
    points = points_of(
        observed("Event,M,Repi,PGA (gal)\nA,4.2,10,1\nB,6.49,10,3\nC,6.5,10,2\nD,9,10,4\n"), PGA
    )
    assert amplification.trend(points, np.arange(4.0)) == pytest.approx(0.8)
    assert amplification.trend(points, points.distance_km) is None
    assert selection.nearest_class(points.magnitude).tolist() == [5, 6, 7, 8]


def test_a_list_with_no_measures_gets_a_laws_value_at_each_site():
    table = as_table(DATA / "cases" / "tables" / "facilities.csv")
    sites = from_table(TableMapping(table, {}), Event("", 7, 32.75, 130.76, 12, None, "Mj"))
    law, near = LAWS["mf13"], sites.take(np.argsort(sites.km("epicentral"))[:5])
    expected = law.median(PGA, Scenario(6.829, near.km("hypocentral"), "rupture"))
    assert law.median(PGA, scenario_of(near, Conditions(), law.distance)) == pytest.approx(expected)
    assert len(sites) == 12 and table.text(0)[near.rows].tolist() == near.names.tolist()
