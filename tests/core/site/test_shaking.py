import numpy as np

from core.site import shaking


def labels(steps):
    return [steps.labels[index] for index in steps.indices]


def test_an_intensity_is_coloured_by_its_reported_class():
    found = shaking.intensity_steps(np.array([-1, 4.494, 4.496, 5.0, 6.49, 6.5]))
    assert labels(found) == ["0", "4", "5-lower", "5-upper", "6-upper", "7"]


def test_a_value_on_a_bound_is_in_the_step_above():
    assert labels(shaking.long_period_steps(np.array([4.9, 5, 100]))) == ["0", "1", "4"]
    assert labels(shaking.amplitude_steps(np.array([2000, 1999, 0.1]))) == [
        "≥ 2,000",
        "1,000–2,000",
        "< 20",
    ]
    assert labels(shaking.amplitude_steps(np.array([0.02, 0.01]))) == ["≥ 0.02", "0.01–0.02"]


def test_a_station_on_the_law_is_in_the_middle_step():
    for on_the_law, as_ratios in ((1.0, True), (0.0, False)):
        found = shaking.residual_steps(
            np.full(2, on_the_law), np.array([True, False]), as_ratios=as_ratios
        )
        assert labels(found) == ["0.7–1.4" if as_ratios else "−0.3 … 0.3", "Out of range"]
