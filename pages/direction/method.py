"""The equations, choices, limits and sources of the direction page."""

from core.attenuation import kawashima
from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg("The motion at an angle θ is x = X cos θ + Y sin θ. Composed is the maximum over θ."),
        msg("r_a, r_v and r_d are composed over larger, and lie between 1 and √2."),
        msg(
            "r_SA(T) is the composed SA over the SA of the one recorded component with the larger "
            "∫ SA dT over 0.1 to 3 s, so it can exceed √2."
        ),
        msg(
            "β is SA over the peak acceleration in that direction, and r_β is defined likewise. "
            "The headline means of r_SA and r_β are over 0.1 to 3 s."
        ),
        msg(
            "RotD50 and RotD100 are the median and maximum of PSA over θ. Their ratio is not r_SA."
        ),
        msg(
            "A pulse is the ten largest db4 wavelets of one period, in the direction where they "
            "are strongest. It counts if little velocity is left without it, and it comes early."
        ),
    ),
    (
        msg("θ steps by 1°, where Kawashima takes 5°."),
        msg(
            "Between samples the ground is band-limited. Linear interpolation loses up to 17 % at "
            "short periods, and is there for comparing with published spectra."
        ),
        msg(
            "Fault-parallel is the fault's mean strike, to the nearest degree, and fault-normal "
            "is at right angles to it."
        ),
    ),
    (
        msg(
            "Kawashima's 103 records were filtered to 1/3 to 12 Hz, which changes the ratios. "
            "They are not available, so their statistics are shown, not reproduced. The ratios "
            "are at 5 % damping."
        ),
    ),
    (kawashima.SOURCE, msg("Shahi and Baker 2014, for RotD100/RotD50 and for pulses.")),
)
