"""Yure's own exports, as CSV and as AT2. They carry their history, and read back the same."""

import csv
import io
import json
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...digest import digest
from ...errors import InputError
from ...model.event import SCALES
from ...model.message import msg
from ...model.orientation import UP, Orientation
from ...model.record import MOTIONS, READ_BACK, SLOTS, Record, Slot
from ...processing.series import Floats
from ...units import G_GAL
from .. import metadata, packing, values, writing
from ..sheets import grid
from ..source import Source
from ..trace import Trace
from . import peer

NAME = msg("a Yure export")
# Version 2 adds the placement, the magnitude's scale and the usable band.
VERSION = 2

_MARK = re.compile(r"Yure (record|suite) format (\d{1,6})", re.I)
_UNITS = {"acc": "gal", "vel": "cm_s", "disp": "cm"}
_SCALES = {scale.lower(): scale for scale in SCALES}
_ROWS_AT_ONCE = 2000


def record_csv(record: Record) -> bytes:
    """A row for each fact, then time with every component's three motions."""
    facts = metadata.describe(record)
    columns: dict[str, Floats] = {}
    for slot, component in record.components.items():
        facts[f"{slot}.azimuth_deg"] = component.azimuth_deg
        facts[f"{slot}.published"] = component.published is not None
        columns |= {f"{slot}_{m}_{_UNITS[m]}": record.series(slot, m) for m in MOTIONS}
    return _csv("record", facts, record, columns)


def suite_csv(waves: Sequence[Record]) -> bytes:
    """One-component records that share a time step and a history, a column each."""
    columns = {f"{wave.name} (gal)": wave.series("h1") for wave in waves}
    return _csv("suite", metadata.describe(waves[0]) | {"name": ""}, waves[0], columns)


def _csv(kind: str, facts: dict[str, Any], record: Record, columns: dict[str, Floats]) -> bytes:
    rows: list[list[Any]] = [[f"# Yure {kind} format {VERSION}"]]
    for key, value in (facts | {"samples": record.samples}).items():
        entries: Any = value if key in metadata.LISTS else [value]
        rows += [[f"# {key}", _one_line(entry)] for entry in entries if entry not in (None, "")]
    rows.append(["time_s", *columns])
    written = io.BytesIO()
    written.write(writing.csv_text(rows).encode("utf-8-sig", errors="replace"))
    table = [record.times_s.round(9), *columns.values()]
    line = b",".join([b"%.10g"] * len(table)) + b"\r\n"
    # A block at a time, since Python's own floats take four times the room.
    for start in range(0, record.samples, _ROWS_AT_ONCE):
        block = np.column_stack([column[start : start + _ROWS_AT_ONCE] for column in table])
        written.write(line * len(block) % tuple(block.ravel().tolist()))
    return written.getvalue()


def _one_line(value: Any) -> Any:
    return re.sub(r"[\r\n]", " ", value) if isinstance(value, str) else value


def component_at2(record: Record, slot: Slot) -> bytes:
    """PEER's layout in pure ASCII, with the description on line 1, which solvers pass over."""
    azimuth_deg = record.components[slot].azimuth_deg
    facts = metadata.describe(record) | {"slot": slot, "azimuth_deg": azimuth_deg}
    facts |= {"siblings": len(record.components), "group": record.digest[:16]}
    direction = (
        "UP" if slot == "ud" else slot.upper() if azimuth_deg is None else f"{azimuth_deg:g}"
    )
    lines = [
        f"Yure record format {VERSION} {json.dumps(facts)}",
        writing.ascii_line(f"{record.event.label}, {record.name}, {direction}"),
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS= {record.samples}, DT= {record.dt_s:.10f} SEC",
    ]
    in_g = record.series(slot) / G_GAL
    blocks = (in_g[start : start + _ROWS_AT_ONCE] for start in range(0, in_g.size, _ROWS_AT_ONCE))
    return "\n".join([*lines, *map(_five_a_line, blocks), ""]).encode("ascii")


def _five_a_line(samples: Floats) -> str:
    fields = [f"{value:16.8E}" for value in samples.tolist()]
    return "\n".join(" ".join(fields[start : start + 5]) for start in range(0, len(fields), 5))


def at2_zip(records: Sequence[Record]) -> bytes:
    return writing.zip_bytes(
        (f"{record.id}_{slot}.AT2", component_at2(record, slot))
        for record in records
        for slot in record.components
    )


