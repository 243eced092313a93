import io

import numpy as np
import pandas as pd
import pytest

import core
from core.errors import InputError
from core.frames import as_table
from core.io.source import Source
from core.processing.series import peak
from core.project.library import Library
from core.site import soil
from core.site.soil import soil_response
from core.site.soil_tables import make_profile, profile_rows
from core.site.soil_waves import SURFACE, Place, SoilColumn
from core.units import G_GAL
from tests.conftest import DATA

HEADINGS = "thickness_m,vs_m_s,density_t_m3,soil,min_damping\n"
TWO_LAYERS = HEADINGS + "6,130,1.7,clay,0.02\n14,220,1.9,sand,0.02\n,450,2.0,,0.02\n"


def frame(text):
    return pd.read_csv(io.StringIO(text))


def profile_of(table):
    return make_profile("", profile_rows(as_table(table)))


@pytest.fixture(scope="module")
def motion(real_components):
    return real_components[0]


def test_gives_shake91s_example_in_every_layer(shared):
    lines = (shared / "soil/DIAM.ACC").read_text().splitlines()[3:]
    acc = np.array(" ".join(lines).split()[:1900], dtype=float)
    found = soil_response(
        acc * 0.1 * G_GAL / peak(acc),
        0.02,
        shared / "soil/shake91_profile.csv",
        curves=shared / "soil/shake91_curves.csv",
        strain_ratio=0.5,
    )
    printed = pd.read_csv(DATA / "expected/shake91.csv")
    assert found.max_acc_gal / G_GAL == pytest.approx(printed.peak_at_top_g, rel=0.01)
    assert 0.5 * found.max_strain == pytest.approx(printed.effective_strain[:-1], rel=0.01)
    assert found.modulus_ratio == pytest.approx(printed.modulus_ratio[:-1], rel=0.01)
    assert not found.warnings


def test_gives_pystratas_result(shared):
    (record,) = core.read_records(shared / "peer/RSN763_LOMAP_GIL067.AT2").records
    rows = (
        f"2,{vs},{'1.7,clay' if k < 8 else '1.9,sand'},\n"
        for k, vs in enumerate(np.linspace(130, 300, 15))
    )
    layers = frame(HEADINGS + "".join(rows) + ",400,2.0,,0.02")
    found = soil_response(record.series("h1"), record.dt_s, layers)
    assert (peak(found.surface_gal), peak(found.max_strain)) == pytest.approx(
        (501, 0.00157), rel=0.02
    )


def test_one_layer_has_the_closed_forms_transfer_functions():
    column = SoilColumn.strained(profile_of(frame(HEADINGS + "20,200,1.8,rock,0.05\n,800,2.2,,0")))
    vs = 200 * np.sqrt(1 - 2 * 0.05**2 + 0.1j * np.sqrt(1 - 0.05**2))
    k = 2 * np.pi * np.arange(400) * 0.05 / vs
    for given, wanted, expected in (
        (Place(20, "within"), SURFACE, 1 / np.cos(20 * k)),
        (Place(20, "within"), Place(7, "within"), np.cos(7 * k) / np.cos(20 * k)),
        (SURFACE, Place(7, "outcrop"), np.exp(7j * k)),
        (SURFACE, Place(20, "outcrop"), np.cos(20 * k) + 1.8j * vs / 1760 * np.sin(20 * k)),
    ):
        assert column.transfer(given, wanted, 0.05, 400) == pytest.approx(expected)
    assert column.period_s(Place(20, "within")) == pytest.approx(4 * 20 / 200, rel=0.005)


def test_a_slow_motion_strains_a_layer_by_the_weight_above():
    times_s = np.arange(6000) * 0.01
    acc_gal = 100 * np.exp(-(((times_s - 30) / 8) ** 2)) * np.cos(2 * np.pi * 0.2 * times_s)
    found = soil_response(acc_gal, 0.01, frame(HEADINGS + "10,400,2,rock,0\n,400,2,,0"))
    assert found.slice_strains == pytest.approx(np.array([2.5, 7.5]) / 400**2, rel=0.002)
    assert found.max_displacement_cm[0] == pytest.approx(100 * 10**2 / 2 / 400**2, rel=0.002)


@pytest.mark.parametrize(("kind", "depth_m"), [("outcrop", 20), ("within", 20), ("within", 45)])
def test_down_and_up_again_returns_a_weak_record(motion, kind, depth_m):
    acc_gal, dt_s = np.pad(motion[0], 200) * 10 / peak(motion[0]), motion[1]
    below = soil_response(acc_gal, dt_s, frame(TWO_LAYERS), given="surface")
    again = soil_response(
        below.motion_gal(depth_m, kind), dt_s, frame(TWO_LAYERS), given=kind, depth_m=depth_m
    )
    assert peak(again.surface_gal - acc_gal) < 0.01 * peak(acc_gal)


def test_going_down_through_strained_soil_cuts_high_frequencies_and_says_where(motion):
    found = soil_response(*motion, frame(TWO_LAYERS), given="surface")
    assert f"above {found.cut_hz():.3g} Hz" in found.warnings[0] and not found.failure
    spectrum = np.abs(np.fft.rfft(found.outcrop_gal * np.hanning(found.samples)))
    beyond = np.fft.rfftfreq(found.samples, motion[1]) > 1.3 * found.cut_hz()
    assert spectrum[beyond].max() < 1e-4 * spectrum.max()


