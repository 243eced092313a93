"""The public data that ships with Yure. `data/CREDITS.md` says whose it is."""

import json
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from ..attenuation.flatfile import from_table
from ..attenuation.mapping import TableMapping
from ..io.packing import unpack_record
from ..io.source import Source
from ..io.tables import Table, read_table
from ..model.message import msg
from ..model.record import Record
from ..model.sites import Sites

DATA = Path(__file__).parent / "data"


@cache
def real_records() -> dict[str, Record]:
    with zipfile.ZipFile(DATA / "records.zip") as archive:
        records = [
            unpack_record(packed, archive.read)
            for packed in json.loads(archive.read("records.json"))
        ]
    return {record.id: record for record in records}


def bundled_table(name: str) -> Table:
    return read_table(Source(name, (DATA / name).read_bytes()))


@cache
def joyner_boore() -> Sites:
    stated = {"pga.component": "larger", "distance.kind": "joyner_boore", "magnitude.scale": "Mw"}
    found = from_table(TableMapping(bundled_table("joyner_boore_1981.csv"), stated))
    return replace(found, remark=msg("The data are Joyner and Boore's (1981)."))
