"""A small sketch of each page's answer, as SVG. They are drawings, and hold no data."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from core.processing.series import Floats
from pages.ui.charts.chart import BLUE, GREEN, GREY, ORANGE, RED, SKY

WIDTH, HEIGHT = 180, 72
_ALONG = np.linspace(0, 1, 240)
_X = 4 + (WIDTH - 8) * _ALONG


def _line(x: ArrayLike, y: ArrayLike, colour: str, width: float = 1.2, dash: str = "") -> str:
    points = " ".join(f"{a:.1f},{b:.1f}" for a, b in np.broadcast(x, y))
    style = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash}"'
    return f'<polyline points="{points}" fill="none" stroke-linejoin="round" {style}/>'


def _dots(x: Floats, y: Floats, colours: list[str], radius: float = 2.2) -> str:
    return "".join(
        f'<circle cx="{a:.1f}" cy="{b:.1f}" r="{radius}" fill="{colour}"/>'
        for a, b, colour in zip(x, y, colours, strict=True)
    )


def _shaking(seed: int, smoothing: int = 3, onset: float = 0.08) -> Floats:
    noise = np.random.default_rng(seed).normal(size=_ALONG.size)
    since = np.maximum(_ALONG - onset, 0)
    wave = np.convolve(noise, np.hanning(smoothing + 2), "same") * since * np.exp(-7 * since)
    return wave / np.abs(wave).max()


def _stations(count: int) -> tuple[Floats, Floats, Floats]:
    x, y = np.random.default_rng(4).uniform([6, 5], [WIDTH - 6, HEIGHT - 5], (count, 2)).T
    return x, y, np.hypot(x - WIDTH / 2, y - HEIGHT / 2)


def _spectrum(peak: float, height: float) -> Floats:
    return HEIGHT - 6 - height * np.exp(-(((_ALONG - peak) / 0.2) ** 2)) * (1 + _shaking(7, 15) / 5)


def _records() -> str:
    colours = BLUE, ORANGE, GREEN
    return "".join(_line(_X, 13 + 23 * k + 12 * _shaking(k), colours[k]) for k in range(3))


def _earthquake() -> str:
    x, y, away = _stations(70)
    colours = [(RED, ORANGE, GREEN, SKY)[int(k)] for k in np.minimum(away // 22, 3)]
    fault = _line([66, 108, 116, 74, 66], [44, 18, 30, 56, 44], GREY, 1.5)
    return fault + _dots(x, y, colours, 3)


def _sites() -> str:
    shading = "".join(
        f'<ellipse cx="90" cy="36" rx="{2.4 * size}" ry="{size}" fill="{colour}" opacity="0.35"/>'
        for size, colour in ((34, SKY), (24, ORANGE), (13, RED))
    )
    x, y, away = _stations(16)
    return shading + _dots(x, y, [RED if far < 45 else GREY for far in away], 3.5)


def _compare() -> str:
    design = _line([4, 40, 95, 176], [48, 16, 16, 58], GREY, 1.5, "4 3")
    return (
        design + _line(_X, _spectrum(0.3, 52), BLUE, 2) + _line(_X, _spectrum(0.6, 40), ORANGE, 2)
    )


def _correction() -> str:
    motion = 52 + 15 * _shaking(3, 21)
    return _line(_X, motion - 48 * _ALONG**2, GREY, 1.5) + _line(_X, motion, BLUE, 2)


def _direction() -> str:
    along, across = 50 * _shaking(1, 9), 20 * _shaking(2, 9)
    orbit = _line(90 + 0.87 * along + 0.5 * across, 36 - 0.5 * along + 0.87 * across, GREY, 1)
    return orbit + _line([40, 140], [65, 7], RED, 2)


def _attenuation() -> str:
    curve = 10 + 52 * _ALONG**2
    scatter = curve[5::7] + np.random.default_rng(2).normal(0, 6, curve[5::7].size)
    return _dots(_X[5::7], scatter, [ORANGE] * scatter.size) + _line(_X, curve, BLUE, 2)


def _coherence() -> str:
    curves = ((1.0, BLUE), (3.0, ORANGE), (9.0, GREEN))
    return "".join(_line(_X, 66 - 60 * np.exp(-k * _ALONG**1.5), tint, 2) for k, tint in curves)


def _synthetic() -> str:
    return _line(_X, 18 + 16 * _shaking(5), GREY) + _line(_X, 54 + 16 * _shaking(6), RED)


def _soil() -> str:
    layers = "".join(_line([4, WIDTH - 4], depth, GREY, 1, "4 3") for depth in (33, 42, 51))
    return (
        layers + _line(_X, 17 + 15 * _shaking(5, 11), RED) + _line(_X, 62 + 7 * _shaking(5), BLUE)
    )


def _trigger_map() -> str:
    x, y, away = _stations(50)
    turn = 2 * np.pi * _ALONG
    rings = (
        _line(90 + radius * np.cos(turn), 36 + radius * np.sin(turn), colour, 1.5)
        for radius, colour in ((16, RED), (34, ORANGE), (62, BLUE))
    )
    return _dots(x, y, [BLUE if km < 62 else GREY for km in away]) + "".join(rings)


def _briefing() -> str:
    frames = (
        _line(left + np.array([0, 52, 52, 0, 0]), [14, 14, 58, 58, 14], GREY)
        for left in (4, 64, 124)
    )
    small = 8 + 44 * _ALONG
    return "".join(frames) + (
        _line(small, 36 + 16 * _shaking(1, 7), BLUE)
        + _line(small + 60, 14 + 0.55 * _spectrum(0.4, 52), ORANGE, 1.5)
        + _line(small + 120, 22 + 28 * _ALONG**2, GREEN, 1.5)
    )


_SKETCHES: dict[str, Callable[[], str]] = {
    "rec": _records,
    "eqk": _earthquake,
    "sit": _sites,
    "cmp": _compare,
    "cor": _correction,
    "dir": _direction,
    "att": _attenuation,
    "coh": _coherence,
    "syn": _synthetic,
    "soi": _soil,
    "map": _trigger_map,
    "bri": _briefing,
}


@cache
def svg(page_key: str) -> str:
    """A page with no sketch of its own gets a waveform."""
    body = _SKETCHES.get(page_key, _synthetic)()
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}">{body}</svg>'
