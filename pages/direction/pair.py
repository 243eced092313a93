"""What the views of one record share: its words, its axis and its ratios beside Kawashima's."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from core.measures import axes, direction
from core.measures.direction import PAPER_STATISTICS
from core.model.message import joined, msg
from core.model.record import Record
from core.processing.series import Floats
from core.provenance import with_source
from pages.direction.figures import RATIO_NAMES
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, show

_FRAMES = {"free": msg("Any angle"), **axes.FAULT_AXES}


@dataclass(frozen=True)
class Pair:
    """A record as it is analysed, with the words for what was done to it."""

    record: Record
    correction: str
    in_band: bool

    def draw(
        self, figure: go.Figure, key: str, sentence: str, caveat: str = "", caption: str = ""
    ) -> None:
        """What the chart means and what was assumed, the chart, and whose record it is."""
        show.sentence(sentence)
        show.caveat(*cached(axes.cautions, self.record), caveat)
        show.chart(figure, key)
        words = {"title": self.record.title, "correction": self.correction}
        source = msg("{title}: {correction}.", **words)
        if self.in_band:
            source = msg("{title}: {correction}, then Kawashima's band.", **words)
        show.caption(joined([source, caption], " "))

    def download(self, label: str, name: str, columns: dict[str, Any], **settings: object) -> None:
        record = self.record
        show.download_table(
            label,
            f"{record.id}-{name}",
            lambda: with_source(
                columns, record, **settings, caveats=joined(axes.cautions(record), " ")
            ),
        )


@dataclass(frozen=True)
class Heading:
    """The chosen axis: its azimuth, its angle from h1, and which of `_FRAMES` set it."""

    azimuth_deg: float
    angle_deg: float
    frame: str

    def names(self) -> tuple[str, str]:
        """The names of the motion along the axis, and across it."""
        if self.frame == "free":
            return msg("Along the axis"), msg("Across it")
        return _FRAMES[self.frame], _FRAMES["parallel" if self.frame == "normal" else "normal"]


def choose_axis(record: Record) -> Heading:
    """Any angle or, where the fault is known, one of its axes. Moving the slider leaves those."""
    offered, frame = axes.fault_axes_deg(record), "free"
    if offered:
        frame = controls.choice("dir.frame", msg("Axis to look along"), _FRAMES)
    elif view.get("dir.frame"):
        show.caption(msg("This record has no fault or no orientation, so it has no fault axes."))

    def store(text: str | None) -> None:
        view.put("dir.frame", None)
        view.put("dir.axis", text)

    binding = controls.Binding(
        "dir.axis", str(offered[frame]) if frame in offered else view.get("dir.axis"), store
    )
    with st.container(key="axis"):
        azimuth_deg = controls.slider(
            binding,
            msg("Axis (° clockwise)"),
            0,
            0,
            180,
            1,
            help=msg("From north, or from H1 where the azimuths are unknown"),
        )
    return Heading(azimuth_deg, azimuth_deg - direction.zero_azimuth_deg(record), frame)


def angle_columns(record: Record) -> dict[str, Floats]:
    """The first columns of a table with a row for each of the 180 directions."""
    angles = np.arange(180.0)
    return {"angle_from_h1_deg": angles, "azimuth_deg": axes.azimuths_deg(record, angles)}


def ratio_numbers(ratios: Mapping[str, float]) -> None:
    """Headline numbers of the worst direction over the larger recorded one, by their names."""
    show.numbers(
        *(
            (
                RATIO_NAMES[name],
                f"{value:.3f}",
                msg("Kawashima {value}", value=kawashimas_words(name)),
            )
            for name, value in ratios.items()
        )
    )


def kawashimas_words(name: str) -> str:
    return "{:g} ± {:g}".format(*PAPER_STATISTICS[name])
