"""A chart's zoom as a setting, so that it reaches links, slides and followers.

The setting is `PAGE.zoom.CHART`: a digest of the chart's data, and `AXIS:LOW:HIGH` for each axis.
"""

import re
import zlib

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from core.io.values import number_or_none
from pages.state import view

_RANGE = re.compile(r"([xy])(\d*):(-?\d[\d.]*(?:e[-+]\d+)?):(-?\d[\d.]*(?:e[-+]\d+)?)")


def _setting(chart_key: str) -> str:
    return f"{view.page()}.zoom.{chart_key}"


def _digest(figure: go.Figure) -> str:
    """A zoom on one record would cut another's peaks off, so it holds for the same data only."""
    columns = (np.asarray(getattr(trace, "y", None)) for trace in figure.data)
    sums = [
        np.nansum(np.abs(column), dtype=float) for column in columns if column.dtype.kind in "fi"
    ]
    return f"{zlib.crc32(f'{sum(sums):.4g}'.encode()):x}"


def held(figure: go.Figure, chart_key: str) -> go.Figure:
    """The figure at the zoom that the view holds for it."""
    made_for, _, ranges = (view.get(_setting(chart_key)) or "").partition(",")
    digest = st.session_state.setdefault("chart_digests", {})[chart_key] = _digest(figure)
    if made_for != digest:
        return figure
    spec = figure.to_dict()
    for letter, number, *ends in _RANGE.findall(ranges):
        if (axis := spec["layout"].get(f"{letter}axis{number}")) and None not in (
            limits := list(map(number_or_none, ends))
        ):
            axis |= {"range": limits, "autorange": False}
    return go.Figure(spec, _validate=False)


def keep(event: str) -> None:
    """Take what zoom.js reports: a chart's key, and its ranges or nothing."""
    chart_key, _, ranges = event.partition(" ")
    if digest := st.session_state.setdefault("chart_digests", {}).get(chart_key):
        view.touch()
        view.put(_setting(chart_key), f"{digest},{ranges}" if ranges else None)
