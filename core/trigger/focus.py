"""The source that rings are drawn around."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Focus:
    latitude_deg: float
    longitude_deg: float
    magnitude: float
    depth_km: float = 10.0


# JMA's epicentres and magnitudes, rounded. Tohoku's is its moment magnitude.
KNOWN_EARTHQUAKES = {
    "kanto": ("Kanto 1923", Focus(35.33, 139.14, 7.9, 23)),
    "niigata": ("Niigata 1964", Focus(38.37, 139.21, 7.5, 34)),
    "miyagi": ("Miyagi-oki 1978", Focus(38.15, 142.17, 7.4, 40)),
    "kobe": ("Kobe 1995", Focus(34.60, 135.04, 7.3, 16)),
    "tohoku": ("Tohoku 2011", Focus(38.10, 142.86, 9.0, 24)),
    "kumamoto": ("Kumamoto 2016", Focus(32.75, 130.76, 7.3, 12)),
    "iburi": ("Iburi 2018", Focus(42.69, 142.01, 6.7, 37)),
    "noto": ("Noto 2024", Focus(37.50, 137.27, 7.6, 16)),
}
