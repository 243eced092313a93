"""StationXML, and what it tells of miniSEED: where a channel is, its direction and sensitivity."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from .. import units
from ..errors import InputError
from ..model.message import msg
from ..model.orientation import Orientation
from ..model.station import Station
from . import header
from .formats.seismic import as_time, from_angles, using_obspy
from .source import Source
from .trace import Trace


@dataclass(frozen=True)
class Channel:
    """What StationXML says of one channel over a span of time. With no id, of a whole station."""

    channel_id: str
    start_time: datetime | None
    end_time: datetime | None
    station: Station
    orientation: Orientation | None = None
    # None where the sensor is not an accelerometer, or has no sensitivity.
    gal_per_count: float | None = None


def is_station_xml(source: Source) -> bool:
    return bool(re.search(rb"<(\w+:)?FDSNStationXML", source.data[:8192]))


def read_channels(source: Source) -> list[Channel]:
    """Every station and channel that a StationXML file describes."""
    if b"<!ENTITY" in source.data:
        raise InputError(msg("StationXML that declares entities is not read"))
    with using_obspy("StationXML") as (obspy, _):
        inventory = obspy.read_inventory(io.BytesIO(source.data), format="STATIONXML")
        return [
            channel
            for network in inventory
            for station in network
            for channel in _channels(f"{network.code}.{station.code}", station)
        ]


def _channels(code: str, station: Any) -> Iterator[Channel]:
    name = station.site.name or ""
    place = Station(code, name, float(station.latitude), float(station.longitude))
    yield Channel("", as_time(station.start_date), as_time(station.end_date), place)
    for channel in station:
        yield Channel(
            f"{code}.{channel.location_code}.{channel.code}",
            as_time(channel.start_date),
            as_time(channel.end_date),
            Station(
                code,
                name,
                float(channel.latitude),
                float(channel.longitude),
                header.within(float(channel.depth), -1000, 9000),
                header.placement(
                    f"{name}, {channel.description or ''}", depth_m=float(channel.depth)
                ),
            ),
            from_angles(channel.azimuth, channel.dip),
            _gal_per_count(channel.response),
        )


def _gal_per_count(response: Any) -> float | None:
    sensitivity = response and response.instrument_sensitivity
    unit = units.canonical(sensitivity.input_units or "") if sensitivity else None
    if unit not in units.ACCELERATION or not 1e-9 < abs(sensitivity.value or 0) < 1e18:
        return None
    return units.ACCELERATION[unit] / sensitivity.value


def group_key(trace: Trace) -> str:
    """The station whose StationXML would tell more of a trace, if any would."""
    return trace.station.code if trace.channel_id else ""


def channel_for(trace: Trace, channels: Sequence[Channel]) -> Channel | None:
    """The channel that recorded a trace, among those of its station."""
    moment = trace.start_time or datetime.now(UTC)
    spans = (
        channel
        for channel in channels
        if channel.channel_id == trace.channel_id
        and (channel.start_time or moment) <= moment <= (channel.end_time or moment)
    )
    return next(spans, None)


def completed(traces: list[Trace], channels: Sequence[Channel], unit: str | None) -> list[Trace]:
    """An instrument's traces, placed and calibrated by their station's `channels` or by `unit`."""
    if all(trace.calibrated for trace in traces):
        return traces
    found = [_completed(trace, channels, unit) for trace in traces]
    if len({trace.calibrated for trace in found}) == 1:
        return found
    # Gal and counts in one record would be worse than counts throughout.
    flag = msg("its StationXML gives a sensitivity for only some of its channels")
    return [
        replace(
            raw, station=new.station, orientation=new.orientation, warnings=(*raw.warnings, flag)
        )
        for raw, new in zip(traces, found, strict=True)
    ]


def _completed(trace: Trace, channels: Sequence[Channel], unit: str | None) -> Trace:
    channels = channels if trace.channel_id else ()
    channel = channel_for(trace, channels)
    if site := channel or channel_for(replace(trace, channel_id=""), channels):
        placement = site.station.stated_placement or trace.station.stated_placement
        trace = replace(
            trace,
            station=replace(site.station, stated_placement=placement),
            orientation=site.orientation or trace.orientation,
        )
    if channel and channel.gal_per_count:
        step = msg("Counts divided by the StationXML's sensitivity")
        samples = trace.samples * channel.gal_per_count
        return replace(trace, samples=samples, calibrated=True, history=(*trace.history, step))
    if channel:
        note = msg("its StationXML gives no sensitivity to acceleration")
        return replace(trace, notes=(*trace.notes, note))
    if channels:
        note = msg("its StationXML does not list this channel at this time")
        trace = replace(trace, notes=(*trace.notes, note))
    return _in_unit(trace, unit) if unit and not trace.calibrated else trace


def _in_unit(trace: Trace, unit: str) -> Trace:
    flag = msg("its channel code is that of a sensor of velocity, but it was read as acceleration")
    of_velocity = re.search(r"\.[BCEHS]H\w$", trace.channel_id)
    return replace(
        trace,
        samples=trace.samples * units.gal_per(unit),
        calibrated=True,
        read_as_unit=units.canonical(unit) or "",
        history=(*trace.history, msg("Unit given as {unit}", unit=unit)),
        warnings=(*trace.warnings, flag) if of_velocity else trace.warnings,
    )
