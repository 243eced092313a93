"""Which way a component points, and what its name says of that."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Orientation:
    """A vertical, up or down, or a horizontal whose azimuth is known or not."""

    vertical: bool = False
    azimuth_deg: float | None = None
    # Tells two horizontals apart, and orders them, where their azimuths are unknown.
    name: str = ""
    down: bool = False
    # True for a channel that is only numbered or named, and so may yet be the vertical.
    unknown: bool = False

    @property
    def key(self) -> str:
        if self.vertical:
            return "ud"
        return self.name if self.azimuth_deg is None else f"{self.azimuth_deg % 360:07.3f}"

    @property
    def axis(self) -> str:
        """The same for opposite directions, which measure one motion."""
        return self.key if self.azimuth_deg is None else f"{self.azimuth_deg % 180:07.3f}"


UP, DOWN = Orientation(vertical=True), Orientation(vertical=True, down=True)
NORTH, EAST, SOUTH, WEST = (Orientation(azimuth_deg=90.0 * turn) for turn in range(4))

# In a pair of letters the first is the positive way, but Italy's WE runs from west to east.
# KiK-net numbers its two sensors.
_NAMES = {
    NORTH: "ns[12]?|n|north|northsouth|南北|北",
    EAST: "ew[12]?|we|e|east|eastwest|westeast|東西|東",
    SOUTH: "sn|s|south|southnorth|南",
    WEST: "w|west|西",
    UP: "ud[12]?|u|z|v|up|updown|ver|vert|vertical|vrt|vt|上下|鉛直|垂直",
    DOWN: "dwn|down|dn|du|downup",
    Orientation(name="h1"): "h1|x|l|long|longitudinal|lg|ln|fn|radial|橋軸",
    Orientation(name="h2"): "h2|y|t|tran|trans|transverse|transversal|tr|fp|橋軸直角",
}


def orientation(text: str) -> Orientation | None:
    """What a component's name says: NS, W, UP, DWN, H1, HNZ, a bearing such as N133E, or degrees.

    >>> orientation("S69W").azimuth_deg, orientation("WE").azimuth_deg, orientation("acc")
    (249.0, 90.0, None)
    >>> orientation("HNZ").vertical, orientation("HN1").unknown
    (True, True)
    """
    word = re.sub(r"[\s°_/+-]|deg(rees)?|成分|方向|動$", "", text.lower())
    if bearing := re.fullmatch(r"([ns])(\d{1,3}(?:\.\d+)?)([ew])", word, re.ASCII):
        turn = float(bearing[2]) * (1 if (bearing[1] == "n") == (bearing[3] == "e") else -1)
        return Orientation(azimuth_deg=(turn + 180 * (bearing[1] == "s")) % 360)
    if re.fullmatch(r"\d{1,3}(\.\d+)?", word, re.ASCII) and float(word) <= 360:
        return Orientation(azimuth_deg=float(word) % 360)
    for direction, names in _NAMES.items():
        if re.fullmatch(names, word):
            return direction
    # A SEED channel: band, instrument, direction.
    if re.fullmatch(r"[behs][ghln][zne123]", word):
        return numbered(text.strip()) if word[2].isdigit() else orientation(word[2])
    return None


def numbered(name: str) -> Orientation:
    """A channel whose name says nothing of its direction."""
    return Orientation(name=name, unknown=True)
