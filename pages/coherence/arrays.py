"""Choosing an array, one of its events, and the window that is analysed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import streamlit as st

from core.coherence import analysis, estimate, windows
from core.coherence.analysis import Analysis, Settings
from core.coherence.array import ArrayEvent, Window
from core.coherence.model import CoherenceModel
from core.demo import array as demo
from core.errors import InputError
from core.model.message import joined, msg
from pages.coherence import own_array
from pages.coherence.own_array import Offer
from pages.reports import report
from pages.server.cache import cached
from pages.ui import controls, show

_LONGEST_S = 86_400


@dataclass(frozen=True)
class Study:
    """What the sidebar has chosen."""

    events: dict[str, Offer]
    slug: str
    event: ArrayEvent
    component: str
    settings: Settings
    is_demo: bool

    def window_keys(self, slug: str) -> tuple[str, str]:
        wave = "p" if self.component == "vertical" else "s"
        return f"coh.from.{slug}.{wave}", f"coh.for.{slug}.{wave}"

    def _window_of(self, slug: str, event: ArrayEvent) -> Window:
        """As typed or dragged, and otherwise as proposed."""
        proposed = cached(windows.propose, event, self.component)
        start, duration = (controls.stored_numbers(key, 1) for key in self.window_keys(slug))
        return Window(
            start[0] if start else proposed.start_s,
            duration[0] if duration else proposed.duration_s,
        )

    @property
    def window(self) -> Window:
        return self._window_of(self.slug, self.event)

    def _analysis_of(self, slug: str, event: ArrayEvent) -> Analysis:
        if self.component not in event.motions:
            raise InputError(msg("It lacks this component."))
        window = self._window_of(slug, event)
        return cached(analysis.analyse, event, self.component, window, self.settings)

    @cached_property
    def analysis(self) -> Analysis:
        return self._analysis_of(self.slug, self.event)

    def every_event(self) -> tuple[list[Analysis], list[str]]:
        """The analyses of the events that have one, and what must be said of the others."""
        found, notes = [self.analysis], []
        others = [slug for slug in self.events if slug != self.slug]
        for slug in show.each(others, msg("Analysing events")):
            offer = self.events[slug]
            try:
                found.append(self._analysis_of(slug, offer.build()))
            except InputError as error:
                notes.append(msg("{name} is left out. {reason}", name=offer.name, reason=error))
            else:
                if found[-1].notes:
                    said = joined(found[-1].notes, " ")
                    notes.append(msg("In {event}: {notes}", event=offer.name, notes=said))
        return found, [show.names(notes, 3, " ")]

    @property
    def floor(self) -> estimate.NoiseFloor:
        return cached(estimate.noise_floor, self.analysis.duration_s, self.settings.bandwidth_hz)

    @property
    def title(self) -> str:
        component = self.event.component_name(self.component)
        return msg("{name}, {component}", name=self.event.name, component=component)

    @property
    def event_notes(self) -> tuple[str, ...]:
        return *self.events[self.slug].notes, *self.event.notes

    @property
    def notes(self) -> tuple[str, ...]:
        return *self.analysis.notes, *self.event_notes

    def true_model(self, depth_m: float) -> CoherenceModel | None:
        return (
            demo.true_model(int(self.slug) - 1, self.component, depth_m) if self.is_demo else None
        )

    def facts(self, *, pooled: bool = False) -> dict[str, Any]:
        """What a download says of where it came from: one event, or all of them `pooled`."""
        names = [one.name for one in self.events.values()] if pooled else [self.event.name]
        window = {"window_from_s": self.window.start_s, "window_s": self.window.duration_s}
        return {
            "event": "; ".join(names),
            "component": self.event.component_name(self.component),
            **({} if pooled else window),
            "bandwidth_hz": self.settings.bandwidth_hz,
            "aligned": self.settings.align,
            "notes": " ".join(self.notes),
        }


def _demo_events() -> dict[str, Offer]:
    report.current().sources[msg("The demo array")] = (
        msg("Simulated, on a schematic of the Chiba array"),
    )
    return {
        str(k + 1): Offer(demo.event_name(k), partial(cached, demo.simulate_event, k))
        for k in range(demo.EVENTS)
    }


def choose(is_demo: bool) -> Study:
    events = _demo_events() if is_demo else own_array.events()
    names = {slug: one.name for slug, one in events.items()}
    slug = controls.choice("coh.event", msg("Event"), names)
    event = events[slug].build()
    components = {name: event.component_name(name) for name in event.motions}
    component = controls.choice("coh.component", msg("Component"), components)
    left, right = st.columns(2, gap="xsmall")
    with controls.fold(msg("Smoothing and alignment")):
        bandwidth_hz = controls.number(
            "coh.bandwidth", msg("Parzen bandwidth (Hz)"), estimate.PAPER_BANDWIDTH_HZ, 0.05, 2, 0.1
        )
        align = controls.toggle("coh.align", msg("Align each pair first (ours)"), True)
    study = Study(events, slug, event, component, Settings(bandwidth_hz, align), is_demo)
    proposed = cached(windows.propose, event, component)
    start_key, duration_key = study.window_keys(slug)
    with left:
        controls.number(start_key, msg("Window from (s)"), proposed.start_s, 0, _LONGEST_S, 1)
    with right:
        shortest_s = min(proposed.duration_s, 1)
        controls.number(
            duration_key, msg("Lasting (s)"), proposed.duration_s, shortest_s, _LONGEST_S, 1
        )
    return study


def choose_depth(depths_m: Iterable[float]) -> float:
    depths = {f"{depth_m:g}": depth_m for depth_m in depths_m}
    if len(depths) == 1:
        return next(iter(depths.values()))
    with st.sidebar:
        slug = controls.choice(
            "coh.depth",
            msg("Depth"),
            {slug: f"{slug} m" for slug in depths},
            kind="buttons" if len(depths) < 5 else "menu",
        )
    return depths[slug]
