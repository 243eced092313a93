"""The public data that ships with Yure. `data/CREDITS.md` says whose it is."""

import json
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from ..attenuation import mapping, observations
from ..io.packing import unpack_record
from ..io.source import Source
from ..io.tables import Table, read_table
from ..model.record import Record

DATA = Path(__file__).parent / "data"


@cache
def real_records() -> dict[str, Record]:
    with zipfile.ZipFile(DATA / "records.zip") as archive:
        records = [
            unpack_record(one, archive.read) for one in json.loads(archive.read("records.json"))
        ]
    return {record.id: record for record in records}


def bundled_table(name: str) -> Table:
    return read_table(Source(name, (DATA / name).read_bytes()))


@cache
def joyner_boore() -> observations.Observations:
    table = bundled_table("joyner_boore_1981.csv")
    guess = mapping.guess_mapping(table)
    ((measure, _, column, unit),) = guess.values
    found = mapping.from_table(table, replace(guess, values=((measure, "larger", column, unit),)))
    remark = (
        "Joyner and Boore 1981: the larger horizontal, against Mw and the distance to the fault's "
        "surface projection, which stand in here for the JMA magnitude and Δ."
    )
    return replace(found, remark=remark)
