"""Choosing an array, one of its events, and the window that is analysed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import streamlit as st

from core.coherence import estimate, windows
from core.coherence.analysis import Analysis, Settings
from core.coherence.array import ArrayEvent, Window
from core.coherence.model import CoherenceModel
from core.coherence.study import ArrayCoherence, array_coherence
from core.demo import array as demo
from core.errors import InputError
from core.model.message import joined, msg
from pages.coherence import own_array
from pages.coherence.own_array import EventOption
from pages.reports import report
from pages.server.cache import cached
from pages.ui import controls, show

_LONGEST_S = 86_400
# Of the demo's events, one in which the effect of depth shows without averaging them all.
_DEMO_EVENT = "10"


@dataclass(frozen=True)
class Study:
    """What the sidebar has chosen."""

    events: dict[str, EventOption]
    slug: str
    event: ArrayEvent
    component: str
    settings: Settings
    is_demo: bool

    def window_keys(self, slug: str) -> tuple[str, str]:
        wave = "p" if self.component == "vertical" else "s"
        return f"coh.from.{slug}.{wave}", f"coh.for.{slug}.{wave}"

    def _typed_window(self, slug: str) -> tuple[float | None, float | None]:
        """The start and the length, each None unless it was typed or dragged."""
        start, duration = (controls.stored_numbers(key, 1) for key in self.window_keys(slug))
        return start[0] if start else None, duration[0] if duration else None

    @property
    def window(self) -> Window:
        return cached(windows.chosen, self.event, self.component, *self._typed_window(self.slug))

    def _coherence_of(self, slug: str, event: ArrayEvent) -> ArrayCoherence:
        start_s, duration_s = self._typed_window(slug)
        return cached(
            array_coherence,
            event,
            component=self.component,
            start_s=start_s,
            duration_s=duration_s,
            bandwidth_hz=self.settings.bandwidth_hz,
            align=self.settings.align,
        )

    @cached_property
    def coherence(self) -> ArrayCoherence:
        """Of the chosen event alone."""
        return self._coherence_of(self.slug, self.event)

    @property
    def analysis(self) -> Analysis:
        return self.coherence.events[0]

    def every_event(self) -> ArrayCoherence:
        """All the events, each in its own window. Of the others, three warnings are given."""
        analyses, notes = [self.analysis], []
        others = [slug for slug in self.events if slug != self.slug]
        for slug in show.each(others, msg("Analysing events")):
            option = self.events[slug]
            try:
                event = option.build()
                analyses += self._coherence_of(slug, event).events
            except InputError as error:
                notes.append(msg("{name} is left out. {reason}", name=option.name, reason=error))
            else:
                own = *analyses[-1].notes, *option.notes, *event.notes
                if said := joined((note for note in own if note not in self.event_notes), " "):
                    notes.append(msg("In {event}: {notes}", event=option.name, notes=said))
        return ArrayCoherence(tuple(analyses), (*self.notes, show.names(notes, 3, " ")))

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
        names = [option.name for option in self.events.values()] if pooled else [self.event.name]
        window = {"window_from_s": self.window.start_s, "window_s": self.window.duration_s}
        return {
            "event": "; ".join(names),
            "component": self.event.component_name(self.component),
            **({} if pooled else window),
            "bandwidth_hz": self.settings.bandwidth_hz,
            "aligned": self.settings.align,
            "notes": " ".join(self.notes),
        }


def _demo_events() -> dict[str, EventOption]:
    report.current().sources[msg("The demo array")] = (
        msg("Simulated, on a schematic of the Chiba array"),
    )
    return {
        str(k + 1): EventOption(demo.event_name(k), partial(cached, demo.simulate_event, k))
        for k in range(demo.EVENTS)
    }


def choose(is_demo: bool) -> Study:
    events = _demo_events() if is_demo else own_array.events()
    names = {slug: option.name for slug, option in events.items()}
    slug = controls.choice("coh.event", msg("Event"), names, _DEMO_EVENT if is_demo else None)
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
