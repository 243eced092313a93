"""The equations, choices, limits and sources of the attenuation page."""

from pages.common.methods import KAWASHIMA, Method

METHOD = Method(
    (
        "Kawashima 1982: value = a · 10^(bM) · Δ^c, for JMA magnitude and epicentral distance.",
        "Fits are of that form in logs, with Δ or Δ + 30 km: by least squares, or with a random "
        "event term by maximum likelihood. Intervals are 95 %.",
        "A residual is log₁₀ of observed over predicted. Laws are ranked by its root mean square.",
    ),
    (
        "For the later laws the distance to the fault is taken as hypocentral, and every magnitude "
        "scale as the same number.",
        "Curves are dotted outside M 5 to 8 and 10 to 500 km for Kawashima's laws, and outside "
        "M 5.5 to 8.3 and beyond 300 km for the later ones. SA is interpolated in log-log.",
        "Borehole sensors and synthetic waves are left out of the data.",
    ),
    (
        "The paper's data were filtered to 1/3 to 12 Hz, and have no near records of large events. "
        "It gives no sigma, so its curves have no band.",
    ),
    (
        KAWASHIMA,
        "Si and Midorikawa 1999, Fukushima and Tanaka 1990 and Kanno et al. 2006: coefficients as "
        "in OpenQuake's hazardlib, and Si and Midorikawa's sigmas as in PySGM.",
        "Joyner and Boore 1981, for the bundled table.",
    ),
)
