"""The guided tour: a built-in briefing. Links name a stop by its number, so add at the end."""

from core.model.message import msg
from core.project.briefing import Slide

_STOPS = (
    (
        "cor",
        msg("A hidden drift"),
        msg(
            "A 3 gal slip of a SMAC's pen integrates to tens of metres, until it is found and "
            "removed."
        ),
        {"record": "sim-smac", "fix.sim-smac": "zero-line"},
    ),
    (
        "cor",
        msg("A known truth"),
        msg("Add known noise to El Centro, and see which method brings its displacement back."),
        {"record": "el-centro", "cor.tab": "trial"},
    ),
    (
        "dir",
        msg("The worst direction"),
        msg(
            "At Pacoima Dam it is 26 % stronger than either recorded one: drag the axis to find it."
        ),
        {"record": "pacoima"},
    ),
    (
        "att",
        msg("A law of your own"),
        msg("Kawashima's regression, fitted to Joyner and Boore's 182 real peaks."),
        {
            "att.data": "jb",
            "att.tab": "distance",
            "att.m": "6.5",
            "att.laws": "larger,sm99",
            "att.fit": "1",
            "att.offset": "30",
        },
    ),
    (
        "coh",
        msg("Noise that looks coherent"),
        msg("Two unrelated records come out 44 % coherent at Nakamura's settings."),
        {"coh.tab": "floor"},
    ),
    (
        "coh",
        msg("Calmer at depth"),
        msg(
            "The motion varies less at depth, and Nakamura's envelope reads above the known truth."
        ),
        {"coh.tab": "depth"},
    ),
    (
        "syn",
        msg("Shallow against deep"),
        msg(
            "Near records of shallow events are richer in high frequencies, and so are their waves."
        ),
        {"syn.tab": "groups"},
    ),
    (
        "map",
        msg("A ring that doubles"),
        msg("At M 6 instruments trigger out to 180 km. Drag the magnitude to 7, and it is 360 km."),
        {"map.m": "6"},
    ),
    (
        "eqk",
        msg("Where it was strongest"),
        msg(
            "The strongest shaking follows the fault, far from the epicentre. Click a station to "
            "open its record."
        ),
        {"eqk.event": "sim-large"},
    ),
    (
        "cmp",
        msg("Against the design spectrum"),
        msg(
            "Three records near the fault, against the road-bridge spectrum for inland earthquakes."
        ),
        {
            "rec.selected": "sim-large-1,sim-large-3,sim-large-5",
            "cmp.tab": "spectra",
            "cmp.design": "jra-l2-type2",
        },
    ),
)
STOPS = tuple(Slide(str(number), *stop) for number, stop in enumerate(_STOPS, 1))