def recognise(source: Source) -> bool:
    return bool(_MARK.search(source.head[:200]))


def parse(source: Source) -> list[Trace]:
    mark = _MARK.search(source.head[:200])
    assert mark
    if not 1 <= int(mark[2]) <= VERSION:
        raise InputError(
            msg(
                "it has format {found}; this Yure reads up to {known}", found=mark[2], known=VERSION
            )
        )
    if source.head[mark.end() :].startswith(" {"):
        return [_parse_at2(source)]
    sheet = grid.read_sheet(source)
    facts = _facts(sheet)
    names = [name.lower() if mark[1].lower() == "record" else name for name in sheet.names]
    wanted = [k for k, name in enumerate(names) if re.search(r"_(gal|cm_s|cm)$|\(gal\)$", name)]
    if not wanted:
        raise InputError(msg("line {line} does not name its columns", line=sheet.first_line - 1))
    columns = dict(
        zip((names[k] for k in wanted), sheet.numbers(wanted, timed=True)[0], strict=True)
    )
    for column in columns.values():
        values.check_count(int(facts.get("samples") or 0), column.size)
    if mark[1].lower() == "suite":
        return [
            _trace(
                facts | {"name": writing.restored(name)[:-6]},
                "h1",
                None,
                samples,
                digest(samples),
                1,
            )
            for name, samples in columns.items()
        ]
    traces = []
    slots = [slot for slot in SLOTS if f"{slot}_acc_gal" in columns]
    for slot in slots:
        acc, *others = (columns.get(f"{slot}_{motion}_{_UNITS[motion]}") for motion in MOTIONS)
        assert acc is not None
        trace = _trace(
            facts, slot, facts.get(f"{slot}.azimuth_deg"), acc, source.digest, len(slots)
        )
        if facts.get(f"{slot}.published") and all(other is not None for other in others):
            trace = replace(trace, published=np.array(others))
        traces.append(trace)
    if not traces:
        raise InputError(msg("it has no column of acceleration"))
    return traces


def _facts(sheet: grid.Sheet) -> dict[str, Any]:
    facts: dict[str, Any] = {key: [] for key in metadata.LISTS}
    for line, text in enumerate(sheet.lines[: sheet.first_line - 1], 1):
        separator = re.search(r"[,;\t|]", text)
        try:
            row = next(csv.reader([text], delimiter=separator[0] if separator else ","), [])
        except csv.Error as error:
            raise InputError(msg("line {line}: {cause}", line=line, cause=error)) from error
        if len(row) < 2 or not row[0].startswith("#") or not row[1].strip():
            continue
        key, value = row[0].strip("# ").lower(), writing.restored(row[1])
        if key in metadata.LISTS:
            facts[key].append(value)
        elif key in metadata.FLAGS or key.endswith(".published"):
            facts[key] = value.strip().lower() == "true"
        elif key in ("origin", "station.stated_placement"):
            facts[key] = value.strip().lower()
        elif key == "event.magnitude_scale":
            facts[key] = _SCALES.get(value.strip().lower(), value)
        elif key in metadata.TEXTS + metadata.TIMES:
            facts[key] = value.strip()
        elif key in (*metadata.NUMBERS, "samples") or key.endswith(".azimuth_deg"):
            facts[key] = values.number(value.replace(",", "."), line)
    return facts


def _parse_at2(source: Source) -> Trace:
    first = next(line for line in source.lines if line.strip())
    try:
        facts = json.loads(first[first.index("{") :])
        slot, group, siblings = facts["slot"], str(facts["group"]), int(facts["siblings"])
        azimuth_deg = None if facts["azimuth_deg"] is None else float(facts["azimuth_deg"])
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        raise InputError(
            msg("the description on line 1 is damaged: {cause}", cause=error)
        ) from error
    return _trace(facts, str(slot), azimuth_deg, peer.parse(source)[0].samples, group, siblings)


def _trace(
    facts: dict[str, Any],
    slot: str,
    azimuth_deg: float | None,
    samples: Floats,
    group: str,
    siblings: int,
) -> Trace:
    described = metadata.restore(facts)
    azimuth_deg, described["notes"] = packing.mend_west_east(azimuth_deg, described["notes"])
    described["history"] = (READ_BACK, *described["history"])
    direction = UP if slot == "ud" else Orientation(False, azimuth_deg, slot)
    return Trace(
        group=group,
        samples=samples,
        orientation=direction,
        siblings=siblings,
        rank=int(slot == "h2"),
        **described,
    )
