"""The guided tour: a built-in briefing that tells a client the story of one earthquake."""

from core.model.message import msg
from core.project.briefing import Slide

_EARTHQUAKE = {"eqk.event": "sim-large"}
_SUITE = {"syn.count": "3"}
_STOPS: tuple[tuple[str, str, str, dict[str, str]], ...] = (
    (
        "cmp",
        msg("An earthquake"),
        msg("Suppose that a fault near Nagoya broke last night. Three instruments felt this."),
        {"rec.selected": "sim-large-1,sim-large-3,sim-large-5"},
    ),
    (
        "eqk",
        msg("Where it was strongest"),
        msg("The worst shaking follows the fault, far from where the rupture began."),
        _EARTHQUAKE,
    ),
    (
        "sit",
        msg("Your sites"),
        msg("None has an instrument. The stations around them tell which to inspect first."),
        _EARTHQUAKE,
    ),
    (
        "map",
        msg("Who else felt it?"),
        msg("Instruments this far out hold a record. Move the magnitude, and watch the rings."),
        _EARTHQUAKE | {"map.stations": "cities"},
    ),
    (
        "cor",
        msg("Can a record be trusted?"),
        msg("Not as it comes. Part of this real record is the instrument, and we take that out."),
        {"record": "ridgecrest-tow2"},
    ),
    (
        "dir",
        msg("Does direction matter?"),
        msg("A sensor faces two ways, and your structure may face a worse one. Drag the axis."),
        {"record": "pacoima"},
    ),
    (
        "coh",
        msg("Does the ground move as one?"),
        msg("The two ends of a long bridge or pipe are shaken differently, most at the surface."),
        {},
    ),
    (
        "att",
        msg("And the next earthquake?"),
        msg("Past earthquakes tell how strong to expect it, from its size and its distance."),
        {},
    ),
    (
        "syn",
        msg("What shall we design for?"),
        msg("The next one will not repeat the last, so a design is tried on several new waves."),
        _SUITE,
    ),
    (
        "soi",
        msg("At your foundation"),
        msg("The same waves, after rising through your soil. This is what the designer is given."),
        _SUITE | {"soi.source": "suite", "soi.tab": "waves"},
    ),
)
STOPS = tuple(Slide(str(number), *stop) for number, stop in enumerate(_STOPS, 1))
