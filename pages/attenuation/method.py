"""The equations, choices, limits and sources of the attenuation page."""

from core.attenuation.laws import LAWS
from core.model.message import joined, msg
from pages.ui.methods import Method

_EQUATIONS = (
    msg("Kawashima 1982: value = a · 10^(bM) · Δ^c, for JMA magnitude and epicentral distance."),
    msg(
        "Fits are of that form in logs, with the distance as it is or plus 30 km: by least "
        "squares, or with a random event term by maximum likelihood. Intervals are 95 %."
    ),
    msg(
        "A residual is log₁₀ of observed over predicted, or the difference of two intensities. "
        "Laws are ranked by its root mean square."
    ),
    msg("β is SA over the peak acceleration in the same direction."),
)
_OURS = (
    msg(
        "Each law is given its own kind of distance where the data have it. Otherwise the "
        "hypocentral distance stands in for the distance to the fault, and the page names "
        "whatever stands in."
    ),
    msg(
        "Where no Mw is given, Mw = Mj − 0.171, and the reverse for a law in Mj. Values are never "
        "converted between components."
    ),
    msg(
        "Unless it is stated, the source is crustal to 25 km deep, interplate to 60 km or from "
        "M 8, and intraplate below 60 km."
    ),
    msg("A bias, a verdict or a rank uses only rows within the laws' ranges."),
    msg("SA is interpolated in log-log between a law's periods, and has no value outside them."),
    msg("Sensors in boreholes and on structures, and synthetic waves, are left out of the data."),
    msg("The ranges outside which curves are dotted are ours, but for Kawashima's magnitudes."),
)
_LIMITS = (
    msg(
        "Kawashima's data were filtered to 1/3 to 12 Hz, and have no near records of large "
        "events. No sigma is given, so those curves have no band."
    ),
)


def method() -> Method:
    """Each law brings its own range, remark and source."""
    ranges = (
        joined([msg("{laws}: {clauses}.", laws=law.name, clauses=law.range_words), law.remark], " ")
        for law in LAWS.values()
    )
    sources = dict.fromkeys(law.source for law in LAWS.values())
    bundled = msg("Joyner and Boore 1981, for the bundled table.")
    return Method(_EQUATIONS, _OURS, (*_LIMITS, *ranges), (*sources, bundled))
