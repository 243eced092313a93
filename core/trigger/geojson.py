"""The map as GeoJSON, for a GIS."""

from ..geo import geodesy
from ..geo.geojson import collection, feature, points
from .survey import Ring, TriggerList


def geojson(found: TriggerList, notes: str = "") -> bytes:
    """The epicentre, rings as lines cut at the date line (RFC 7946), and the stations."""
    source, listed = found.source, found.columns()
    epicentre = {
        "kind": "epicentre",
        "magnitude": source.magnitude,
        "magnitude_scale": source.magnitude_scale,
        "depth_km": source.depth_km,
        "notes": notes,
    }
    centre = [round(float(geodesy.near_longitude(source.longitude_deg, 0)), 6), source.latitude_deg]
    features = [feature("Point", centre, epicentre)]
    for ring in found.rings:
        about = {
            "kind": "ring",
            "level": ring.slug,
            "name": ring.line.name,
            "radius_km": ring.radius_km,
            "source": ring.line.source,
            "simulated": ring.line.simulated,
            "extrapolated": not ring.line.covers(source.magnitude),
        }
        features.append(feature("MultiLineString", _cut_at_date_line(ring), about))
    return collection(features + points({"kind": ["station"] * found.level.size} | listed))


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
