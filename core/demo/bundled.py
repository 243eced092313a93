"""The public data that ships with Yure. `data/CREDITS.md` says whose it is."""

import json
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ..attenuation import mapping, observations
from ..geo import mercator
from ..io.packing import unpack_record
from ..io.source import Source
from ..io.tables import Table, read_table
from ..model.record import Record
from ..processing.series import Floats
from ..trigger import stations

DATA = Path(__file__).parent / "data"


@cache
def real_records() -> dict[str, Record]:
    with zipfile.ZipFile(DATA / "records.zip") as archive:
        records = [
            unpack_record(one, archive.read) for one in json.loads(archive.read("records.json"))
        ]
    return {record.id: record for record in records}


def _table(name: str) -> Table:
    return read_table(Source(name, (DATA / name).read_bytes()))


@cache
def joyner_boore() -> observations.Observations:
    table = _table("joyner_boore_1981.csv")
    guess = mapping.guess_mapping(table)
    ((measure, _, column, unit),) = guess.values
    found = mapping.from_table(table, replace(guess, values=((measure, "larger", column, unit),)))
    remark = (
        "Joyner and Boore 1981: the larger horizontal, against Mw and the distance to the fault's "
        "surface projection, which stand in here for the JMA magnitude and Δ."
    )
    return replace(found, remark=remark)


@cache
def cities() -> stations.Stations:
    """Japanese places, largest first."""
    table = _table("cities.csv")
    return stations.from_table(table, name=0, latitude=1, longitude=2)


@cache
def land_outlines() -> Floats:
    """Rows of longitude and latitude, with a NaN after each ring."""
    with np.load(DATA / "land.npz") as packed:
        points = np.cumsum(packed["steps"], axis=1) / 1000
        return np.insert(points, np.cumsum(packed["sizes"]), np.nan, axis=1)


def land_in(view: mercator.View) -> Floats:
    return mercator.land(land_outlines(), view)
