"""From the `syn.` settings to a suite."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from core.design_spectra import ROAD_BRIDGE_MOTIONS
from core.errors import InputError
from core.model.message import msg
from core.model.record import Record
from core.synthesis.fitting import SpectrumTarget
from core.synthesis.making import make_suite
from core.synthesis.suite import Suite
from pages.pickers import library, structure
from pages.pickers.suite import record_controls, suite_controls
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, show

_SOURCES = {
    "synthetic": msg("Synthetic waves"),
    "record": msg("Real records"),
    "random": msg("Random phases"),
    "building": msg("A building's six waves"),
    "bridge": msg("A bridge's three pairs"),
}


@dataclass(frozen=True)
class SuiteChoice:
    """The records of a suite, and the other arguments of `make_suite`.

    For Hoshiya's waves, `note` says how the records were chosen, `by_depth` holds the shallow and
    the deep group, and `design` the arguments that shape the model.
    """

    source: str
    records: Sequence[Record]
    settings: dict[str, Any]
    note: str = ""
    by_depth: dict[str, list[Record]] = field(default_factory=dict)
    design: dict[str, Any] = field(default_factory=dict)

    @property
    def all_records(self) -> list[Record]:
        return list(dict.fromkeys([*self.records, *self.settings.get("phases", ())]))

    def suite(self) -> Suite:
        if self.source == "synthetic" and not self.records:
            raise InputError(
                msg("No record is in this group. Widen “near”, or choose records by hand.")
            )
        if self.source != "random" and not self.records:
            raise InputError(msg("Choose one or more records."))
        library.cite(*self.all_records)
        suite = make(self.records, **self.settings, **self.design)
        return replace(suite, history=(self.note,)) if self.note else suite


def make(records: Sequence[Record], **settings: Any) -> Suite:
    """`make_suite` with the library's recipes, the shared cache and a progress bar."""
    used = [*records, *settings.get("phases", ())]
    recipes = [view.recipe(record.id) for record in used]
    with show.progress(msg("Making the waves")) as update:
        suite = make_suite(records, **settings, recipe=recipes, cache=cached, on_progress=update)
    if demo := record_controls.demo_caution(list(dict.fromkeys(used))):
        return replace(suite, cautions=(demo, *suite.cautions))
    return suite


def current_suite() -> Suite:
    """The suite that the synthetic page would show. No control is drawn."""
    with controls.hidden():
        chosen = choose()
    return chosen.suite()


def choose(*, model_only: bool = False) -> SuiteChoice:
    """`model_only` hides the controls that do nothing to Hoshiya's model itself."""
    source = controls.choice("syn.source", msg("Make them from"), _SOURCES)
    chosen = _of_source(source, model_only)
    # It shows in the table of checks alone, and goes from there into the sheet.
    with controls.hidden(view.get("syn.tab") != "checks"):
        if controls.toggle("syn.structure", msg("Check a structure that yields")):
            chosen.settings["structure"] = structure.choose("syn")
    return chosen


def _of_source(source: str, model_only: bool) -> SuiteChoice:
    if source == "synthetic":
        return _synthetic(model_only)
    if source == "random":
        return SuiteChoice(source, (), _random())
    return _building() if source == "building" else _recorded(source)


def _synthetic(model_only: bool) -> SuiteChoice:
    records, note, by_depth = record_controls.to_average()
    is_hoshiyas = view.get("syn.preset") == "paper"
    with controls.hidden(model_only):
        components = suite_controls.choose_components(paired=False)
        polarised = components != "single" and suite_controls.choose_polarised()
        target = suite_controls.choose_scaling("unit" if is_hoshiyas else "pgv")
        settings: dict[str, Any] = dict(target=target, components=components, polarised=polarised)
        if not is_hoshiyas:
            settings |= suite_controls.choose_pulse()
        usual = suite_controls.usual_count(target, is_hoshiyas)
        settings["count"], seed = suite_controls.choose_count(usual)
    design = suite_controls.choose_design() | {"source": "synthetic", "seed": seed}
    return SuiteChoice("synthetic", records, settings, note, by_depth, design)


def _random() -> dict[str, Any]:
    settings: dict[str, Any] = {"source": "random"}
    settings["components"] = suite_controls.choose_components(paired=False)
    settings["target"] = suite_controls.choose_scaling("very-rare")
    is_level_1 = view.get("syn.scale") in ("rare", "jra-l1")
    settings["envelope"] = suite_controls.choose_envelope("l1" if is_level_1 else "l2")
    settings |= suite_controls.choose_pulse()
    settings["count"], settings["seed"] = suite_controls.choose_count(1)
    return settings | suite_controls.choose_length_and_step()


def _recorded(source: str) -> SuiteChoice:
    records = record_controls.to_fit()
    if source == "bridge":
        components = "each"
        target = suite_controls.choose_scaling("jra-l2-type2", ROAD_BRIDGE_MOTIONS)
    else:
        components = suite_controls.choose_components(paired=all(record.h2 for record in records))
        target = suite_controls.choose_scaling("jra-l2-type2")
    settings = {"target": target, "components": components}
    is_matching = isinstance(target, SpectrumTarget) and target.matches
    settings |= suite_controls.choose_near_fault(records, is_matching)
    return SuiteChoice(source, records, settings | suite_controls.choose_length_and_step())


def _building() -> SuiteChoice:
    levels = {"l1": msg("Level 1"), "l2": msg("Level 2")}
    level = controls.choice("syn.level", msg("Design level"), levels, "l2", kind="buttons")
    records, phases = record_controls.to_fit(msg("Scaled to the PGV")), record_controls.phases()
    settings: dict[str, Any] = {"target": f"building-{level}", "phases": phases}
    left, right = st.columns(2, gap="xsmall")
    with left:
        settings["zone_factor"] = controls.number("syn.zone", msg("Zone factor"), 1, 0.1, 5, 0.05)
    with right:
        settings["seed"] = suite_controls.choose_seed()
    settings |= suite_controls.choose_near_fault([*records, *phases], is_matching=True)
    return SuiteChoice("building", records, settings | suite_controls.choose_length_and_step())
