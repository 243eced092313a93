"""From the sidebar to a suite, with each costly step done once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import streamlit as st

from core.errors import InputError
from core.model.message import SEMICOLON, msg
from core.model.record import Record
from core.synthesis import sources
from core.synthesis.design import Average, Design
from core.synthesis.fitting import ScalingTarget
from core.synthesis.motion import InputMotion
from core.synthesis.pool import Pool, PoolSummary
from core.synthesis.sources import SourceMotion
from core.synthesis.suite import Suite
from core.synthesis.waves import check_size
from pages.pickers import library
from pages.server.cache import cached
from pages.state import view
from pages.synthetic import record_controls, suite_controls
from pages.synthetic.record_controls import RecordChoice
from pages.ui import show

_NAMED = 60


@dataclass(frozen=True)
class Model:
    """What lies behind a synthetic suite."""

    chosen: RecordChoice
    pool: Pool
    summary: PoolSummary
    design: Design
    average: Average


def synthetic() -> tuple[Suite, Model]:
    with st.sidebar, st.container(gap="xsmall"):
        chosen = record_controls.to_average()
        components = suite_controls.choose_components(paired=False)
        is_polarised = components != "single" and suite_controls.choose_polarised()
        scaling = suite_controls.choose_scaling(components, recorded=False)
        pool, summary = record_controls.summarised(chosen.records)
        design, count, seed = suite_controls.choose_design(scaling, summary.duration_s)
    if is_polarised and not summary.polarisations:
        raise InputError(
            msg("None of these records has two horizontals to take a polarisation from.")
        )
    pairs = (
        summary.polarisations[:count] if is_polarised else None if components == "single" else ()
    )
    average = record_controls.over(pool, design.average)
    made = cached(sources.synthetic_sources, design, average.spectrum, count, seed, pairs)
    names = [
        msg("{name} ({correction})", name=one.title, correction=recipe.describe(one))
        for one, recipe in zip(pool.records[:_NAMED], pool.recipes, strict=False)
    ]
    unnamed = [one.name for one in pool.records[_NAMED:]]
    history = (
        msg("By Hoshiya and Chiba's model, which has no directivity pulse and no permanent offset"),
        design.describe(),
        msg("Averaged over {records}", records=show.names([*names, *unnamed], _NAMED, SEMICOLON)),
        *filter(None, [chosen.note]),
    )
    cautions = _cautions(pool.records, summary.left_out)
    suite = Suite(_fitted(made, scaling), scaling, seed, history, average.kept, cautions)
    return suite, Model(chosen, pool, summary, design, average)


def recorded() -> tuple[Suite, RecordChoice]:
    with st.sidebar, st.container(gap="xsmall"):
        chosen = record_controls.to_fit()
        components = suite_controls.choose_components(paired=all(one.h2 for one in chosen.records))
        scaling = suite_controls.choose_scaling(components, recorded=True)
        duration_s = suite_controls.choose_length()
    made, left_out, samples = [], [], 0
    for record in chosen.records:
        settings = view.recipe(record.id), components != "single", duration_s
        try:
            made.append(cached(sources.recorded_source, record, *settings))
        except InputError as error:
            left_out.append(msg("{name} is left out. {reason}", name=record.title, reason=error))
        else:
            samples += made[-1].rows_gal.size
            check_size(len(made), samples // len(made), sources.MOST_SAMPLES)
    if not made:
        raise InputError(left_out[0] if left_out else msg("Choose one or more records."))
    library.cite(*chosen.records)
    cautions = _cautions(chosen.records, left_out)
    kept = np.array([one.kept for one in made])
    return Suite(
        _fitted(sources.distinctly_named(made), scaling), scaling, None, (), kept, cautions
    ), chosen


def _cautions(records: Sequence[Record], left_out: Sequence[str]) -> tuple[str, ...]:
    found = [record_controls.demo_caution(records), show.names(left_out, 3, " ")]
    if flagged := [one.title for one in records if one.warnings]:
        found.append(msg("Flagged on the Records page: {names}.", names=show.names(flagged, 3)))
    return tuple(filter(None, found))


def _fitted(made: Sequence[SourceMotion], scaling: ScalingTarget) -> tuple[InputMotion, ...]:
    return tuple(
        InputMotion(one, cached(scaling.fit, one))
        for one in show.each(made, msg("Fitting the waves"))
    )
