import numpy as np
import pytest
from scipy import signal

from core import InputError, Recipe, correct, limits, read_records
from core.correction import corners, filters
from core.demo.bundled import real_records
from core.model.record import MOTIONS, Component, Record
from core.processing.series import peak, taper
from tests.writers import shaking

FILTERS = [Recipe(), Recipe("band-pass"), Recipe("smac-band")]


def record_of(acc_gal, dt_s=0.01):
    return Record("r", "r", dt_s, Component(acc_gal))


def inside(corrected, record, motion="acc"):
    first = round((record.offset_s - corrected.offset_s) / record.dt_s)
    return corrected.series("h1", motion)[first : first + record.samples]


def test_the_agencys_corners_give_the_agencys_peaks(shared):
    (raw,) = read_records(shared / "csmip" / "CE89146.V1").records
    fixed = correct(raw, Recipe("band-pass", high_pass_hz=0.3, low_pass_hz=40))
    found = [peak(fixed.series(slot, motion)) for motion in MOTIONS for slot in ("h1", "ud", "h2")]
    assert found == pytest.approx(
        [77.28, 20.53, 44.20, 3.150, 0.984, 2.783, 0.165, 0.078, 0.334], rel=0.02
    )


def test_the_band_pass_is_scipys_run_both_ways():
    wave = shaking(3000)[0]
    wave -= wave.mean() * np.hanning(3000) / np.hanning(3000).mean()
    recipe = Recipe("band-pass", high_pass_hz=0.4, low_pass_hz=None, poles=3)
    expected = signal.sosfiltfilt(
        signal.butter(3, 0.4, "high", fs=100, output="sos"), np.pad(wave, 3000)
    )[3000:-3000]
    assert inside(correct(record_of(wave), recipe), record_of(wave)) == pytest.approx(
        expected, abs=0.1
    )


def test_the_instrument_gain_has_the_quoted_values():
    assert 1 / np.abs(filters.smac_response(np.array([7.14, 12]), Recipe())) == pytest.approx(
        [2.00, 3.82], abs=0.005
    )


def test_the_trapezoid_rises_from_its_lowest_corner():
    gain = filters.kawashima_gain(
        np.array([0.05, 0.1, 0.65 / 3, 1 / 3, 12, 18.5, 25]), Recipe(instrument_period_s=0), 0.01
    )
    assert gain == pytest.approx([0, 0, 0.5, 1, 1, 0.5, 0])


@pytest.mark.parametrize("air_hz", [None, 30.0])
@pytest.mark.parametrize("frequency_hz", [0.36, 1, 3, 7.14, 11.8])
def test_a_sine_through_the_smac_comes_back_in_amplitude_and_phase(frequency_hz, air_hz):
    times = np.arange(120_000) * 0.001
    ground = 100 * np.sin(2 * np.pi * frequency_hz * times) * taper(times.size, 30_000, 30_000)
    # The pendulum as a differential equation, its damper in series with the air's spring.
    omega, lag = 2 * np.pi / 0.14, [1 / (2 * np.pi * air_hz), 1] if air_hz else [1]
    system = (
        np.multiply(omega**2, lag),
        np.polyadd(np.polymul([1, 0, omega**2], lag), [2 * omega, 0]),
    )
    top, bottom, _ = signal.cont2discrete(system, 0.001, "bilinear")
    written = record_of(signal.lfilter(top[0], bottom, ground)[::10])
    back = inside(correct(written, Recipe("smac-band", air_spring_hz=air_hz)), written)
    assert np.abs(back - ground[::10])[4000:8000].max() < 1


@pytest.mark.parametrize("recipe", [*FILTERS, Recipe("smac-long-period"), Recipe("zero-line")])
@pytest.mark.parametrize("dt_s", [0.01, 0.005])
def test_a_constant_offset_leaves_no_drift(recipe, dt_s):
    assert (
        peak(correct(record_of(np.ones(round(20 / dt_s)), dt_s), recipe).series("h1", "disp"))
        < 1e-3
    )


@pytest.mark.parametrize("recipe", FILTERS)
def test_a_late_pulse_does_not_wrap_to_the_start(recipe):
    wave = np.zeros(6000)
    wave[-90:-60] = 100 * np.hanning(30)
    record = record_of(wave)
    assert peak(inside(correct(record, recipe), record)[:200]) < 0.002 * 100


@pytest.mark.parametrize("recipe", [*FILTERS, Recipe("smac-long-period", longest_period_s=20)])
def test_a_filtered_record_starts_and_ends_at_rest(recipe):
    fixed = correct(real_records()["ridgecrest-ccc"], recipe)
    assert [fixed.series("h1", motion)[[0, -1]] for motion in MOTIONS] == pytest.approx(
        np.zeros((3, 2)), abs=1e-6
    )


