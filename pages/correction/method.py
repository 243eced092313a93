"""The equations, choices, limits and sources of the correction page."""

from core.attenuation import kawashima
from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg(
            "Kawashima: F(f) = F₀(f) · B(f) / H(f). B is a trapezoid that is 1 from 1/3 to 12 Hz, "
            "and H = 1/(1 − r² + 2ihr) with r = f·T₀."
        ),
        msg(
            "Toki: pen friction adds a Fourier amplitude a/ω. The level a is the least of "
            "smoothed Fourier amplitude times ω at periods under 30 s, and a/ω is subtracted."
        ),
        msg(
            "Band-pass: remove the offset, taper each quiet end, pad with zeros, and apply a "
            "Butterworth filter each way."
        ),
        msg(
            "Known answer: the error is the mean |ln ratio| of Sd to the truth's over 5 to 10 s, "
            "shown as a percentage."
        ),
    ),
    (
        msg(
            "The trapezoid ends at 0.1 and 25 Hz. T₀ = 0.14 s and h = 1 are nominal values for "
            "the SMAC-B2, which Kawashima does not give. The air spring is off unless you set it."
        ),
        msg(
            "Toki: the mean is removed, the smoothing width is max(0.024 Hz, 0.2 f), the search "
            "stops at 2 Hz, and the phase is kept. Calibration is at 5 % damping, with the JMA "
            "pendulum (6 s, or 5 s vertically, h = 0.552) removed first."
        ),
        msg(
            "The zero-line method is ours. The quiet start gives the zero line, and the ground is "
            "at rest before and after the shaking. Shifts are fitted to the displacement together "
            "with the instrument's slow wander, and both are removed."
        ),
        msg(
            "The permanent displacement is read when the shaking has died. Its range covers the "
            "noise, and every set of break times that fits nearly as well."
        ),
        msg("Filtered records keep a short pad at each end, so that they start and end at rest."),
    ),
    (
        msg(
            "Toki's result is trusted to about 10 s; its displacement still wanders at longer "
            "periods."
        ),
        msg(
            "The 1/3 Hz band removes the periods that Toki recovers: they are alternatives, not a "
            "chain."
        ),
        msg(
            "A permanent displacement cannot be had without a quiet start and a still end, from a "
            "high-passed record, or where its range holds zero. Tilt during the shaking can pass "
            "for one."
        ),
    ),
    (
        kawashima.SOURCE,
        msg("Toki, Sawada and Sugiyama, on correcting the long periods of SMAC records."),
    ),
)
