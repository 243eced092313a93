"""The paper's chain from array records to the fluctuation scale, one tab a step."""

import streamlit as st

from core.coherence import estimate
from core.coherence.array import S_WINDOW_S
from pages.coherence import arrays, depth_steps, design_input, event_steps
from pages.coherence.arrays import Study
from pages.coherence.method import METHOD
from pages.common import controls, show

STEPS = {
    "layout": ("Layout", event_steps.layout),
    "window": ("Window", event_steps.window),
    "pairs": ("Pairs", event_steps.pairs),
    "distance": ("Distance", event_steps.distance),
    "model": ("Model", event_steps.model),
    "area": ("Area", depth_steps.area),
    "correlation": ("Correlation", depth_steps.correlation),
    "depth": ("Scale by depth", depth_steps.scale),
    "site": ("Site", event_steps.site),
}
OTHER_TABS = {"floor": "Noise floor", "pipeline": "Pipeline or tunnel"}


def headline(study: Study) -> None:
    found, event = study.analysed(), study.event
    fitted = [plane for plane in found.planes.values() if len(plane.fits) == 2]
    ends = list({plane.depth_m: plane for plane in (*fitted[:1], *fitted[-1:])}.values())
    scales = [
        [
            plane.fluctuation_scale(estimator, found.side_m)
            for estimator in ("corrected", "envelope")
        ]
        for plane in ends
    ]
    show.numbers(
        *(
            (f"Scale α₀ at {plane.depth_m:g} m", f"{ours:.2f}", f"envelope {paper:.2f}")
            for plane, (ours, paper) in zip(ends, scales, strict=True)
        ),
        ("Noise floor of γ", f"{study.floor().mean:.2f}", f"in {found.duration_s:g} s"),
        (
            "Pairs",
            f"{sum(len(plane.pair_names) for plane in found.planes.values()):,}",
            f"of {len(event.sensors)} sensors",
        ),
    )
    varies = [
        f"{100 * (1 - ours):.0f} % at {plane.depth_m:g} m deep"
        for plane, (ours, _) in zip(ends, scales, strict=True)
    ]
    if varies:
        show.sentence(
            f"{event.name}, {event.component_name(study.component).lower()}: across "
            f"{found.side_m:.0f} m the motion varies by {' and '.join(varies)}."
        )
    show.caveat(*event.notes)


def with_array(is_demo: bool) -> None:
    with st.sidebar, st.container(gap="xsmall"):
        study = arrays.choose(is_demo)
    with st.container(gap="xsmall"), show.guard():
        headline(study)
    tab, panel = controls.tabs(
        "coh.tab", {slug: label for slug, (label, _) in STEPS.items()} | OTHER_TABS, "pairs"
    )
    with panel, st.container(gap="xsmall"), show.guard():
        if tab == "floor":
            event_steps.noise_floor(study.analysed().duration_s, study.settings.bandwidth_hz)
        elif tab == "pipeline":
            design_input.pipeline(study)
        else:
            STEPS[tab][1](study)


def without_array() -> None:
    model = design_input.choose_model()
    show.numbers(
        *(
            (f"γ at {hz} Hz, 100 m apart", f"{float(model.at_45_degrees(100, hz)):.2f}", "")
            for hz in (1, 3, 6, 9)
        )
    )
    tab, panel = controls.tabs(
        "coh.tab", {"explore": "The model, and the paper's depth curves"} | OTHER_TABS
    )
    with panel, st.container(gap="xsmall"), show.guard():
        if tab == "floor":
            event_steps.noise_floor(S_WINDOW_S, estimate.PAPER_BANDWIDTH_HZ)
        elif tab == "pipeline":
            design_input.pipeline(None, model)
        else:
            design_input.explore(model)


show.uses(METHOD)
with st.sidebar:
    source = controls.choice(
        "coh.array",
        "Array",
        {
            "demo": "Demo array (simulated)",
            "own": "My records, with a layout",
            "none": "None: the model alone",
        },
    )
if source == "none":
    without_array()
else:
    with_array(source == "demo")
