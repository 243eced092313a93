"""Fit a figure drawn for 1366 × 768 to a taller screen, or stack its columns for a narrow one."""

from typing import Any

import plotly.graph_objects as go

STRETCH = {"usual": 1.0, "narrow": 1.0, "tall": 1.35, "tallest": 1.65}
_GAP_PX = 100
_LEAST_PANEL_PX = 100


def fitted(figure: go.Figure, screen: str) -> go.Figure:
    if screen == "usual":
        return figure
    spec = figure.to_dict()
    layout = spec["layout"]
    margins_px = layout["margin"]["t"] + layout["margin"]["b"]
    before_px = layout["height"] - margins_px
    if screen == "narrow":
        after_px = _stack_columns(spec, before_px)
    else:
        after_px = layout["height"] * STRETCH[screen] - margins_px
    layout["height"] = round(after_px + margins_px)
    layout["legend"]["y"] = 1 + (layout["legend"]["y"] - 1) * before_px / after_px
    return go.Figure(spec, _validate=False)


def _stack_columns(spec: dict[str, Any], plot_px: float) -> float:
    """Put each column under the one before, and give the height that they then take."""
    layout = spec["layout"]
    pairs = {key[1:]: (layout[key], layout[f"y{key[1:]}"]) for key in layout if key[:5] == "xaxis"}
    domains = [(x["domain"], y["domain"]) for x, y in pairs.values()]
    domains += [tuple(layout[key]["domain"][k] for k in "xy") for key in layout if "polar" in key]
    lefts = sorted({across[0] for across, _ in domains})
    if len(lefts) < 2:
        return plot_px
    band_px = max(plot_px * (0.7 if len(domains) == len(lefts) else 1), _LEAST_PANEL_PX)
    total_px = len(lefts) * (band_px + _GAP_PX) - _GAP_PX

    def moved(x: float, y: float) -> float:
        column = sum(left <= x for left in lefts) - 1
        return max(1 - (column * (band_px + _GAP_PX) + (1 - y) * band_px) / total_px, 0)

    # A column that borrowed the first one's y axis needs its own.
    titles = {y["domain"][1]: y["title"] for x, y in pairs.values() if x["domain"][0] == lefts[0]}
    for _, y in pairs.values():
        if not y["title"]["text"] and y["showgrid"]:
            y |= {"title": titles[y["domain"][1]], "showticklabels": True}
    for across, up in domains:
        across[:], up[:] = [0, 1], [moved(across[0], end) for end in up]
    for note in layout.get("annotations", ()):
        if note.get("yref") == "paper":
            note |= {"x": 0.5, "xanchor": "center", "y": moved(note["x"], note["y"])}
    for bar in (trace["colorbar"] for trace in spec["data"] if "colorbar" in trace):
        bar |= {"x": 1, "y": moved(bar["x"], 0.5), "len": band_px / total_px}
    return total_px
