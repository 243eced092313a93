"""The equations, choices, limits and sources of the trigger map page."""

from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg("log Δ = aM + b is the farthest epicentral distance at which a level was observed."),
        msg(
            "Regressing each event's farthest station gives the general line. Regressing the "
            "farthest at each magnitude gives the limit line, which Yoshimi adopts."
        ),
        msg(
            "Yoshimi's eq. 8 and 9 are the 1983 attenuation law solved for Δ: a mean, not a limit."
        ),
    ),
    (
        msg(
            "Rings are geodesic, on WGS 84. Stations are ranked by their distance to the fault, "
            "or to the epicentre where there is no fault."
        ),
        msg(
            "A refit groups magnitudes to 0.1. Observed instrumental intensity stands in for the "
            "felt scale of Yoshimi's time."
        ),
    ),
    (
        msg(
            "The data are 27 events of M 5 to 8, to 60 km deep, with none of M 6.1 to 6.5. PGA is "
            "the larger horizontal as read off SMAC paper. The authors doubt their line for "
            "intensity IV."
        ),
        msg(
            "These are not safe limits for today's instruments. Of the K-NET and KiK-net stations "
            "over 80 gal, the ring held all in Kumamoto 2016, but only 51 to 71 % in Osaka 2018, "
            "Iburi 2018 and Yamagata 2019. The 25 gal ring held 91 to 100 % (peaks as compiled by "
            "the GEM Foundation)."
        ),
        msg("Liquefaction passes intensity V at M 7.44, and intensity IV passes III at M 8.43."),
    ),
    (
        msg(
            "Yoshimi et al., Public Works Research Institute, on estimating where accelerographs "
            "trigger."
        ),
        msg("Coastlines: Natural Earth. Cities: GeoNames (CC BY 4.0)."),
    ),
)