def test_short_pads_leave_the_displacement_of_endless_ones():
    record = real_records()["pacoima"]
    wave = record.series("h1") * taper(record.samples, 50, 50)
    frequencies = np.fft.rfftfreq(2**17, 0.01)[1:]
    gain = filters.butterworth_gain(frequencies, Recipe("band-pass"))
    expected = np.fft.irfft(
        np.fft.rfft(wave, 2**17) * np.append(0, -gain / (2 * np.pi * frequencies) ** 2)
    )
    assert inside(correct(record, Recipe("band-pass")), record, "disp") == pytest.approx(
        expected[: wave.size], abs=0.05
    )


def test_auto_leaves_a_corrected_record_alone_and_filters_a_raw_one():
    assert correct(real_records()["el-centro"], Recipe()) is real_records()["el-centro"]
    fixed = correct(real_records()["ridgecrest-ccc"], Recipe())
    assert "High-pass 0.1 Hz, 2 poles each way" in fixed.history
    assert fixed.usable_periods_s == pytest.approx((0.025, 8))


@pytest.mark.parametrize(
    ("recipe", "periods_s"),
    [
        (Recipe("band-pass", high_pass_hz=0.2, low_pass_hz=10), (0.125, 4)),
        (Recipe("smac-band"), (1 / 12, 3)),
        (Recipe("smac-long-period"), (0.025, 10)),
        (Recipe("smac-long-period", longest_period_s=10), (0.025, 8)),
        (Recipe("zero-line"), (0.025, None)),
    ],
)
def test_a_corrected_record_carries_its_usable_band(recipe, periods_s):
    assert correct(record_of(shaking()[0]), recipe).usable_periods_s == pytest.approx(periods_s)


def test_a_second_correction_cannot_widen_the_band():
    narrow = correct(record_of(shaking()[0]), Recipe("smac-band"))
    assert correct(narrow, Recipe("band-pass")).usable_band == narrow.usable_band


@pytest.mark.parametrize("at", [0, 3, 20, 45, -45, -20, -1])
def test_a_peak_near_an_end_is_kept_and_noted(at):
    since_s = (np.arange(3000) - at % 3000) * 0.01
    wave = 200 * np.cos(2 * np.pi * 4 * since_s) * np.exp(-((since_s / 0.4) ** 2))
    fixed = correct(record_of(wave), Recipe())
    assert peak(fixed.series("h1")) == pytest.approx(200, rel=0.01)
    assert "during the shaking" in fixed.notes[0]
    assert not correct(record_of(np.roll(wave, 1500)), Recipe()).notes


def test_a_record_at_the_limit_of_samples_can_take_its_pads():
    longest = record_of(np.resize(shaking(1000)[0], limits.COMPONENT_SAMPLES))
    assert correct(longest, Recipe()).samples == limits.COMPONENT_SAMPLES + 1000


def test_a_band_that_the_sampling_rate_narrows_is_noted():
    fixed = correct(record_of(shaking()[0], 0.05), Recipe("smac-band"))
    assert "flat only up to 8 Hz" in fixed.notes[-1] and fixed.usable_band.high_hz == 8


def test_trimming_keeps_the_time_axis():
    record = real_records()["ridgecrest-ccc"]
    cut = correct(record, Recipe("as-recorded", 20, 30))
    assert np.array_equal(cut.series("h2"), record.series("h2")[2000:3001])
    assert (cut.times_s[0], (cut.start_time - record.start_time).total_seconds()) == (20, 20)


@pytest.mark.parametrize(
    ("recipe", "cause"),
    [
        (Recipe(start_s=500), "time window"),
        (Recipe("band-pass", high_pass_hz=5, low_pass_hz=1), "above the high-pass"),
        (Recipe("smac-band", f_ll_hz=1), "must rise"),
    ],
)
def test_an_impossible_recipe_says_why(recipe, cause):
    with pytest.raises(InputError, match=cause):
        correct(record_of(shaking()[0]), recipe)


def test_corners_enclose_a_signal_of_known_band():
    rng = np.random.default_rng(3)
    band = signal.sosfilt(
        signal.butter(8, [0.5, 8], "band", fs=100, output="sos"),
        np.pad(rng.standard_normal(4000) * taper(4000, 100, 1000), (3000, 1000)),
    )
    wave = rng.standard_normal(8000) + 150 * band
    found = corners.suggest_corners(record_of(wave))
    assert 0.2 < found.high_pass_hz < 0.5 and 8 < found.low_pass_hz < 16
    assert found.noise_s == pytest.approx(30, abs=1)
    with pytest.raises(InputError, match="noise precede"):
        corners.suggest_corners(real_records()["el-centro"])
