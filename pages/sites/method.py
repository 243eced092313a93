"""The equations, choices, limits and sources of the sites page."""

from core.attenuation.morikawa_fujiwara import LAW
from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg(
            "At each station, r = log(observed / law). It is a constant, plus a field whose "
            "correlation at h km is exp(−3h / range), plus each place's own ground. Ordinary "
            "kriging of r gives a site's median and sigma."
        ),
        msg("The chance that a design level was exceeded is Φ(log(median / design) / sigma)."),
    ),
    (
        msg(
            "The sigma, the range and the share of each place's own ground are fitted to the event "
            "by restricted maximum likelihood. Under 20 stations they are 0.27, 160 km and 0.45."
        ),
        msg(
            "A site within 50 m of a station takes its record. A station more than four robust "
            "sigmas below its neighbours is left out."
        ),
        msg(
            "Ground types I, II and III are Vs30 of 500, 250 and 150 m/s. Intensity enters as I/2, "
            "SI takes the shape of PGV, and SA is interpolated between periods."
        ),
    ),
    (
        msg("It knows nothing of liquefaction, slopes, or a site's ground beyond its Vs30."),
        msg(
            "The road-bridge spectra are taken from secondary sources: check them against the code."
        ),
    ),
    (LAW.source, msg("The idea is that of USGS's ShakeMap and ShakeCast.")),
)
