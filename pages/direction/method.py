"""The equations, choices, limits and sources of the direction page."""

from pages.common.methods import KAWASHIMA, Method

METHOD = Method(
    (
        "The motion at an angle θ is x = X cos θ + Y sin θ. Composed is the maximum over θ.",
        "r_a, r_v and r_d are composed over larger, and lie between 1 and √2.",
        "r_SA(T) is the composed SA over the SA of the one recorded component with the larger "
        "∫ SA dT over 0.1 to 3 s, so it can exceed √2.",
        "β is SA over the peak acceleration in that direction, and r_β is defined likewise. "
        "The headline means of r_SA and r_β are over 0.1 to 3 s.",
        "RotD50 and RotD100 are the median and maximum of PSA over θ. Their ratio is not r_SA.",
    ),
    (
        "θ steps by 1°, where the paper takes 5°.",
        "Between samples the ground is band-limited. Linear interpolation loses up to 17 % at "
        "short periods, and is there for comparing with published spectra.",
    ),
    (
        "The paper's 103 records were filtered to 1/3 to 12 Hz, which changes the ratios. They "
        "are not available, so its statistics are shown, not reproduced. Its ratios are at 5 %.",
    ),
    (KAWASHIMA, "Shahi and Baker 2014, for RotD100/RotD50."),
)
