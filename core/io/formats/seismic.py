"""miniSEED, SAC and StationXML through ObsPy. The format is always named: guessing unpickles."""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from ... import limits, units
from ...errors import InputError
from ...model.event import Event
from ...model.orientation import DOWN, EAST, NORTH, UP, Orientation
from ...model.station import Station
from .. import header
from ..source import Source
from ..trace import Trace

NAME = "miniSEED or SAC"

_SAC_HEADER_BYTES = 632
_NO_OBSPY = 'reading it needs ObsPy: in Yure\'s folder, run pip install ".[seismo]"'


@dataclass(frozen=True)
class Channel:
    """What StationXML says of one channel over one span of time."""

    channel_id: str
    start_time: datetime | None
    end_time: datetime | None
    station: Station
    orientation: Orientation | None
    # None where the sensor is not an accelerometer, or has no sensitivity.
    gal_per_count: float | None


def recognise(source: Source) -> bool:
    return _is_miniseed(source.data) or _sac_samples(source.data) is not None


def is_station_xml(source: Source) -> bool:
    return bool(re.search(r"<(\w+:)?FDSNStationXML", source.head))


def _is_miniseed(data: bytes) -> bool:
    return bool(re.match(rb"[\d \x00]{6}[DRQM][ \x00]", data)) and b"\x00" in data[20:64]


def _sac_samples(data: bytes) -> int | None:
    for order in "<>" if len(data) >= _SAC_HEADER_BYTES else "":
        version, _, _, count = struct.unpack_from(f"{order}4i", data, 304)
        if version in (6, 7) and count >= 0:
            return count
    return None


@contextmanager
def _obspy(what: str) -> Iterator[tuple[Any, list[warnings.WarningMessage]]]:
    try:
        import obspy
    except ImportError:
        raise InputError(_NO_OBSPY) from None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield obspy, caught
        except InputError:
            raise
        except Exception as error:  # ObsPy raises many kinds, bare Exception among them
            raise InputError(
                f"the {what} is damaged: {' '.join(str(error).split())[:200]}"
            ) from error


