"""What each record does to a structure that yields, and the strength that it asks for."""

from typing import Any

import numpy as np

from core.measures import comparison
from core.measures.comparison import STRENGTH_PERIODS_S
from core.measures.yielding import Structure, reduced_coefficient
from core.model.message import joined, msg
from core.provenance import with_facts
from pages.compare import figures
from pages.compare.chosen import Members
from pages.compare.spectra import highest
from pages.pickers import structure, targets
from pages.server.cache import cached
from pages.ui import controls, show

VIEWS = {
    "ductility": msg("Ductility"),
    "loop": msg("Hysteresis loop"),
    "strength": msg("Constant-ductility spectra"),
}
_DESIGNS = {kind: targets.KINDS[kind] for kind in ("jra-l2-type1", "jra-l2-type2")}


def draw(view: str, members: Members, sidebar: Any) -> None:
    if view == "strength":
        _strength(members, sidebar)
        return
    with sidebar:
        pier = structure.choose("cmp")
    found, left_out = members.each(
        lambda record: cached(comparison.yielding, record, members.part, pier)
    )
    responses = {name: response for name, (response, _) in found.items()}
    worst = max(responses, key=lambda name: responses[name].ductility)
    furthest = max(responses, key=lambda name: abs(responses[name].residual_cm))
    yielded = sum(response.ductility > 1 for response in responses.values())
    show.numbers(
        (msg("Largest ductility"), f"{responses[worst].ductility:,.2f}", worst),
        (
            msg("Largest residual displacement"),
            f"{abs(responses[furthest].residual_cm):,.1f} cm",
            furthest,
        ),
        (msg("Records under which it yields"), f"{yielded} / {len(responses)}", ""),
    )
    show.sentence(_damage(pier, worst, responses[worst].ductility, responses[worst].residual_cm))
    show.chart((figures.loops if view == "loop" else figures.ductilities)(responses), view)
    show.caveat(left_out, _band_caution(members, pier))
    columns = {
        "record": list(found),
        "direction": [direction for _, direction in found.values()],
        **{
            field: [getattr(response, field) for response in responses.values()]
            for field in ("peak_cm", "ductility", "residual_cm")
        },
    }
    _download(members, "yielding", columns, structure=pier.title)


def _damage(pier: Structure, name: str, ductility: float, residual_cm: float) -> str:
    if ductility <= 1:
        return msg(
            "The structure stays elastic. {name} takes it to {percent:.0f} % of its strength.",
            name=name,
            percent=100 * ductility,
        )
    return msg(
        "{name} pushes the structure to {ductility:,.1f} times its yield displacement of "
        "{size} cm, and leaves it {residual:,.1f} cm out of place.",
        name=name,
        ductility=ductility,
        size=show.significant(pier.yield_cm, digits=2),
        residual=abs(residual_cm),
    )


def _band_caution(members: Members, pier: Structure) -> str:
    outside = [
        name for name, record in members.named.items() if not record.is_usable(pier.period_s)
    ]
    words = msg("The period is outside the usable band of {names}.", names=joined(outside))
    return words if outside else ""


def _strength(members: Members, sidebar: Any) -> None:
    with sidebar:
        ductility = controls.number("cmp.mu", msg("Ductility"), 4, 1, 20, 1)
        hardening = structure.choose_hardening("cmp")
        kind = controls.choice("cmp.design", msg("Design spectrum"), _DESIGNS, "jra-l2-type2")
        design = targets.of_kind("cmp", kind)
    found, left_out = members.each(
        lambda record: cached(comparison.strengths, record, members.part, ductility, hardening)
    )
    usable = [members.named[name].is_usable(STRENGTH_PERIODS_S) for name in found]
    reduced = reduced_coefficient(design.at(STRENGTH_PERIODS_S), ductility)
    needed = np.where(usable, list(found.values()), 0)
    largest, largest_at = highest(needed, list(found), STRENGTH_PERIODS_S)
    ratio, ratio_at = highest(needed / reduced, list(found), STRENGTH_PERIODS_S)
    show.numbers(
        (msg("Largest yield coefficient needed"), show.significant(largest, digits=2), largest_at),
        (msg("Largest ratio to the target"), f"{ratio:.2f}", ratio_at),
        (
            msg("Records that exceed it"),
            f"{(needed > reduced).any(axis=1).sum()} / {len(found)}",
            "",
        ),
    )
    show.sentence(
        msg(
            "To keep the ductility to {ductility:g}, a structure needs up to {ratio:.2f} times "
            "the strength that the reduced design spectrum gives it ({where}).",
            ductility=ductility,
            ratio=ratio,
            where=ratio_at,
        )
    )
    name = msg("{target}, over √(2μ − 1)", target=design.name)
    show.chart(figures.strengths(found, usable, name, reduced), "strength")
    show.caveat(left_out)
    show.caption(joined(design.notes, " "))
    curves = {
        f"yield_coefficient {key}": values for key, values in (found | {name: reduced}).items()
    }
    columns = {"period_s": STRENGTH_PERIODS_S} | curves
    _download(
        members,
        "ductility-spectra",
        columns,
        ductility=ductility,
        hardening=hardening,
        damping=0.05,
    )


def _download(members: Members, name: str, columns: dict[str, Any], **settings: object) -> None:
    facts = {"component": members.part, **settings, "records": members.remark}
    show.download_table(msg("Download the table"), name, lambda: with_facts(columns, facts))