def test_ringing_does_not_wrap_round_to_the_start():
    acc_gal = np.zeros(1000)
    acc_gal[-60:] = np.sin(2 * np.pi * np.arange(60) / 60)
    found = soil_response(acc_gal, 0.01, frame(TWO_LAYERS), given="within")
    assert peak(found.surface_gal[:500]) < 0.01


def test_a_thick_layer_is_the_same_as_its_slices(motion):
    whole, cut = (
        soil_response(*motion, frame(HEADINGS + layers + ",450,2,,"))
        for layers in ("12,180,1.7,clay,\n", "3,180,1.7,clay,\n" * 4)
    )
    assert whole.surface_gal == pytest.approx(cut.surface_gal)
    assert whole.max_strain == pytest.approx([cut.max_strain.max()])


def test_a_column_past_its_limits_says_that_it_has_failed(motion, monkeypatch):
    acc_gal, dt_s = motion
    assert (
        "layer 1 passes 1 %"
        in soil_response(3 * acc_gal, dt_s, frame(HEADINGS + "10,80,1.6,sand,\n,450,2,,")).failure
    )
    assert not soil_response(0 * acc_gal, dt_s, frame(TWO_LAYERS)).failure
    monkeypatch.setattr(soil, "_MOST_ITERATIONS", 2)
    assert "do not converge" in soil_response(acc_gal, dt_s, frame(TWO_LAYERS)).warnings[0]


def test_the_ground_period_ends_at_stiff_ground_and_vs30_goes_on_into_the_bedrock():
    profile = profile_of(
        frame(HEADINGS + "5,100,2,clay,\n10,200,2,sand,\n5,500,2,sand,\n,1000,2,,")
    )
    assert (profile.ground_period_s, profile.ground_type) == (pytest.approx(0.4), "II")
    assert profile.vs30_m_s == pytest.approx(30 / 0.12)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (
            "Soil type;Thickness (m);N value;Vs (m/s);Density (kg/m3);Damping (%)\n"
            "Silty clay;4,5;8;;1700;3\nSand with silt;10;27;;1900;3\nRock;-;;400;2000;3\n",
            "utf-8",
        ),
        (
            "○○地区 ボーリング No.1\n"
            "層番号,層厚（ｍ）,土質,Ｎ値,S波速度 Vs(m/s),単位体積重量(kN/m3),減衰定数\n"
            "1,4.5,砂質シルト,8,,16.671305,3%\n2,10,シルト質砂,27,,18.632635,3%\n"
            "3,,工学的基盤,,400,19.6133,3%\n",
            "cp932",
        ),
        (
            "下端深度\t土質名\tN値\tVs\t密度\thmin\n(m)\t\t\t(m/s)\t\t\n4.5\t粘性土\t8\t\t1.7\t0.03\n"
            "14.5\t砂質土\t27\t\t1.9\t0.03\n∞\t\t\t400\t2\t0.03\n",
            "utf-16",
        ),
    ],
)
def test_a_boring_log_as_people_save_it_is_a_table_and_a_profile(text, encoding):
    library = Library()
    list(library.load([Source("log.csv", text.encode(encoding))]))
    (table,) = library.tables.values()
    profile = profile_of(table)
    found = [
        (layer.thickness_m, layer.vs_m_s, layer.density_t_m3, layer.min_damping)
        for layer in (*profile.layers, profile.base)
    ]
    expected = [(4.5, 200, 1.7, 0.03), (10, 240, 1.9, 0.03), (np.inf, 400, 2, 0.03)]
    assert np.array(found) == pytest.approx(np.array(expected))
    assert [layer.curve.reference_strain for layer in profile.layers] == [0.0018, 0.001]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("-3,200,1.8,sand,", "Layer 2: Thickness"),
        (",200,1.8,sand,", "Layer 2: only the last row"),
        ("3,0,1.8,sand,", "Layer 2: Vs"),
        ("3,,1.8,sand,", "Layer 2: it needs a Vs"),
        ("3,200,18,sand,", "Layer 2: Density"),
        ("3,200,1.8,sand,2", "Layer 2: Least damping"),
        ("3,200,1.8,peat,", "Layer 2: its soil 'peat'"),
        ("3,200,1.8,,", "Layer 2: its soil ''"),
        ("3,2OO,1.8,sand,", "Row 2 has '2OO'"),
    ],
)
def test_an_impossible_layer_is_named(row, words):
    with pytest.raises(InputError, match=words):
        profile_of(frame(f"{HEADINGS}5,150,1.7,clay,\n{row}\n,400,2,,"))


def test_a_profile_without_bedrock_is_refused_and_what_was_assumed_is_said():
    with pytest.raises(InputError, match="last row with no thickness"):
        profile_of(frame(HEADINGS + "5,150,1.7,clay,\n5,400,2,sand,"))
    profile = profile_of(frame(HEADINGS + "5,150,,clay,\n5,150,,clay,\n,400,2,,"))
    assert profile.assumed == ("Layer 1, 2: a density of 1.7 t/m³ is assumed.",)
