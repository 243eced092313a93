"""miniSEED and SAC through ObsPy. The format is always named: guessing unpickles."""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from ... import limits
from ...errors import InputError
from ...model.event import Event, Scale
from ...model.message import joined, msg
from ...model.orientation import DOWN, EAST, NORTH, UP, Orientation, numbered, orientation
from ...model.station import Station, sensor_name
from .. import header, values
from ..source import NotARecord, Source
from ..trace import Trace

NAME = msg("miniSEED or SAC")

_SAC_HEADER_BYTES = 632
_SAC_VERSION_AT = 304
_SAC_SCALES: dict[int, Scale] = {52: "mb", 53: "Ms", 54: "ML", 55: "Mw"}
_DEEPEST_FOCUS_KM = 800
# Slower channels hold a recorder's log and its state of health.
_LEAST_RATE_HZ = 1.0
_NIED_SENSORS = {"": "", "1": "borehole", "2": "surface"}


def recognise(source: Source) -> bool:
    return _is_miniseed(source.data) or _sac_header(source.data) is not None


def _is_miniseed(data: bytes) -> bool:
    return bool(re.match(rb"[\d \x00]{6}[DRQM][ \x00]", data)) and b"\x00" in data[20:64]


def _sac_header(data: bytes) -> tuple[str, int] | None:
    """The byte order, and the number of samples."""
    for order in "<>" if len(data) >= _SAC_HEADER_BYTES else "":
        version, _, _, count = struct.unpack_from(f"{order}4i", data, _SAC_VERSION_AT)
        if version in (6, 7) and count >= 0:
            return order, count
    return None


@contextmanager
def using_obspy(what: str) -> Iterator[tuple[Any, list[warnings.WarningMessage]]]:
    try:
        import obspy
    except ImportError:
        raise InputError(
            msg('reading it needs ObsPy: in Yure\'s folder, run pip install ".[seismo]"')
        ) from None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield obspy, caught
        except InputError:
            raise
        except Exception as error:  # ObsPy raises many kinds, bare Exception among them
            cause = " ".join(str(error).split())[:200]
            raise InputError(
                msg("the {what} is damaged: {cause}", what=what, cause=cause)
            ) from error


def parse(source: Source) -> list[Trace]:
    if not _is_miniseed(source.data):
        with using_obspy(msg("SAC file")) as (obspy, _):
            stream = obspy.read(io.BytesIO(_sac_version_6(source.data)), format="SAC")
            return [_with_sac_header(_trace(list(stream)), stream[0].stats)]
    with using_obspy("miniSEED") as (obspy, caught):
        _check_miniseed(obspy.read(io.BytesIO(source.data), format="MSEED", headonly=True), source)
        channels: dict[str, list[Any]] = {}
        others = set()
        for piece in obspy.read(io.BytesIO(source.data), format="MSEED"):
            if piece.stats.sampling_rate < _LEAST_RATE_HZ or piece.data.dtype.kind not in "if":
                others.add(piece.stats.channel)
            else:
                channels.setdefault(piece.id, []).append(piece)
        left_out = msg("channels that hold no motion: {names}", names=joined(sorted(others)))
        if not channels:
            raise NotARecord(left_out)
        damage = [str(item.message)[:120] for item in caught if "MSEED" in item.category.__name__]
        faults = tuple(msg("damaged miniSEED: {cause}", cause=cause) for cause in damage[:1])
        return [
            _trace(pieces, (left_out,) if others else (), faults) for pieces in channels.values()
        ]


