"""Units as people write them, and their size in gal, cm/s and cm."""

import re
import unicodedata

from .errors import InputError
from .model.message import joined, msg

G_GAL = 980.665

ACCELERATION = {
    "gal": 1.0,
    "g": G_GAL,
    "m/s2": 100.0,
    "mm/s2": 0.1,
    "in/s2": 2.54,
    "ft/s2": 30.48,
    "mg": G_GAL / 1000,
    "%g": G_GAL / 100,
    "g/10": G_GAL / 10,
    "um/s2": 1e-4,
    "nm/s2": 1e-7,
}
VELOCITY = {"cm/s": 1.0, "m/s": 100.0, "mm/s": 0.1, "in/s": 2.54}
LENGTH = {"cm": 1.0, "m": 100.0, "mm": 0.1, "in": 2.54, "km": 1e5}
TIME = {"s": 1.0, "ms": 1e-3, "us": 1e-6}

_SYNONYMS = {"cm/s2": "gal", "gals": "gal", "ガル": "gal", "kine": "cm/s", "pctg": "%g", "g's": "g"}
_KNOWN = {*ACCELERATION, *VELOCITY, *LENGTH, *TIME}


def canonical(text: str) -> str | None:
    """The table key for a unit as written, or None if it is not one.

    >>> canonical("CM/SEC/SEC"), canonical("m/s²"), canonical("counts")
    ('gal', 'm/s2', None)
    """
    unit = re.sub(r"[\s^*]", "", unicodedata.normalize("NFKC", text).lower()).rstrip(".")
    unit = re.sub(r"sec(ond)?s?|秒", "s", unit).replace("_", "/")
    unit = re.sub(r"^(μ|micro-?)", "u", re.sub(r"^(milli-?|ミリ)", "m", unit))
    unit = re.sub(r"/s/s$|/ss$|[/·]?s-2$", "/s2", unit)
    unit = _SYNONYMS.get(unit, unit)
    return unit if unit in _KNOWN else None


def in_heading(heading: str) -> str | None:
    """The unit that a column heading states.

    >>> in_heading("NS (cm/s^2)"), in_heading("pgv_cm_s"), in_heading("NS")
    ('gal', 'cm/s', None)
    """
    heading = unicodedata.normalize("NFKC", heading)
    bracketed = re.findall(r"[(\[]([^()\[\]]+)[)\]]", heading)
    words = re.split(r"[\s_]+", heading.strip())
    endings = ["/".join(words[-count:]) for count in (3, 2, 1) if len(words) >= count]
    return next(filter(None, map(canonical, bracketed + endings)), None)


def gal_per(unit: str) -> float:
    """How many gal one of an acceleration unit is."""
    key = canonical(unit)
    if key not in ACCELERATION:
        raise InputError(
            msg(
                "{text!r} is not a unit of acceleration; use {units}",
                text=unit,
                units=joined(ACCELERATION),
            )
        )
    return ACCELERATION[key]