def parse(source: Source) -> list[Trace]:
    kind, what = ("MSEED", "miniSEED") if _is_miniseed(source.data) else ("SAC", "SAC file")
    with _obspy(what) as (obspy, caught):
        if kind == "SAC":
            declared = _sac_samples(source.data) or 0
            limits.check_samples(declared)
            if (found := (len(source.data) - _SAC_HEADER_BYTES) // 4) < declared:
                raise InputError(f"the header declares {declared:,} values, but it holds {found:,}")
        else:
            _check_miniseed(obspy.read(io.BytesIO(source.data), format=kind, headonly=True), source)
        stream = obspy.read(io.BytesIO(source.data), format=kind)
        damage = [item for item in caught if "MSEED" in item.category.__name__]
        faults = tuple({f"damaged miniSEED: {str(item.message)[:120]}" for item in damage[:1]})
        ids = dict.fromkeys(piece.id for piece in stream)
        return [_trace([piece for piece in stream if piece.id == name], faults) for name in ids]


def _check_miniseed(headers: Any, source: Source) -> None:
    for name in {piece.id for piece in headers}:
        stats = [piece.stats for piece in headers if piece.id == name]
        span_s = max(one.endtime for one in stats) - min(one.starttime for one in stats)
        limits.check_samples(max(span_s * stats[0].sampling_rate, sum(one.npts for one in stats)))
    length = min(piece.stats.mseed.record_length for piece in headers)
    if left := len(source.data) % length:
        raise InputError(f"it is cut short: its last record has {left} of {length} bytes")


def _trace(pieces: list[Any], faults: tuple[str, ...]) -> Trace:
    import obspy

    stream = obspy.Stream(pieces)
    gaps = stream.get_gaps()
    for piece in stream:
        piece.data = piece.data.astype(float)
    (whole,) = stream.merge(method=1, fill_value="interpolate")
    stats = whole.stats
    if gaps:
        total_s, first = sum(abs(gap[6]) for gap in gaps), gaps[0][4].strftime("%H:%M:%S")
        faults += (
            f"{stats.channel} has {len(gaps)} gaps or overlaps, {total_s:.2f} s in all, the first "
            f"at {first}; gaps are bridged by lines",
        )
    sac = {
        key: float(f"{value:.7g}")
        for key, value in stats.get("sac", {}).items()
        if isinstance(value, np.floating)
    }
    code = f"{stats.network}.{stats.station}".strip(".")
    letter = stats.channel[-1:]
    direction = {"N": NORTH, "E": EAST, "Z": UP}.get(letter, Orientation(name=stats.channel))
    if "cmpinc" in sac and letter != "Z":
        direction = _orientation(sac.get("cmpaz"), sac["cmpinc"] - 90) or direction
    counts = np.asarray(whole.data)
    if not np.isfinite(counts).all():
        raise InputError(
            f"sample {np.argmin(np.isfinite(counts)) + 1} of {whole.id} is not a number"
        )
    return Trace(
        group=whole.id[:-1],
        name=f"{code}.{stats.location}".strip(".") or "unnamed",
        samples=counts - counts.mean(),
        dt_s=float(f"{stats.delta:.7g}") if sac else float(stats.delta),
        orientation=direction,
        station=Station(
            code,
            "",
            *header.position(sac.get("stla"), sac.get("stlo")),
            header.within(sac.get("stdp"), 0, 9000),
        ),
        event=Event(
            "",
            header.within(sac.get("mag"), 0.1, 9.8),
            *header.position(sac.get("evla"), sac.get("evlo")),
            header.within(sac.get("evdp"), 0, 800),
        ),
        start_time=_time(stats.starttime),
        calibrated=False,
        # SAC has often been converted already, so a sensitivity would be applied twice.
        channel_id="" if sac else whole.id,
        history=("Mean removed",),
        notes=("SAC's own unit field is often wrong, so it is not used",) if sac else (),
        warnings=faults,
    )


def _time(moment: Any) -> datetime | None:
    return None if moment is None else moment.datetime.replace(tzinfo=UTC)


def _orientation(azimuth_deg: float | None, dip_deg: float | None) -> Orientation | None:
    if dip_deg is not None and abs(dip_deg) > 45:
        return UP if dip_deg < 0 else DOWN
    if header.within(azimuth_deg, -360, 360) is None or azimuth_deg is None:
        return None
    return Orientation(azimuth_deg=float(azimuth_deg) % 360)


def read_channels(source: Source) -> list[Channel]:
    if b"<!ENTITY" in source.data:
        raise InputError("StationXML that declares entities is not read")
    with _obspy("StationXML") as (obspy, _):
        inventory = obspy.read_inventory(io.BytesIO(source.data), format="STATIONXML")
        return [
            Channel(
                f"{network.code}.{station.code}.{channel.location_code}.{channel.code}",
                _time(channel.start_date),
                _time(channel.end_date),
                Station(
                    f"{network.code}.{station.code}",
                    station.site.name or "",
                    float(channel.latitude),
                    float(channel.longitude),
                    header.within(float(channel.depth), 0, 9000),
                ),
                _orientation(channel.azimuth, channel.dip),
                _gal_per_count(channel.response),
            )
            for network in inventory
            for station in network
            for channel in station
        ]


def _gal_per_count(response: Any) -> float | None:
    sensitivity = response and response.instrument_sensitivity
    unit = units.canonical(sensitivity.input_units or "") if sensitivity else None
    if unit not in units.ACCELERATION or not 1e-9 < abs(sensitivity.value or 0) < 1e18:
        return None
    return units.ACCELERATION[unit] / sensitivity.value


def channel_for(trace: Trace, channels: list[Channel]) -> Channel | None:
    moment = trace.start_time or datetime.now(UTC)
    spans = (
        one for one in channels if (one.start_time or moment) <= moment <= (one.end_time or moment)
    )
    return next(spans, None)


def described(trace: Trace, channel: Channel) -> Trace:
    """A trace with its channel's place and direction, and in gal if it is an accelerometer's."""
    trace = replace(
        trace, station=channel.station, orientation=channel.orientation or trace.orientation
    )
    if channel.gal_per_count is None:
        return replace(trace, notes=("its StationXML gives no sensitivity to acceleration",))
    step = "Counts divided by the StationXML's sensitivity"
    samples = trace.samples * channel.gal_per_count
    return replace(trace, samples=samples, calibrated=True, history=(*trace.history, step))
