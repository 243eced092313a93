"""The equations, choices, limits and sources of the records page."""

from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg(
            "The larger horizontal is the larger of the two as recorded. The worst direction is "
            "the maximum over all horizontal directions. Ground peaks are peaks of the samples."
        ),
        msg(
            "PGA in the file is the larger horizontal before any filter, as an agency's header "
            "gives it. Every other peak follows the record's correction."
        ),
        msg(
            "JMA intensity I = 2 log a + 0.94, where the filtered vector of all three unfiltered "
            "components exceeds a for 0.3 s in all."
        ),
        msg(
            "SI = (1/2.4) ∫ Sv dT over 0.1 to 2.5 s at 20 % damping. Arias intensity is π/(2g) ∫ "
            "a² dt."
        ),
        msg(
            "SA is the absolute acceleration at 5 % damping. Its larger component is the one with "
            "the larger ∫ SA dT over 0.1 to 3 s."
        ),
    ),
    (
        msg(
            "SI is of the worst horizontal direction. Arias intensity, and the duration from 5 to "
            "95 % of it, are of the horizontal with more energy."
        ),
        msg(
            "Automatic correction leaves corrected records alone, and high-passes others at 0.1 Hz."
        ),
        msg("A record with one horizontal shows that one's peaks as its larger."),
    ),
    (
        msg(
            "What cannot be known is empty: JMA intensity needs three components, and ratios need "
            "two."
        ),
    ),
    (
        msg(
            "Demo records: PEER (El Centro, Pacoima Dam, Corralitos) and the Southern California "
            "Seismic Network by way of the California Geological Survey (Ridgecrest). The Japanese "
            "catalogue is simulated, and its events are invented."
        ),
    ),
)
