"""The map as GeoJSON, for a GIS."""

import json
from collections.abc import Sequence
from typing import Any

from ..geo import geodesy
from .survey import Ring, TriggerList


def geojson(drawn: Sequence[Ring], found: TriggerList, notes: str = "") -> bytes:
    """The epicentre, rings as lines cut at the date line (RFC 7946), and the stations."""
    source = found.source

    def feature(geometry: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
        known = {key: None if value != value else value for key, value in properties.items()}
        return {
            "type": "Feature",
            "geometry": {"type": geometry, "coordinates": coordinates},
            "properties": known,
        }

    def point(latitude: float, longitude: float) -> list[float]:
        return [round(float(geodesy.near_longitude(longitude, 0)), 6), latitude]

    centre = point(source.latitude_deg, source.longitude_deg)
    features = [
        feature(
            "Point",
            centre,
            kind="epicentre",
            magnitude=source.magnitude,
            magnitude_scale=source.magnitude_scale,
            depth_km=source.depth_km,
            notes=notes,
        )
    ]
    features += [
        feature(
            "MultiLineString",
            _cut_at_date_line(ring),
            kind="ring",
            level=ring.slug,
            name=ring.line.name,
            radius_km=ring.radius_km,
            source=ring.line.source,
            simulated=ring.line.simulated,
            extrapolated=not ring.line.covers(source.magnitude),
        )
        for ring in drawn
    ]
    columns = {name: column.tolist() for name, column in found.columns().items()}
    for values in zip(*columns.values(), strict=True):
        row = dict(zip(columns, values, strict=True))
        features.append(
            feature(
                "Point", point(row["latitude_deg"], row["longitude_deg"]), kind="station", **row
            )
        )
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode(errors="replace")


def _cut_at_date_line(ring: Ring) -> list[list[list[float]]]:
    longitudes = geodesy.near_longitude(ring.longitude_deg, 0).round(6).tolist()
    parts: list[list[list[float]]] = [[]]
    for x, y in zip(longitudes, ring.latitude_deg.round(6).tolist(), strict=True):
        if parts[-1] and abs(x - parts[-1][-1][0]) > 180:
            last_x, last_y = parts[-1][-1]
            edge = 180.0 if last_x > 0 else -180.0
            crossing = last_y + (y - last_y) * (edge - last_x) / (x + 2 * edge - last_x)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([x, y])
    return parts
