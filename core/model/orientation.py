"""Which way a component points, and what its name says of that."""

import re
from dataclasses import dataclass

_DIRECTIONS = {
    "ns": "ns|n|north|northsouth|南北",
    "ew": "ew|e|east|eastwest|東西",
    "ud": "ud|u|z|v|up|updown|ver|vert|vertical|vrt|上下|鉛直",
    "down": "dwn|down|dn",
    "h1": "h1|x|1|l|long|longitudinal|lg",
    "h2": "h2|y|2|t|tran|trans|transverse|tr",
}


@dataclass(frozen=True)
class Orientation:
    vertical: bool = False
    azimuth_deg: float | None = None
    # Tells two horizontals apart, and orders them, where their azimuths are unknown.
    name: str = ""

    @property
    def key(self) -> str:
        if self.vertical:
            return "ud"
        return self.name if self.azimuth_deg is None else f"{self.azimuth_deg % 360:07.3f}"


UP, NORTH, EAST = Orientation(vertical=True), Orientation(False, 0.0), Orientation(False, 90.0)
DOWN = Orientation(vertical=True, name="down")


def orientation(text: str) -> Orientation | None:
    """What a component's name says: NS, UP, DWN, H1, a bearing such as N133E, or degrees.

    >>> orientation("S69W").azimuth_deg, orientation("U-D").vertical, orientation("acc")
    (249.0, True, None)
    """
    word = re.sub(r"[\s°_/-]|deg(rees)?|成分", "", text.lower())
    if bearing := re.fullmatch(r"([ns])(\d{1,3}(?:\.\d+)?)([ew])", word, re.ASCII):
        turn = float(bearing[2]) * (1 if (bearing[1] == "n") == (bearing[3] == "e") else -1)
        return Orientation(azimuth_deg=(turn + 180 * (bearing[1] == "s")) % 360)
    if re.fullmatch(r"\d{1,3}(\.\d+)?", word, re.ASCII) and float(word) <= 360:
        return Orientation(azimuth_deg=float(word) % 360)
    for direction, names in _DIRECTIONS.items():
        if re.fullmatch(names, word):
            known = {"ns": NORTH, "ew": EAST, "ud": UP, "down": DOWN}
            return known.get(direction, Orientation(name=direction))
    return None
