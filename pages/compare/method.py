"""The equations, choices, limits and sources of the compare page."""

from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg(
            "SA is the peak absolute acceleration, Sv the relative velocity and Sd the "
            "displacement. pSv is 2π·Sd/T."
        ),
        msg(
            "The larger recorded horizontal is chosen at each period or frequency, and for a "
            "waveform by its peak."
        ),
        msg(
            "In the worst direction, a spectrum is the largest over all bearings at each period, "
            "and a waveform lies along the bearing of its peak. Fourier amplitudes are those of "
            "both horizontals together."
        ),
        msg(
            "A Husid curve is the share of ∫ a² dt that has arrived. A record's curve and "
            "duration are those of the horizontal with more energy."
        ),
        msg(
            "Surface over borehole is a ratio of √(NS² + EW²), and H/V is √((NS² + EW²)/2) over "
            "UD. One layer of thickness H has its first peak at Vs/4H."
        ),
    ),
    (
        msg(
            "Amplitudes are combined, then smoothed by a Parzen window, and then divided. So a "
            "borehole sensor's azimuth does not matter."
        ),
        msg(
            "A clear peak reaches 2, and falls by a factor of 1.4 on both sides. It gives a Vs "
            "only if the ratio is under 1.5 at a third of its frequency, and Vs is 50 to 3,000 m/s."
        ),
        msg(
            "A record is compared with a target only at the periods that its correction leaves "
            "usable."
        ),
    ),
    (msg("A site ratio is given only at frequencies of which the window holds three cycles."),),
    (
        msg(
            "Japan Road Association, Specifications for Highway Bridges (2017), and building "
            "notification 1461, both from secondary sources."
        ),
    ),
)
