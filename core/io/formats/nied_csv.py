"""NIED's CSV: `#` blocks of names over values, then rows of gal that still hold their offsets."""

import re
from itertools import pairwise

from ...errors import InputError
from ...model.message import msg
from ...model.station import Station, sensor_name
from .. import header
from ..sheets import grid
from ..source import Source, plain
from ..trace import Trace, shortfall_warning
from . import knet

NAME = "NIED CSV"


def recognise(source: Source) -> bool:
    return bool(re.search(r'^"?#(K-NET|KiK-net) CSV', source.head[:400], re.I | re.M))


def parse(source: Source) -> list[Trace]:
    sheet = grid.read_sheet(source)
    # Whatever changed the separator may have passed over these lines, as comments.
    heading = (row if len(row) > 1 else row[0].split(",") for row in sheet.heading if any(row))
    rows = [[plain(cell).strip("# ").upper() for cell in row] for row in heading]

    def block(first: str) -> dict[str, str]:
        pairs = (pair for pair in pairwise(rows) if re.match(first, pair[0][0]))
        return dict(zip(*next(pairs, ((), ())), strict=False))

    def value(fields: dict[str, str], name: str) -> float | None:
        return sheet.dialect.value(fields.get(name, ""))

    quake, site, offsets = block("ORIGINTIME"), block("CODE"), block(r"(N-S|1)\(")
    rate_hz = value(block("SAMPLINGFREQ"), "SAMPLINGFREQUENCY(HZ)")
    if not rate_hz or rate_hz < 0:
        raise InputError(msg("its header states no time step"))
    names = {
        k: name for k, name in enumerate(rows[-1]) if name.removesuffix("(GAL)") in knet.DIRECTIONS
    }
    if not names or any(value(offsets, name) is None for name in names.values()):
        raise header.cut_short(1)
    columns, notes = sheet.numbers(list(names), timed=True)
    declared = (value(block("DURATIONTIME"), "DURATIONTIME(S)") or 0) * rate_hz
    start_time = header.clock(next(sheet.rows())[1][0], header.JST)
    event = header.japanese_event(
        *(value(quake, name) for name in ("LATITUDE", "LONGITUDE", "DEPTH(KM)", "MAGNITUDE")),
        origin_time=header.clock(quake.get("ORIGINTIME", ""), header.JST),
    )
    code, place = (
        site.get("CODE", ""),
        header.position(value(site, "LATITUDE"), value(site, "LONGITUDE")),
    )
    # KiK-net gives the borehole's height, then the surface's.
    low_m, high_m = (header.within(value(site, f"HEIGHT{k}(M)"), -9000, 9000) for k in (1, 2))
    depth_m = None if low_m is None or high_m is None else round(abs(high_m - low_m), 3)
    traces = []
    for name, column in zip(names.values(), columns, strict=True):
        direction, sensor = knet.DIRECTIONS[name.removesuffix("(GAL)")]
        below = sensor == "borehole"
        traces.append(
            Trace(
                group=f"csv|{code}|{start_time or source.digest}|{sensor}",
                name=sensor_name(code or source.path.stem, sensor),
                samples=column - (value(offsets, name) or 0),
                dt_s=1 / rate_hz,
                orientation=direction,
                station=Station(
                    code, "", *place, depth_m if below else 0.0, "borehole" if below else None
                ),
                event=event,
                start_time=start_time,
                history=(msg("The header's offset removed"),),
                notes=notes + header.scale_note(event),
                warnings=shortfall_warning(column.size, declared)
                + (() if start_time else (header.GARBLED_START,)),
            )
        )
    return traces
