"""The ductility of a yielding structure, whichever way it faces."""

import streamlit as st

from core.measures import axes, direction
from core.model.message import msg
from pages.direction import figures
from pages.direction.pair import Pair, angle_columns
from pages.pickers import structure
from pages.server.cache import cached
from pages.ui import show


def view(pair: Pair) -> None:
    record = pair.record
    with st.sidebar, st.container(gap="xsmall"):
        pier = structure.choose("dir")
    rose = cached(direction.ductility_rose, record, pier)
    bearing, least = axes.bearing(record, rose.worst_angle_deg), int(rose.peaks.argmin())
    show.numbers(
        (figures.WORST, f"μ = {rose.composed:,.2f}", bearing),
        (msg("Worse recorded axis"), f"μ = {rose.larger:,.2f}", ""),
        (msg("Mildest direction"), f"μ = {rose.peaks[least]:,.2f}", axes.bearing(record, least)),
    )
    sentence = msg(
        "Facing {bearing}, the structure reaches a ductility of {worst:,.1f}: {percent:.0f} % more "
        "than along either recorded axis.",
        bearing=bearing,
        worst=rose.composed,
        percent=100 * (rose.ratio - 1),
    )
    if rose.composed <= 1:
        sentence = msg(
            "The structure stays elastic whichever way it faces, at {percent:.0f} % of its "
            "strength at most.",
            percent=100 * rose.composed,
        )
    outside = msg("The period is outside the usable band of {names}.", names=record.name)
    figure = figures.roses(record, {msg("Ductility"): rose})
    pair.draw(figure, "ductility", sentence, "" if record.is_usable(pier.period_s) else outside)
    columns = angle_columns(record) | {"ductility": rose.peaks}
    pair.download(msg("Download the table"), "ductility", columns, structure=pier.title)
