"""COSMOS 1.2: text, integers, reals and comments, then one series. Channels follow on.

Header values are numbered from 1 here, as COSMOS's own tables number them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from ... import limits, units
from ...errors import InputError
from ...model.band import UsableBand
from ...model.event import Event
from ...model.message import msg
from ...model.orientation import DOWN, UP, Orientation, numbered, orientation
from ...model.station import Placement, Station
from ...processing.series import Floats
from .. import header, values
from ..source import NotARecord, Source
from ..trace import Trace, peak_warning

NAME = "COSMOS"

_FIRST = re.compile(r"^.{0,40}\(Format v0?1\.\d+ with +(\d\d?) text lines\)", re.I | re.M)
_FORMAT = re.compile(r"\s*(\d{1,9}) .*Format *= *\(\d*[IFEG]([1-9]\d?)[.\d]*\)", re.I)
_H1, _H2 = Orientation(name="h1"), Orientation(name="h2")
_DIRECTIONS = {400: UP, 401: DOWN, 402: UP} | dict.fromkeys((500, 600, 700), _H1)
_DIRECTIONS |= dict.fromkeys((501, 601, 701), _H2)
_FREE_FIELD = (1, 2, 3, 4, 6, 7, 8, 9)
_STRUCTURES = (5, *range(10, 21))


@dataclass(frozen=True, eq=False)
class _Block:
    text: str
    integers: dict[int, float]
    reals: dict[int, float]
    # The line above the samples, which says what they are.
    described: str
    samples: Floats

    def find(self, pattern: str) -> str:
        found = re.search(pattern, self.text, re.I | re.M)
        return found[1].strip() if found else ""


def recognise(source: Source) -> bool:
    return bool(_FIRST.search(source.head[:400]))


def parse(source: Source) -> list[Trace]:
    if re.match(r"\s*response|\s*.{0,12}spectr", source.head, re.I):
        raise NotARecord(msg("it holds spectra (V3), not acceleration"))
    blocks = list(_blocks(source.lines))
    traces = [
        _with_published(_trace(block), blocks[k + 1 : k + 3])
        for k, block in enumerate(blocks)
        if block.integers.get(2) == 1
    ]
    if not traces:
        raise NotARecord(msg("it holds another quantity than acceleration"))
    return traces


def _blocks(lines: list[str]) -> Iterator[_Block]:
    starts = [k for k, line in enumerate(lines) if "(" in line and _FIRST.match(line)]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        heads = [k for k in range(start, min(end, start + 300)) if _FORMAT.match(lines[k])]
        heads = [k for k in heads if not lines[k].lstrip().startswith("|")]
        if len(heads) < 3:
            raise header.cut_short(start + 1)
        integers, reals, samples = (_numbers(lines, k, end) for k in heads[:3])
        text = "\n".join(lines[start : heads[2]])
        unknown = header.find_number(r"unspecified: *#", text) or -999
        known = (
            {k: v for k, v in enumerate(block.tolist(), 1) if v != unknown}
            for block in (integers, reals)
        )
        yield _Block(text, next(known), next(known), lines[heads[2]], samples)


def _numbers(lines: list[str], head: int, end: int) -> Floats:
    found = _FORMAT.match(lines[head])
    assert found
    limits.check_samples(int(found[1]))
    body = lines[head + 1 : end]
    if body and re.match(r"/&|end.of.data", body[-1], re.I):
        body.pop()
    return values.fixed_values(body, head + 2, int(found[2]), int(found[1]))


def _trace(block: _Block) -> Trace:
    reals, corrected = block.reals, block.integers.get(1, 0) >= 2
    dt_s = reals.get(62, 0) / 1000 or (0 if corrected else reals.get(34))
    if not dt_s:
        raise InputError(msg("its header states no time step"))
    code = block.find(r"Code: *(\w*-\w+)").replace("-", ".") or block.find(r"Statn No: *(\S+)")
    name = header.tidy(block.find(r"^Statn No.{32}(.*)"))
    location = header.tidy(block.find(r"^Sta Cha.*Location:(.*)"))
    seed = block.find(r"<SCNL>\w*\.(\S+)")
    # With nothing else to tell a station's sensors apart, its channels come in threes.
    sensor = seed[:2] + seed[3:] or location or (block.integers.get(50, 1) - 1) // 3
    placement = _placement(name, location, block.integers.get(19))
    trace = Trace(
        group=f"{code}|{block.integers.get(1)}|{location}|{sensor}".lower(),
        name=f"{code} {name} {location if placement != 'ground' else ''}".strip(),
        samples=block.samples,
        dt_s=dt_s,
        orientation=_orientation(block, seed[:3]),
        station=Station(code, name, *header.position(reals.get(1), reals.get(2)), None, placement),
        event=_event(block),
        start_time=_start(block),
        stated_distance_km=header.within(reals.get(17), 0, 20_000),
        corrected=corrected,
        warnings=(header.MARKED_FAULTY,) if block.integers.get(76) == 2 else (),
        usable_band=_band(block) if corrected else UsableBand(),
    )
    return _in_gal(trace, block)


def _in_gal(trace: Trace, block: _Block) -> Trace:
    reals, samples = block.reals, block.samples
    unit = "".join(re.findall(r"units *= *([^(,]*)", block.described, re.I)).strip()
    if unit.lower().startswith("count"):
        # Microvolts a count, the sensor's volts for 1 g, and the gain between them.
        scale = (
            reals.get(22, 0) * 1e-6 * units.G_GAL / (reals.get(42) or np.inf) / (reals.get(47) or 1)
        )
        if not scale:
            return replace(trace, samples=samples - samples.mean(), calibrated=False)
        step = msg("Counts less their mean, times the header's scale factor")
        trace = replace(trace, samples=(samples - samples.mean()) * scale, history=(step,))
    else:
        scale = units.gal_per(unit)
        trace = replace(trace, samples=samples * scale)
    stated_gal = reals[64] * scale if 64 in reals else None
    slack_gal = 0.001 * abs(stated_gal or 0) + 0.0006 * scale
    # Agencies state the peak of counts with their offset, or without it.
    doubt = peak_warning(samples * scale, stated_gal, slack_gal)
    doubt = doubt and peak_warning(trace.samples, stated_gal, slack_gal)
    return replace(trace, warnings=trace.warnings + doubt)


def _with_published(trace: Trace, following: list[_Block]) -> Trace:
    """With the velocity and displacement that follow it, if they are in cm/s and cm."""
    kinds = [(channel.integers.get(3), channel.samples.size) for channel in following]
    if kinds != [(5, trace.samples.size), (6, trace.samples.size)]:
        return trace
    return replace(trace, published=np.array([channel.samples for channel in following]))


def _orientation(block: _Block, channel: str) -> Orientation:
    true, relative, reference = (int(block.integers.get(k, -1)) for k in (54, 55, 21))
    if coded := _DIRECTIONS.get(true) or _DIRECTIONS.get(relative):
        return coded
    # North is 360. Some writers put 0 for a vertical.
    if 0 < true <= 360:
        return Orientation(azimuth_deg=true % 360.0)
    if 0 < relative <= 360 and 0 <= reference <= 360:
        return Orientation(azimuth_deg=(relative + reference) % 360.0)
    named = orientation(block.find(r"^Sta Cha[^:]*:(?: *\d+:)?([^(]*)")) or orientation(channel)
    return named or numbered(channel or f"{block.integers.get(50, 0):g}")


def _placement(name: str, location: str, kind: float | None) -> Placement | None:
    if kind in _FREE_FIELD:
        return header.placement(f"{name}, {location}") or "ground"
    return header.placement(name, location) or ("structure" if kind in _STRUCTURES else None)


def _start(block: _Block) -> datetime | None:
    parts = [block.integers.get(k) for k in (40, 42, 43, 44, 45)]
    stamp = " ".join(f"{part:.0f}" for part in parts if part is not None)
    return header.clock(f"{stamp} {block.reals.get(30, 0):.6f}")


def _event(block: _Block) -> Event:
    reals, stamp = block.reals, block.find(r"^Origin:(.*?)(?:UTC|GMT)")
    origin_time = header.clock(stamp, month_first=not re.match(r"\d{4}", stamp))
    name = block.find(r"^Record of +(.*?Earthquake)")
    magnitude, scale = header.best_magnitude(
        {"Mw": reals.get(13), "Ms": reals.get(14), "ML": reals.get(15), "": reals.get(16)}
    )
    return Event(
        f"{name} {origin_time:%Y-%m-%d}" if name and origin_time else name,
        magnitude,
        *header.position(reals.get(10), reals.get(11)),
        header.within(reals.get(12), -10, 800),
        origin_time,
        scale,
    )


def _band(block: _Block) -> UsableBand:
    low_hz = header.find_number(r"filtered below +# *Hz", block.text) or block.reals.get(54)
    high_hz = header.find_number(r"and above +# *Hz", block.text) or block.reals.get(57)
    return header.band(low_hz, high_hz)
