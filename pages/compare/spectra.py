"""The records' response spectra, under a design spectrum and a law's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.attenuation import laws
from core.design_spectra import Target, law_target
from core.measures import comparison
from core.measures.comparison import PERIODS_S, Excess
from core.model.message import SEMICOLON, joined, msg
from core.processing.series import Floats
from pages.compare import figures
from pages.compare.chosen import Members
from pages.pickers import targets
from pages.server.cache import cached
from pages.ui import controls, show, spectral

VIEWS = {
    "spectra": msg("Acceleration (SA)"),
    "sv": msg("Velocity (Sv)"),
    "psv": msg("Pseudo-velocity (pSv)"),
    "sd": msg("Displacement (Sd)"),
    "tripartite": msg("Tripartite"),
}
QUANTITIES = {"sa": ("SA", "gal"), "sv": ("Sv", "cm/s"), "psv": ("pSv", "cm/s"), "sd": ("Sd", "cm")}
_DESIGN_DAMPING = 0.05
# Of more records than this, the sentence gives each one's largest ratio in place of its periods.
_RECORDS_WITH_SPANS = 3
_NAMED_SPANS = 2


@dataclass(frozen=True)
class Overlays:
    """The records' damping, and the spectra that lie over them: a design's first, then a law's."""

    damping: float
    design: Target | None
    law: Target | None

    @property
    def targets(self) -> list[Target]:
        return [overlay for overlay in (self.design, self.law) if overlay]


def choose(members: Members, *, is_shown: bool) -> Overlays:
    """Read on other tabs too, since their download holds the spectra."""
    design = None
    with controls.hidden(not is_shown):
        kinds = {"none": msg("None")} | {k: name for k, name in targets.KINDS.items() if k != "law"}
        kind = controls.choice("cmp.design", msg("Design spectrum"), kinds, "jra-l2-type2")
        with show.guard():
            design = None if kind == "none" else targets.of_kind("cmp", kind)
        offered = laws.with_spectra()
        names = {"none": msg("None")} | {slug: law.name for slug, law in offered.items()}
        slug = controls.choice("cmp.law", msg("A law's spectrum"), names)
        median = None
        if law := offered.get(slug):
            median = law_target(law, targets.choose_scenario("cmp", law, members.records[0]))
        return Overlays(spectral.choose_damping("cmp"), design, median)


def responses(members: Members, damping: float, quantity: str) -> list[Floats]:
    return [
        cached(comparison.response, record, members.part, damping, quantity)
        for record in members.records
    ]


def draw(view: str, members: Members, overlays: Overlays) -> None:
    quantity = {"spectra": "sa", "tripartite": "psv"}.get(view, view)
    name, unit = QUANTITIES[quantity]
    values = responses(members, overlays.damping, quantity)
    usable = [record.is_usable(PERIODS_S) for record in members.records]
    top, where = highest(np.where(usable, values, 0), members.names, PERIODS_S)
    largest = msg("Largest {name}", name=name), show.significant(top, unit), where
    target = next(iter(overlays.targets), None)
    excesses = _excesses(members, target) if target else {}
    show.numbers(largest, *_excess_numbers(excesses))
    if target:
        show.sentence(_exceedance_words(excesses, target.name))
    drawn = {
        overlay.name: comparison.from_sa(overlay.at(PERIODS_S), PERIODS_S, quantity)
        for overlay in overlays.targets
    }
    title = spectral.title(name, overlays.damping, unit)
    is_design = [overlay is overlays.design for overlay in overlays.targets]
    show.chart(
        figures.spectra(members.names, values, usable, drawn, is_design, title, view), "spectra"
    )
    if target:
        _qualify(members, overlays, quantity)


def highest(values: Floats, names: Sequence[str], periods_s: Floats) -> tuple[float, str]:
    """The largest of some values by record and period, and where it is."""
    record, period = np.unravel_index(values.argmax(), values.shape)
    return float(values.max()), _at(names[int(record)], periods_s[period])


def _at(name: str, period_s: float) -> str:
    return msg("{name}, at {period:.2g} s", name=name, period=period_s)


def _excesses(members: Members, target: Target) -> dict[str, Excess]:
    """At 5 % whatever the chart shows, as targets are."""
    spectra = responses(members, _DESIGN_DAMPING, "sa")
    return comparison.excesses(members.named, spectra, target.at(PERIODS_S))


def _excess_numbers(excesses: dict[str, Excess]) -> list[tuple[str, str, str]]:
    if not excesses:
        return []
    name, worst = next(iter(excesses.items()))
    over = sum(bool(excess.spans_s) for excess in excesses.values())
    return [
        (msg("Largest ratio to the target"), f"{worst.ratio:.2f}", _at(name, worst.period_s)),
        (msg("Records that exceed it"), f"{over} / {len(excesses)}", ""),
    ]


def _span_words(spans_s: tuple[tuple[float, float], ...]) -> str:
    if len(spans_s) > _NAMED_SPANS:
        return msg(
            "in {count} bands from {first:.2g} to {last:.2g} s",
            count=len(spans_s),
            first=spans_s[0][0],
            last=spans_s[-1][1],
        )
    spans = ("–".join(dict.fromkeys(f"{period:.2g}" for period in span)) for span in spans_s)
    return msg("at {periods} s", periods=joined(spans))


def _exceedance_words(excesses: dict[str, Excess], target: str) -> str:
    if not excesses:
        return msg("{target} covers none of these records' usable periods.", target=target)
    over = {name: excess for name, excess in excesses.items() if excess.spans_s}
    if not over:
        return msg("No record exceeds {target} at any usable period.", target=target)
    named = [
        msg("{name} {periods}", name=name, periods=_span_words(excess.spans_s))
        if len(over) <= _RECORDS_WITH_SPANS
        else msg("{name} ({detail})", name=name, detail=f"× {excess.ratio:.2f}")
        for name, excess in over.items()
    ]
    return msg(
        "{target} is exceeded by {records}.", target=target, records=joined(named, SEMICOLON)
    )


def _qualify(members: Members, overlays: Overlays, quantity: str) -> None:
    damped = msg("The targets, and the comparison with them, are at 5 % damping.")
    show.caveat(
        damped if overlays.damping != _DESIGN_DAMPING else "",
        msg("The targets are for horizontal motion.") if members.part == "ud" else "",
        *(text for overlay in overlays.targets for text in overlay.warnings),
    )
    converted = msg("A target's SA is converted by T/2π; who exceeds it is judged on SA.")
    notes = [text for overlay in overlays.targets for text in overlay.notes]
    notes += [
        _exceedance_words(_excesses(members, overlay), overlay.name)
        for overlay in overlays.targets[1:]
    ]
    show.caption(joined(["" if quantity == "sa" else converted, *notes], " "))
