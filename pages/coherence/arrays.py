"""Choosing an array, one of its events, and the window that is analysed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from core.coherence import analysis, array, estimate
from core.coherence.analysis import Analysis, Settings
from core.coherence.array import ArrayEvent, Window
from core.coherence.model import CoherenceModel
from core.demo import array as demo
from core.errors import InputError
from pages.common import controls, library, report, show, tables
from pages.common.cache import cached

_LONGEST_S = 86_400


@dataclass(frozen=True)
class Study:
    """What the sidebar has chosen. `events` gives each event's name, and builds it on demand."""

    events: dict[str, tuple[str, Callable[[], ArrayEvent]]]
    slug: str
    component: str
    settings: Settings
    is_demo: bool

    @property
    def event(self) -> ArrayEvent:
        return self.events[self.slug][1]()

    def window_keys(self, slug: str) -> tuple[str, str]:
        wave = "p" if self.component == "vertical" else "s"
        return f"coh.from.{slug}.{wave}", f"coh.for.{slug}.{wave}"

    def window(self, slug: str) -> Window:
        """As typed or dragged, and otherwise as proposed."""
        proposed = cached(self.events[slug][1]().propose_window, self.component)
        start, duration = (controls.stored_numbers(key, 1) for key in self.window_keys(slug))
        return Window(
            start[0] if start else proposed.start_s,
            max(duration[0], 1) if duration else proposed.duration_s,
        )

    def analysed(self, slug: str | None = None) -> Analysis:
        slug = slug or self.slug
        event = self.events[slug][1]()
        if self.component not in event.motions:
            raise InputError(f"{event.name} has no {self.component} component.")
        return cached(analysis.analyse, event, self.component, self.window(slug), self.settings)

    def every_event(self) -> list[Analysis]:
        """The chosen event's analysis, and those of the others that can be analysed."""
        found, failed = [self.analysed()], []
        for slug in show.each(
            [slug for slug in self.events if slug != self.slug], "Analysing events"
        ):
            try:
                found.append(self.analysed(slug))
            except InputError as error:
                failed.append(f"{self.events[slug][0]} is left out: {error}")
        show.caveat(*failed)
        return found

    def floor(self) -> estimate.NoiseFloor:
        return cached(estimate.noise_floor, self.analysed().duration_s, self.settings.bandwidth_hz)

    def true_model(self, depth_m: float) -> CoherenceModel | None:
        return (
            demo.true_model(int(self.slug) - 1, self.component, depth_m) if self.is_demo else None
        )


def _own_events() -> dict[str, tuple[str, Callable[[], ArrayEvent]]]:
    hint = "It needs a row a sensor: its name, x and y in m or latitude and longitude, and depth."
    table = tables.choose_table(
        "coh.layout", "an array layout", lambda one: one.has("x", "y"), hint
    )
    with st.expander("The layout's columns"):
        geographic = controls.toggle(
            "coh.layout.degrees",
            "Latitude and longitude",
            not table.has("x", "y") and table.has("latitude"),
        )
        place = (
            {"longitude": "Longitude", "latitude": "Latitude"}
            if geographic
            else {"x": "East (m)", "y": "North (m)"}
        )
        name, first, second, depth = tables.choose_columns(
            "coh.layout", table, {"name": "Sensor"} | place | {"sensor_depth": "Depth (m)"}
        )
    layout = array.read_layout(table, name, first, second, depth, geographic)
    events = {}
    for members in array.match_events(list(library.records().values()), layout):
        library.cite(*(record for _, record in members))
        events[min(record.id for _, record in members)] = (
            array.event_name(members),
            partial(cached, array.build_event, members),
        )
    return dict(events)


def choose(is_demo: bool) -> Study:
    events: dict[str, tuple[str, Callable[[], ArrayEvent]]]
    if is_demo:
        events = {
            str(k + 1): (demo.event_name(k), partial(cached, demo.simulate_event, k))
            for k in range(demo.EVENTS)
        }
        report.current().sources["The demo array"] = (
            "Simulated, on a schematic of the Chiba array",
        )
    else:
        events = _own_events()
    slug = controls.choice("coh.event", "Event", {slug: name for slug, (name, _) in events.items()})
    event = events[slug][1]()
    component = controls.choice(
        "coh.component", "Component", {name: event.component_name(name) for name in event.motions}
    )
    window_slot = st.container()
    with st.expander("Smoothing and alignment"):
        bandwidth_hz = controls.number(
            "coh.bandwidth", "Parzen bandwidth (Hz)", estimate.PAPER_BANDWIDTH_HZ, 0.05, 2, 0.1
        )
        align = controls.toggle("coh.align", "Align each pair first (ours)", True)
    study = Study(events, slug, component, Settings(bandwidth_hz, align), is_demo)
    proposed, (start_key, duration_key) = (
        cached(event.propose_window, component),
        study.window_keys(slug),
    )
    left, right = window_slot.columns(2, gap="xsmall")
    with left:
        controls.number(start_key, "Window from (s)", proposed.start_s, 0, _LONGEST_S, 1)
    with right:
        controls.number(duration_key, "Lasting (s)", proposed.duration_s, 1, _LONGEST_S, 1)
    return study


def choose_depth(found: Analysis) -> float:
    depths = {f"{depth_m:g}": depth_m for depth_m in found.planes}
    with st.sidebar:
        return depths[
            controls.choice(
                "coh.depth",
                "Depth",
                {slug: f"{slug} m" for slug in depths},
                kind="buttons" if len(depths) < 5 else "menu",
            )
        ]
