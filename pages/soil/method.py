"""The equations, choices, limits and sources of the soil page."""

from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg(
            "Shear waves travel vertically: E rises and F comes down. The motion within the "
            "ground is E + F, and on an outcrop it is 2E."
        ),
        msg(
            "Each layer has G* = G(1 − 2h² + 2ih√(1 − h²)). G and h are read from its curves at "
            "a share of the peak strain at its middle, until they change by under 1 %."
        ),
        msg(
            "Hardin and Drnevich's curves are G/G₀ = 1/(1 + γ/γr) and h = hmax(1 − G/G₀), at "
            "least 2 %. Nominal clay has γr 0.0018 and hmax 0.17, and sand 0.0010 and 0.21."
        ),
        msg(
            "From an N value, Vs is 100∛N for clay and 80∛N for sand. T_G = 4 Σ H/Vs, down to "
            "ground that stays stiffer than 300 m/s."
        ),
        msg(
            "Surface over borehole is a ratio of √(NS² + EW²), and H/V is √((NS² + EW²)/2) over "
            "UD. One layer of thickness H has its first peak at Vs/4H."
        ),
    ),
    (
        msg(
            "Layers are cut to a quarter of the wavelength at 15 Hz. On the way down, frequencies "
            "that undoing the damping would raise over five times are cut."
        ),
        msg(
            "The soil's period is that of the first peak of the surface's motion over the "
            "bedrock's. Sway is the displacement from the top of the bedrock."
        ),
        msg(
            "Amplitudes are combined, then smoothed by a Parzen window, and then divided. So a "
            "borehole sensor's azimuth does not matter."
        ),
        msg(
            "A clear peak reaches 2, and falls by a factor of 1.4 on both sides. It gives a Vs "
            "only if the ratio is under 1.5 at a third of its frequency, and Vs is 50 to 3,000 m/s."
        ),
    ),
    (
        msg("The method holds up to a strain of 1 %, and knows nothing of liquefaction."),
        msg("A site ratio is given only at frequencies of which the window holds three cycles."),
    ),
    (
        msg(
            "The method of SHAKE91 (Idriss and Sun 1992). The nominal curves, Vs from N and T_G "
            "are from secondary sources: check them against your soil tests and the code."
        ),
    ),
)
