"""The opening view: the waves of a near pair, of a far pair, and of that far pair at depth."""

from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from core.coherence import estimate
from core.coherence.analysis import Plane
from core.coherence.model import HIGHEST_HZ, LOWEST_HZ
from core.model.message import joined, msg
from pages.coherence import figures
from pages.coherence.arrays import Study
from pages.ui import show
from pages.ui.charts.chart import GREY, TIME, Axis, Chart

# Long enough to look like an earthquake, and short enough to tell two waves apart.
_DRAWN_S = 4.0


class _Pair(NamedTuple):
    plane: Plane
    place: int

    @property
    def alike_percent(self) -> float:
        """The mean of all the pairs that are as far apart, which is steadier than its own."""
        alike = np.isclose(self.plane.distances_m, self.apart_m, rtol=0.02)
        return 100 * self.plane.mean_over(LOWEST_HZ, HIGHEST_HZ)[alike].mean()

    @property
    def apart_m(self) -> float:
        return self.plane.distances_m[self.place]

    @property
    def where(self) -> str:
        return msg(
            "{apart:.0f} m apart, {depth:g} m deep", apart=self.apart_m, depth=self.plane.depth_m
        )


def _pairs(study: Study) -> tuple[_Pair, _Pair, _Pair | None]:
    """The nearest pair, the farthest that the deepest plane has too, and that one at depth."""
    planes = list(study.analysis.planes.values())
    top, bottom = planes[0], planes[-1]
    shared = [name for name in top.pair_names if name in bottom.pair_names]
    name = (shared or top.pair_names)[-1]
    deep = _Pair(bottom, bottom.pair_names.index(name)) if shared and bottom is not top else None
    return _Pair(top, 0), _Pair(top, top.pair_names.index(name)), deep


def draw(study: Study) -> None:
    near, far, deep = _pairs(study)
    pairs = list(dict.fromkeys(filter(None, (near, far, deep))))
    show.numbers(*((pair.where, f"{pair.alike_percent:.0f} %", msg("alike")) for pair in pairs))
    show.sentence(joined([_with_distance(near, far), _with_depth(far, deep) if deep else ""], " "))
    by_chance = far.alike_percent <= 100 * study.floor.mean
    doubt = msg("That is no more than unrelated records give.") if by_chance else ""
    show.caveat(doubt, *study.notes)
    show.chart(_figure(study, pairs), "drifting")
    show.caption(
        msg(
            "{title}. “Alike” is the mean coherence from 0.5 to 10 Hz, of all pairs that far "
            "apart. Unrelated records give {floor:.0f} %.",
            title=study.title,
            floor=100 * study.floor.mean,
        )
    )


def _with_distance(near: _Pair, far: _Pair) -> str:
    if near == far:
        return msg(
            "Two places {apart:.0f} m apart shake {alike:.0f} % alike.",
            apart=near.apart_m,
            alike=near.alike_percent,
        )
    return msg(
        "Two places {near_m:.0f} m apart shake {near:.0f} % alike, and {far_m:.0f} m apart "
        "{far:.0f} %.",
        near_m=near.apart_m,
        near=near.alike_percent,
        far_m=far.apart_m,
        far=far.alike_percent,
    )


def _with_depth(far: _Pair, deep: _Pair) -> str:
    said = {"depth": deep.plane.depth_m, "alike": deep.alike_percent}
    if round(deep.alike_percent) > round(far.alike_percent):
        return msg("At {depth:g} m deep they drift apart less: {alike:.0f} % alike.", **said)
    return msg("At {depth:g} m deep they are no more alike: {alike:.0f} %.", **said)


def _figure(study: Study, pairs: list[_Pair]) -> go.Figure:
    event, chart = study.event, Chart([1, 2.4], len(pairs), height=430, gap=0.09)
    rows, sensors = event.cut(study.component, study.window), event.sensors
    # The plan takes the whole of the left column, and each pair a row with room for its title.
    for row in range(len(pairs)):
        chart.domains[2 * row + 1][1][1] -= 0.04 * bool(row)
    chart.domains[0] = chart.domains[0][0], [0, 1]
    east_m, north_m = np.array([(sensor.east_m, sensor.north_m) for sensor in sensors]).T
    chart.points(east_m, north_m, GREY, labels=[sensor.name for sensor in sensors])
    chart.axes(figures.EAST, figures.NORTH, 0, msg("The array from above"))
    for row, pair in enumerate(pairs):
        ends, panel = pair.plane.sensor_pairs[pair.place], 2 * row + 1
        colour, _ = figures.depth_style(event.depths_m, pair.plane.depth_m)
        style: dict[str, Any] = dict(
            mode="lines+markers", dash="dot" if row == 2 else "solid", width=3
        )
        chart.line(east_m[ends], north_m[ends], colour, **style)
        waves = estimate.overlaid(rows[ends], align=study.settings.align)
        waves = waves[:, : round(_DRAWN_S / event.dt_s)]
        times_s = study.window.start_s + np.arange(waves.shape[1]) * event.dt_s
        for wave, hue in zip(waves, (GREY, colour), strict=True):
            chart.waveform(times_s, wave, hue, panel=panel, width=1.8)
        chart.axes(TIME, Axis(extra=dict(showticklabels=False, showgrid=False)), panel, pair.where)
    return chart.figure()