def _sac_version_6(data: bytes) -> bytes:
    """Version 7 adds a footer, which ObsPy refuses. It repeats the header in double precision."""
    order, count = _sac_header(data) or ("<", 0)
    limits.check_samples(count)
    values.check_count(count, min(count, (len(data) - _SAC_HEADER_BYTES) // 4))
    six = struct.pack(f"{order}i", 6)
    if data.startswith(six, _SAC_VERSION_AT):
        return data
    return data[:_SAC_VERSION_AT] + six + data[_SAC_VERSION_AT + 4 : _SAC_HEADER_BYTES + 4 * count]


def _check_miniseed(headers: Any, source: Source) -> None:
    for name in {piece.id for piece in headers}:
        stats = [piece.stats for piece in headers if piece.id == name]
        span_s = max(part.endtime for part in stats) - min(part.starttime for part in stats)
        limits.check_samples(max(span_s * stats[0].sampling_rate, sum(part.npts for part in stats)))
    length = min(piece.stats.mseed.record_length for piece in headers)
    if left := len(source.data) % length:
        raise InputError(
            msg(
                "it is cut short: its last record has {left} of {length} bytes",
                left=left,
                length=length,
            )
        )


def _trace(pieces: list[Any], notes: tuple[str, ...] = (), faults: tuple[str, ...] = ()) -> Trace:
    import obspy

    stream = obspy.Stream(pieces)
    gaps = stream.get_gaps()
    for piece in stream:
        piece.data = piece.data.astype(float)
    (whole,) = stream.merge(method=1, fill_value="interpolate")
    stats, counts = whole.stats, np.asarray(whole.data)
    if not np.isfinite(counts).all():
        at = np.argmin(np.isfinite(counts)) + 1
        raise InputError(msg("sample {at} of {channel} is not a number", at=at, channel=whole.id))
    code = f"{stats.network}.{stats.station}".strip(".")
    name = f"{code}.{stats.location}".strip(".") or "unnamed"
    instrument, sensor, direction = _channel_code(stats.channel)
    return Trace(
        group=f"{code}.{stats.location}.{instrument}",
        name=sensor_name(name, sensor),
        samples=counts - counts.mean(),
        dt_s=float(stats.delta),
        orientation=direction,
        station=Station(code, stated_placement="borehole" if sensor == "borehole" else None),
        start_time=as_time(stats.starttime),
        calibrated=False,
        channel_id=whole.id,
        history=(msg("Mean removed"),),
        notes=notes,
        warnings=(*faults, _gap_warning(stats.channel, gaps)) if gaps else faults,
    )


def _channel_code(code: str) -> tuple[str, str, Orientation]:
    """What an instrument's channels share, KiK-net's name for the sensor, and the direction."""
    if nied := re.fullmatch(r"(N-?S|E-?W|U-?D)([12]?)", code.upper()):
        return nied[2], _NIED_SENSORS[nied[2]], orientation(nied[1]) or UP
    # Standing alone, U is up. At the end of a SEED code it is one of three tilted axes.
    letters = {"N": NORTH, "E": EAST, "Z": UP} | ({"U": UP} if len(code) < 3 else {})
    if len(code) > 1 and not re.fullmatch(r"[A-Z]{2}\w", code) and (named := orientation(code)):
        return "", "", named
    if code[-1:] in ("X", "Y", "R", "T"):
        return code[:-1], "", Orientation(name=code)
    return code[:-1], "", letters.get(code[-1:].upper(), numbered(code))


def _gap_warning(channel: str, gaps: list[Any]) -> str:
    return msg(
        "{channel} has {gaps} gaps or overlaps, {seconds:.2f} s in all, the first at {first}; gaps "
        "are bridged by lines",
        channel=channel,
        gaps=len(gaps),
        seconds=sum(abs(gap[6]) for gap in gaps),
        first=gaps[0][4].strftime("%H:%M:%S"),
    )


def _with_sac_header(trace: Trace, stats: Any) -> Trace:
    sac = {
        key: float(f"{value:.7g}")
        for key, value in stats.sac.items()
        if isinstance(value, np.floating | np.integer | float | int)
    }
    notes = [msg("SAC's own unit field is often wrong, so it is not used")]
    depth_km = sac.get("evdp")
    if depth_km is not None and depth_km > _DEEPEST_FOCUS_KM:
        notes.append(msg("its focal depth of {depth:g} was taken to be in m", depth=depth_km))
        depth_km /= 1000
    lead_s = header.within(sac["o"] - sac.get("b", 0), -1e5, 1e5) if "o" in sac else None
    dated = trace.start_time if "nzyear" in sac and "evla" in sac else None
    latitude, longitude = header.position(sac.get("stla"), sac.get("stlo"))
    return replace(
        trace,
        dt_s=float(f"{stats.delta:.7g}"),
        orientation=_sac_orientation(trace.orientation, sac.get("cmpaz"), sac.get("cmpinc")),
        station=replace(
            trace.station,
            latitude_deg=latitude,
            longitude_deg=longitude,
            sensor_depth_m=header.within(sac.get("stdp"), 0, 9000),
        ),
        event=Event(
            "",
            header.within(sac.get("mag"), 0.1, 9.8),
            *header.position(sac.get("evla"), sac.get("evlo")),
            header.within(depth_km, 0, _DEEPEST_FOCUS_KM),
            dated + timedelta(seconds=lead_s) if dated and lead_s is not None else None,
            _SAC_SCALES.get(int(sac.get("imagtyp", 0)), ""),
        ),
        # SAC has often been converted already, so a sensitivity would be applied twice.
        channel_id="",
        notes=tuple(notes),
    )


def _sac_orientation(
    named: Orientation, azimuth_deg: float | None, from_up_deg: float | None
) -> Orientation:
    """Writers leave the incidence at 0, or put the dip there: it cannot overrule a name."""
    stated = None if from_up_deg is None else from_angles(azimuth_deg, from_up_deg - 90)
    return stated if stated and (named.unknown or stated.vertical == named.vertical) else named


def as_time(moment: Any) -> datetime | None:
    return None if moment is None else moment.datetime.replace(tzinfo=UTC)


def from_angles(azimuth_deg: float | None, dip_deg: float | None) -> Orientation | None:
    if dip_deg is not None and abs(dip_deg) > 45:
        return UP if dip_deg < 0 else DOWN
    if header.within(azimuth_deg, -360, 360) is None or azimuth_deg is None:
        return None
    return Orientation(azimuth_deg=float(azimuth_deg) % 360)
