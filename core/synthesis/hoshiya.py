"""The steps from a pool of records to a suite's synthetic waves, each of which can be cached."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

from ..errors import InputError
from ..model.message import SEMICOLON, listed, msg
from ..processing.arguments import check_choice, check_number
from . import sources
from .design import PAPER_DESIGN, Design, HoshiyaModel
from .pool import Pool, summarise
from .sources import SourceMotion
from .spectrum import NORMALISATIONS

_RECORDS_IN_HISTORY = 60

# Called as `cache(function, *args)`.
Cache: TypeAlias = Callable[..., Any]


def design_of(preset: str, dt_s: float, window_s: float, normalisation: str) -> Design:
    """Outside Hoshiya's preset its length is 0, to be set from the records."""
    check_choice("preset", preset, ("solver", "paper"))
    check_choice("normalisation", normalisation, NORMALISATIONS)
    check_number("window_s", window_s, 0.1, 20)
    design = PAPER_DESIGN if preset == "paper" else Design(0, window_s=window_s, dt_s=dt_s)
    return replace(design, normalisation=normalisation)


def model_of(pool: Pool, design: Design, duration_s: float | None, cache: Cache) -> HoshiyaModel:
    summary = cache(summarise, pool)
    if not summary.usable:
        raise InputError(summary.left_out[0])
    pool = pool.only(summary.usable) if summary.left_out else pool
    design = replace(design, duration_s=duration_s or summary.duration_s)
    average = cache(design.average, pool)
    return HoshiyaModel(Pool(pool.records, pool.recipes), summary, design, average)


def waves_of(
    model: HoshiyaModel, count: int, seed: int, paired: bool, polarised: bool, cache: Cache
) -> list[SourceMotion]:
    polarisations = model.summary.polarisations[:count] if polarised else ()
    if paired and polarised and not polarisations:
        raise InputError(
            msg("None of these records has two horizontals to take a polarisation from.")
        )
    settings = count, seed, polarisations if paired else None
    return list(cache(sources.synthetic_sources, model.design, model.average.spectrum, *settings))


def history_of(model: HoshiyaModel) -> tuple[str, ...]:
    records, most = model.pool.records, _RECORDS_IN_HISTORY
    names: list[str] = [
        msg("{name} ({correction})", name=record.title, correction=recipe.describe(record))
        for record, recipe in zip(records[:most], model.pool.recipes, strict=False)
    ]
    names += [record.name for record in records[most:]]
    return (
        msg("By Hoshiya and Chiba's model, which has no pulse or permanent offset of its own"),
        model.design.describe(),
        msg("Averaged over {records}", records=listed(names, most, SEMICOLON)),
    )
