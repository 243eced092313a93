"""The view that scores the recipe on screen, and every method, against a known answer."""

import math
from typing import Any

import streamlit as st

from core.correction import Recipe, trial
from core.demo import smac
from core.model.message import msg
from core.model.record import Record, Slot
from core.processing.series import Floats
from core.provenance import with_source
from pages.correction import figures
from pages.pickers import library
from pages.server.cache import cached
from pages.ui import controls, show

_OWN_NOISE = "own"


def _choose_noise(record: Record, slot: Slot) -> tuple[Floats, Floats, dict[str, Any]]:
    """The true motion, what was written of it, and the settings that made that."""
    has_truth = smac.has_known_truth(record, slot)
    noises = ({_OWN_NOISE: msg("None: this record's own")} if has_truth else {}) | trial.NOISES
    kind = controls.choice("cor.noise", msg("Noise to add"), noises)
    if kind == _OWN_NOISE:
        return smac.true_ground_gal(slot), record.series(slot), {"noise": kind, "smac": True}
    size_gal = controls.slider("cor.size", msg("Its size (gal)"), 3, 0, 10, 0.5)
    left, right = st.columns(2, gap="xsmall")
    with left:
        peak_gal = controls.number("cor.peak", msg("Scale to (gal)"), 150, 10, 2000, 10)
    with right:
        seed = int(controls.number("cor.seed", msg("Seed"), 1, 0, 1e6, 1))
    through_smac = controls.toggle("cor.smac", msg("Add the SMAC's response"), True)
    # The default correction, so that the truth does not move with the recipe that is scored.
    clean = (
        smac.true_ground_gal(slot) if has_truth else cached(trial.clean, record.motion_only, slot)
    )
    truth = trial.scaled_to(clean, peak_gal)
    written = cached(trial.spoilt, truth, record.dt_s, kind, size_gal, seed, smac=through_smac)
    settings = dict(noise=kind, size_gal=size_gal, peak_gal=peak_gal, seed=seed, smac=through_smac)
    return truth, written, settings


def _percent(outcome: trial.Outcome) -> str:
    return show.significant(100 * math.expm1(outcome.sd_error_ln), "%", 2)


def known_answer(record: Record, slot: Slot, recipe: Recipe) -> None:
    library.cite(record)
    with st.sidebar, st.container(border=True, gap="xsmall"):
        truth, written, settings = _choose_noise(record, slot)
    is_own = settings["noise"] == _OWN_NOISE
    # A window, a level or a break time that was set for this record does not suit other noise.
    scored = recipe if is_own else recipe.portable()
    result = cached(trial.run_trial, truth, written, record.dt_s, smac=settings["smac"])
    yours = cached(trial.score, truth, written, record.dt_s, scored)
    outcomes, best = {figures.YOURS: yours} | result.outcomes, result.best
    show.numbers(
        (
            msg("Error with your correction"),
            _percent(yours),
            msg("{error:.3f} in ln", error=yours.sd_error_ln),
        ),
        (msg("Error uncorrected"), _percent(outcomes["as-recorded"]), ""),
        (msg("Error of the best method"), _percent(outcomes[best]), figures.SHORT_NAMES[best]),
    )
    correction = scored.describe(trial.as_record(written, record.dt_s))
    show.sentence(
        msg(
            "With this simulated noise, your correction ({correction}) misses the true "
            "displacement spectrum over 5 to 10 s by {error}.",
            correction=correction,
            error=_percent(yours),
        )
    )
    show.chart(figures.known_answer(result, outcomes), "trial")
    if not is_own:
        show.caption(
            msg(
                "This record's motion, rescaled, serves as the truth. Your correction is scored "
                "without its time window, noise levels and break times."
            )
        )
    scores: dict[str, Any] = {
        msg("Method"): [figures.SHORT_NAMES[method] for method in outcomes],
        msg("Error of Sd, 5 to 10 s (ln)"): [outcome.sd_error_ln for outcome in outcomes.values()],
        msg("Displacement error, rms (cm)"): [
            outcome.rms_error_cm for outcome in outcomes.values()
        ],
        msg("PGA over the truth's"): [outcome.pga_ratio for outcome in outcomes.values()],
    }
    export = with_source(
        scores, record, component=record.label(slot), your_recipe=correction, **settings
    )
    show.table(scores, f"{record.id}-{slot}-known-answer", export=export)
