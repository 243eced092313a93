"""The views of the ground's own motion: along a turning axis, and its peaks all round."""

import streamlit as st

from core.measures import axes, direction
from core.measures.table import PEAKS
from core.model.message import msg
from core.model.record import MOTIONS, Motion, Record
from core.processing.series import along, peak
from pages.direction import figures
from pages.direction.pair import Pair, angle_columns, choose_axis, ratio_numbers
from pages.internals import browser_scripts
from pages.server.cache import cached
from pages.ui import controls, show
from pages.ui.charts.chart import MOTION
from pages.ui.charts.waveforms import motion_axis

_MOTIONS: dict[Motion, str] = {"acc": msg("Acc."), "vel": msg("Vel."), "disp": msg("Disp.")}
_RATIOS = dict(zip(MOTIONS, ("r_a", "r_v", "r_d"), strict=True))


def _choose_motion() -> Motion:
    return controls.choice("dir.motion", msg("Motion"), _MOTIONS, kind="buttons")


def _worst(record: Record, motion: Motion, rose: direction.Rose) -> str:
    return msg(
        "{motion}: the worst direction, {bearing}, is {percent:.0f} % stronger than the larger "
        "recorded component.",
        motion=MOTION[motion][0],
        bearing=axes.bearing(record, rose.worst_angle_deg),
        percent=100 * (rose.ratio - 1),
    )


def turn(pair: Pair) -> None:
    record = pair.record
    with st.sidebar, st.container(gap="xsmall"):
        motion = _choose_motion()
        heading = choose_axis(record)
    rose, unit = cached(direction.rose, record, motion), MOTION[motion][1]
    orbit = cached(direction.orbit, record, motion)
    angles = heading.angle_deg, heading.angle_deg + 90
    show.numbers(
        *(
            (
                name,
                show.significant(peak(along(orbit.whole, angle)), unit),
                axes.bearing(record, angle),
            )
            for name, angle in zip(heading.names(), angles, strict=True)
        ),
        (
            figures.WORST,
            show.significant(rose.composed, unit),
            axes.bearing(record, rose.worst_angle_deg),
        ),
        (figures.RATIO_NAMES[_RATIOS[motion]], f"{rose.ratio:.3f}", ""),
    )
    figure = figures.turning(record, orbit, motion, heading.azimuth_deg, heading.names())
    pair.draw(
        figure,
        "turn",
        _worst(record, motion, rose),
        caption=msg("The axis points up in the orbit."),
    )
    browser_scripts.turn_while_dragging()


def peaks(pair: Pair) -> None:
    record = pair.record
    with st.sidebar:
        motion = _choose_motion()
    roses = {name: cached(direction.rose, record, name) for name in MOTIONS}
    ratio_numbers({_RATIOS[name]: rose.ratio for name, rose in roses.items()})
    titled: dict[str, direction.Rose] = {
        motion_axis(name).title: rose for name, rose in roses.items()
    }
    pair.draw(figures.roses(record, titled), "peaks", _worst(record, motion, roses[motion]))
    columns = {f"{name}_{unit}": roses[key].peaks for key, (name, unit, _) in PEAKS.items()}
    pair.download(msg("Download the peaks"), "peaks", angle_columns(record) | columns)
