"""The equations, choices, limits and sources of the correction page."""

from pages.common.methods import KAWASHIMA, Method

METHOD = Method(
    (
        "Kawashima: F(f) = F₀(f) · B(f) / H(f). B is a trapezoid that is 1 from 1/3 to 12 Hz, and "
        "H = 1/(1 − r² + 2ihr) with r = f·T₀.",
        "Toki: pen friction adds a Fourier amplitude a/ω. The level a is the least of smoothed "
        "Fourier amplitude times ω at periods under 30 s, and a/ω is subtracted.",
        "Band-pass: remove the offset, taper, pad with zeros, and apply a Butterworth filter each "
        "way.",
    ),
    (
        "The trapezoid ends at 0.1 and 25 Hz. T₀ = 0.14 s and h = 1 are nominal values for the "
        "SMAC-B2, which the paper does not give. The air spring is off unless you set it.",
        "Toki: the mean is removed, the smoothing width is max(0.024 Hz, 0.2 f), the search stops "
        "at 2 Hz, and the phase is kept. Calibration is at 5 % damping, with the JMA pendulum "
        "(6 s, or 5 s vertically, h = 0.552) removed first.",
        "The zero-line method is ours: hinges are fitted to the velocity, with little weight on "
        "the strong shaking, and each must halve the misfit to be kept.",
        "Filtered records keep a short pad at each end, so that they start and end at rest.",
    ),
    (
        "Toki's result is trusted to about 10 s; its displacement still wanders at longer periods.",
        "The 1/3 Hz band removes the periods that Toki recovers: they are alternatives, not a "
        "chain.",
        "Two shifts inside the strong shaking cannot be told from a permanent displacement.",
    ),
    (KAWASHIMA, "Toki, Sawada and Sugiyama, on correcting the long periods of SMAC records."),
)
