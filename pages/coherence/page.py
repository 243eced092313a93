"""Nakamura's chain from array records to the fluctuation scale, grouped by the user's question."""

import streamlit as st

from core.coherence import estimate
from core.coherence.windows import S_WINDOW_S
from core.model.message import msg
from pages.coherence import arrays, depth_steps, design_input, drifting, event_steps, own_array
from pages.coherence.method import METHOD
from pages.state import view
from pages.ui import controls, show

STEPS = {
    "waves": drifting.draw,
    "layout": event_steps.layout,
    "window": event_steps.window,
    "pairs": event_steps.pairs,
    "distance": event_steps.distance,
    "model": event_steps.model,
    "site": event_steps.site,
    "depth": depth_steps.scale,
    "correlation": depth_steps.correlation,
    "area": depth_steps.area,
}
FLOOR = msg("What chance alone gives")
BURIED_LINE = controls.Group(
    msg("Pipeline or tunnel"),
    {"pipeline": msg("Relative displacement"), "supports": msg("Motions at the supports")},
)
TABS = {
    "pairs": controls.Group(
        msg("How alike are two places?"),
        {
            "waves": msg("Their waves"),
            "pairs": msg("One pair"),
            "distance": msg("By separation"),
            "model": msg("Fitted model"),
            "floor": FLOOR,
        },
    ),
    "depth": controls.Group(
        msg("What changes with depth?"),
        {
            "depth": msg("Uniformity"),
            "correlation": msg("Spatial correlation"),
            "area": msg("Correlation area"),
            "site": msg("Site response"),
        },
    ),
    "pipeline": BURIED_LINE,
    "layout": controls.Group(
        msg("The array"), {"layout": msg("Layout"), "window": msg("Records and window")}
    ),
}


def with_array(is_demo: bool) -> None:
    with st.sidebar, st.container(gap="xsmall"):
        study = arrays.choose(is_demo)
    tab, panel = controls.tabs("coh.tab", TABS, "pairs" if view.get("coh.pair") else "waves")
    with panel, show.guard():
        if tab == "floor":
            event_steps.noise_floor(study.analysis.duration_s, study.settings.bandwidth_hz)
        elif tab in BURIED_LINE.views:
            design_input.buried_line(tab, design_input.fitted_line(study))
        else:
            STEPS[tab](study)


def without_array() -> None:
    model = design_input.choose_model()
    tabs: dict[str, str | controls.Group] = {"explore": msg("The model"), "floor": FLOOR}
    tab, panel = controls.tabs("coh.tab", tabs | {"pipeline": BURIED_LINE})
    with panel, show.guard():
        if tab == "floor":
            event_steps.noise_floor(S_WINDOW_S, estimate.PAPER_BANDWIDTH_HZ)
        elif tab == "explore":
            design_input.explore(model)
        else:
            design_input.buried_line(tab, design_input.line_by_hand(model))


show.uses(METHOD)
with st.sidebar:
    sources = {
        "demo": msg("Demo array (simulated)"),
        "own": msg("My records"),
        "none": msg("None: the model alone"),
    }
    source = controls.choice(
        "coh.array", msg("Array"), sources, "own" if own_array.exists() else None
    )
if source == "none":
    without_array()
else:
    with_array(source == "demo")
