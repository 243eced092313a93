"""GeoJSON (RFC 7946), for a GIS."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .geodesy import near_longitude

Feature = dict[str, Any]


def feature(geometry: str, coordinates: Any, properties: Mapping[str, Any]) -> Feature:
    """With no coordinates it has no geometry, and a property that is NaN is null."""
    return {
        "type": "Feature",
        "geometry": coordinates and {"type": geometry, "coordinates": coordinates},
        "properties": {key: None if value != value else value for key, value in properties.items()},
    }


def points(columns: Mapping[str, Any]) -> list[Feature]:
    """One for each row of a table that has `latitude_deg` and `longitude_deg`."""
    places = np.c_[near_longitude(columns["longitude_deg"], 0), columns["latitude_deg"]].round(6)
    rows = zip(*(np.asarray(cells, dtype=object) for cells in columns.values()), strict=True)
    return [
        feature("Point", None if np.isnan(x + y) else [x, y], dict(zip(columns, row, strict=True)))
        for (x, y), row in zip(places.tolist(), rows, strict=True)
    ]


def collection(features: Iterable[Feature]) -> bytes:
    whole = {"type": "FeatureCollection", "features": list(features)}
    return json.dumps(whole, ensure_ascii=False, allow_nan=False).encode(errors="replace")
