"""The equations, choices, limits and sources of the earthquake page."""

from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg(
            "JMA intensity is I = 2 log a + 0.94, where the filtered vector of three components "
            "exceeds a for 0.3 s in all."
        ),
        msg(
            "Sva is the peak of the horizontal absolute velocity of a 5 % oscillator, from 1.6 to "
            "7.8 s, after a high-pass at 19.48 s. Classes 1 to 4 begin at 5, 15, 50 and 100 cm/s."
        ),
        msg(
            "The distance to the fault is the least to any of its planes. The Joyner-Boore "
            "distance is that to their surface projection."
        ),
        msg(
            "A residual is the observed value over the law's median, at the law's own kind of "
            "distance and component. For the intensity it is their difference."
        ),
    ),
    (
        msg(
            "Files are of one earthquake if their origin times agree (within 16 s, or within "
            "NIED's minute), their epicentres within 50 km and their magnitudes within 0.8. From "
            "M 7.5 the limits are wider."
        ),
        msg(
            "A file with no origin time joins by when its record starts, if its magnitude is "
            "within 0.3."
        ),
        msg(
            "Only records made on the ground are mapped. The shading is the Sites page's estimate."
        ),
    ),
    (
        msg(
            "An intensity computed from JMA's files can fall 0.1 below the announced one. One "
            "within 0.05 of another class is marked with *."
        ),
        msg(
            "Kawashima's laws and Yoshimi's rings stay epicentral with a fault, since they were "
            "fitted so."
        ),
    ),
    (
        msg(
            "Japan Meteorological Agency: the instrumental seismic intensity, the long-period "
            "ground motion class, and their colours."
        ),
        msg("USGS ShakeMap, for the layout of rupture.json."),
    ),
)
