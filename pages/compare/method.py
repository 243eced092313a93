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
            "The structure is a bilinear oscillator with kinematic hardening, and 5 % damping on "
            "its initial stiffness. Its ductility μ is its peak over its yield displacement."
        ),
    ),
    (
        msg(
            "A record is compared with a target only at the periods that its correction leaves "
            "usable."
        ),
        msg("Where several strengths give one ductility, its spectrum takes the greatest."),
    ),
    (msg("The structure does not weaken from cycle to cycle, and has no P-Δ effect."),),
    (
        msg(
            "Japan Road Association, Specifications for Highway Bridges (2017), and building "
            "notification 1461, both from secondary sources."
        ),
    ),
)
