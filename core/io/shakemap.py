"""ShakeMap's `stationlist.json` as the rows of a table: a station a row, its horizontal peaks."""

import json
import math
import re
from collections import defaultdict
from typing import Any

from .. import units
from ..errors import InputError
from ..model.message import msg, plural
from ..model.orientation import orientation
from .source import Source
from .values import number_or_none

# The networks under which ShakeMap files what people felt.
_FELT = ("dyfi", "ciim", "intensity", "mmi")
_MEASURE = re.compile(r"pga|pgv|sa\([\d.]+\)")


def recognise(source: Source) -> bool:
    marks = r'"(station_type|channels|instrumentType|commType)"'
    return source.head.lstrip().startswith("{") and bool(re.search(marks, source.head))


def station_rows(source: Source) -> tuple[list[list[str]], tuple[str, ...]]:
    """The headings and then the stations, with notes on what was left out."""
    try:
        features = json.loads(source.text)["features"]
        stations = [_station(feature) for feature in features if not _is_felt(feature)]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(msg("the station list is damaged: {cause}", cause=error)) from error
    if not stations:
        raise InputError(msg("it lists no instruments"))
    headings = list(dict.fromkeys(heading for cells, _ in stations for heading in cells))
    rows = [[str(cells.get(heading, "")) for heading in headings] for cells, _ in stations]
    felt, flagged = len(features) - len(stations), sum(flag for _, flag in stations)
    notes = (
        felt
        and plural("{count} felt report is left out", "{count:,} felt reports are left out", felt),
        flagged
        and plural(
            "peaks that ShakeMap has flagged are left out, at {count} station",
            "peaks that ShakeMap has flagged are left out, at {count:,} stations",
            flagged,
        ),
    )
    return [headings, *rows], tuple(note for note in notes if note)


def _is_felt(feature: dict[str, Any]) -> bool:
    facts = feature["properties"]
    network = str(facts.get("network") or facts.get("netid")).lower()
    return facts.get("station_type") == "macroseismic" or network in _FELT


def _station(feature: dict[str, Any]) -> tuple[dict[str, Any], bool]:
    """A station's cells by their headings, and whether any of its peaks is flagged."""
    facts = feature["properties"]
    longitude, latitude, *_ = (feature.get("geometry") or {}).get("coordinates") or ("", "")
    cells = {
        "Station code": facts.get("code") or feature.get("id", ""),
        "Station name": facts.get("name") or "",
        "Network": facts.get("network") or "",
        "Latitude": latitude,
        "Longitude": longitude,
        "Vs30 (m/s)": number_or_none(str(facts.get("vs30"))) or "",
    }
    # With no channels, the station's own peaks are those of its larger horizontal.
    own = [{"name": name, "value": facts.get(name)} for name in ("pga", "pgv")]
    channels = _horizontals(facts["channels"]) if facts.get("channels") else [own]
    peaks, flagged = defaultdict(list), set()
    for amplitude in (amplitude for channel in channels for amplitude in channel):
        # Version 3 counts periods in tenths of a second.
        name = re.sub(r"^psa(\d)(\d)$", r"sa(\1.\2)", amplitude["name"].lower())
        if _MEASURE.fullmatch(name) and (value := _value(name, amplitude)):
            peaks[name].append(value)
            if str(amplitude.get("flag") or "0") != "0":
                flagged.add(name)
    for name in (name for name in peaks if name not in flagged):
        heading = f"{name.upper()} {{}} ({'cm/s' if name == 'pgv' else '%g'})"
        cells[heading.format("larger")] = f"{max(peaks[name]):.6g}"
        if len(peaks[name]) == 2:
            for slot, value in zip(("H1", "H2"), peaks[name], strict=True):
                cells[heading.format(slot)] = f"{value:.6g}"
    return cells, bool(flagged)


def _horizontals(channels: list[dict[str, Any]]) -> list[list[dict[str, Any]]]:
    """The amplitudes of each horizontal channel; an accelerometer's alone, if there is one."""
    named = [(str(channel["name"]).split(".")[-1].upper(), channel) for channel in channels]
    level = [(name, channel) for name, channel in named if not _is_vertical(name)]
    strong = [(name, channel) for name, channel in level if re.fullmatch(".[NGL].", name)]
    return [channel["amplitudes"] for _, channel in strong or level]


def _is_vertical(name: str) -> bool:
    direction = orientation(name)
    return name.endswith("Z") or bool(direction and direction.vertical)


def _value(name: str, amplitude: dict[str, Any]) -> float | None:
    """In cm/s for PGV and otherwise in % g, which are ShakeMap's units where none is stated."""
    value, text = number_or_none(str(amplitude.get("value"))), str(amplitude.get("units") or "")
    sizes, usual = (units.VELOCITY, "cm/s") if name == "pgv" else (units.ACCELERATION, "%g")
    if logarithm := re.fullmatch(r"ln\((.*)\)", text):
        value, text = None if value is None else math.exp(min(value, 50)), logarithm[1]
    unit = units.canonical(text or usual)
    return value * sizes[unit] / sizes[usual] if value and value > 0 and unit in sizes else None
