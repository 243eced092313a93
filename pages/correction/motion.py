"""The views of a corrected record: its waveforms, its spectra, its filter and its history."""

from dataclasses import replace

import numpy as np
import streamlit as st

from core.correction import Recipe, apply, corners, filters, toki
from core.errors import InputError
from core.io.formats import exported
from core.model.message import SEMICOLON, joined, msg
from core.model.record import MOTIONS, Record, Slot
from core.processing import quality
from core.processing.series import Floats, peak
from core.processing.spectra import response_spectra
from core.provenance import with_source
from pages.correction import figures
from pages.pickers import corrections, library
from pages.server.cache import cached
from pages.state import view
from pages.ui import band, controls, show, spectral
from pages.ui.charts import waveforms
from pages.ui.charts.chart import COMPONENT, MOTION
from pages.ui.language import say

PERIODS_S = np.geomspace(0.02, 20, 150)
_PEAKS = dict(zip(MOTIONS, (msg("PGA"), msg("PGV"), msg("PGD")), strict=True))


def window(record: Record, recipe: Recipe) -> Record:
    return cached(apply.trimmed, record, recipe.start_s, recipe.end_s)


def noise_spectrum(record: Record, slot: Slot, recipe: Recipe) -> toki.NoiseSpectrum:
    return cached(
        toki.noise_spectrum,
        record.series(slot),
        record.dt_s,
        recipe.smoothing_ratio,
        recipe.search_up_to_hz,
    )


def _corrected(record: Record) -> Record:
    after = library.corrected(record)
    library.cite(after)
    return after


def _was(value: float, digits: int = 3) -> str:
    return msg("was {value}", value=show.significant(value, digits=digits))


def _usable(after: Record) -> tuple[str, str, str]:
    return msg("Usable periods"), band.words(after), ""


def _peaks(before: Record, after: Record, slot: Slot) -> None:
    items = []
    for motion, name in _PEAKS.items():
        now, was = (peak(stage.series(slot, motion)) for stage in (after, before))
        items.append((name, show.significant(now, MOTION[motion][1]), _was(was)))
    show.numbers(*items, _usable(after))


def _correction_words(record: Record, slot: Slot, recipe: Recipe) -> str:
    return msg(
        "{title}, {component}: {correction}.",
        title=record.title,
        component=record.label(slot),
        correction=recipe.describe(record),
    )


def _what_was_done(
    record: Record, after: Record, slot: Slot, recipe: Recipe, more: str = ""
) -> None:
    show.sentence(joined([_correction_words(record, slot, recipe), more], " "))
    _doubts(record, after, recipe)


def _doubts(record: Record, after: Record, recipe: Recipe) -> None:
    doubts = []
    if record.corrected and recipe.resolved(record).preset != "as-recorded":
        doubts.append(
            msg(
                "This record has already been corrected by its supplier. Correcting it again "
                "removes real motion."
            )
        )
    if notes := [note for note in after.notes if note not in record.notes]:
        doubts.append(msg("Take care: {notes}.", notes=joined(notes, SEMICOLON)))
    show.caveat(*doubts)


def _ending(after: Record, slot: Slot) -> str:
    velocity, displacement = (after.series(slot, motion)[-1] for motion in ("vel", "disp"))
    return msg(
        "It ends at {cm:z.2f} cm, moving at {cm_s:z.2f} cm/s.", cm=displacement, cm_s=velocity
    )


def _finding(before: Record, after: Record, slot: Slot) -> str:
    """What was not real, and how that is known."""
    if quality.drifts(after, [slot]):
        return msg("The ground is still moving when the record ends, so a drift remains.")
    swing_cm = peak(after.series(slot, "disp"))
    speed_cm_s, end_cm = (abs(before.series(slot, motion)[-1]) for motion in ("vel", "disp"))
    if quality.drifts(before, [slot]):
        return msg(
            "As recorded, the ground slides {distance} and is still moving at {speed} after the "
            "shaking. Real ground stops, so that drift is the instrument's.",
            distance=_distance(end_cm),
            speed=show.significant(speed_cm_s, "cm/s", 2),
        )
    if end_cm > swing_cm:
        return msg(
            "As recorded, the ground ends {distance} from where it began. The correction removes "
            "that, though some may be real: see “Permanent displacement”.",
            distance=_distance(end_cm),
        )
    return msg(
        "The ground moves by up to {size}, with no drift that stands out.", size=_distance(swing_cm)
    )


def _distance(cm: float) -> str:
    return show.significant(cm / 100, "m", 2) if cm >= 100 else show.significant(cm, "cm", 2)


def waves(record: Record, slot: Slot, recipe: Recipe) -> None:
    before, after = window(record, recipe), _corrected(record)
    _peaks(before, after, slot)
    show.sentence(_finding(before, after, slot))
    _doubts(record, after, recipe)
    corrections.offer_lower_corner(record)
    first_s, last_s = before.times_s[[0, -1]].tolist()
    key = f"cor.zoom.{record.id}"
    start_s, end_s = controls.stored_numbers(key, 2) or (0, 0)
    is_zoomed = start_s < end_s and start_s < last_s and end_s > first_s
    span_s = (start_s, end_s) if is_zoomed else (first_s, last_s)
    selection = controls.on_time_selection(
        "waves", lambda *span: controls.store_numbers(key, *span)
    )
    show.chart(waveforms.before_and_after(before, after, slot, span_s), "waves", **selection)
    show.caption(joined([_correction_words(record, slot, recipe), _ending(after, slot)], " "))
    if recipe.preset in ("zero-line", "smac-long-period"):
        # What the method found in each component follows its own line in the history.
        found = after.history[len(before.history) + 1 :]
        show.caption(found[list(record.components).index(slot)])
    if is_zoomed:
        show.link(msg("Show the whole record"), "zoom_out", view.put, key, None)
    else:
        st.caption(say("Drag across a waveform to see it at full resolution."))


def fourier(record: Record, slot: Slot, recipe: Recipe) -> None:
    after = _corrected(record)
    raw, fixed = (noise_spectrum(stage, slot, recipe) for stage in (window(record, recipe), after))
    strongest = show.significant(fixed.predominant_hz, "Hz", 2)
    show.numbers(
        (msg("Predominant frequency"), strongest, _was(raw.predominant_hz, 2)), _usable(after)
    )
    _what_was_done(record, after, slot, recipe)
    level_gal = None
    if recipe.preset == "smac-long-period":
        level_gal = raw.level_gal if recipe.level_gal(slot) is None else recipe.level_gal(slot)
    show.chart(figures.fourier(raw, fixed, level_gal, COMPONENT[slot]), "fourier")

    def columns() -> dict[str, object]:
        spectrum = {
            "frequency_hz": fixed.frequencies_hz,
            "amplitude_gal_s": fixed.amplitude_gal_s,
            "smoothed_gal_s": fixed.smoothed_gal_s,
        }
        return with_source(spectrum, after, component=record.label(slot))

    show.download_table(
        msg("Download the corrected spectrum"), f"{record.id}-{slot}-fourier", columns
    )


def response(record: Record, slot: Slot, recipe: Recipe) -> None:
    after = _corrected(record)
    with st.sidebar, st.container(gap="xsmall"):
        kind = spectral.choose("cor")
    raw, fixed = (
        cached(response_spectra, stage.series(slot), stage.dt_s, PERIODS_S, *kind)
        for stage in (window(record, recipe), after)
    )
    usable = after.is_usable(PERIODS_S)
    top = int(np.where(usable, fixed, 0).argmax())
    show.numbers(
        (msg("Peak of the spectrum"), show.significant(fixed[top], kind.unit), _was(raw[top])),
        (msg("Its period"), show.significant(PERIODS_S[top], "s", 2), ""),
        _usable(after),
    )
    _what_was_done(record, after, slot, recipe, band.SHADED)
    show.chart(
        figures.response(PERIODS_S, raw, fixed, kind.title, COMPONENT[slot], after), "response"
    )
    spectra = {
        "period_s": PERIODS_S,
        kind.column("recorded"): raw,
        kind.column("corrected"): fixed,
        "usable": usable,
    }
    show.download_table(
        msg("Download the spectra"),
        f"{record.id}-{slot}-response",
        lambda: with_source(
            spectra,
            after,
            component=record.label(slot),
            damping=kind.damping,
            interpolation=kind.interpolation,
        ),
    )


def gain(record: Record, slot: Slot, recipe: Recipe) -> None:
    recipe = recipe.resolved(record)
    if recipe.preset not in ("band-pass", "smac-band"):
        raise InputError(
            msg(
                "This correction is not a filter. Choose the band-pass or Kawashima's to see a "
                "gain."
            )
        )
    show.numbers(_usable(_corrected(record)))
    frequencies = np.geomspace(0.01, 0.5 / record.dt_s, 500)
    gains: dict[str, Floats] = {msg("Filter"): np.abs(apply.gain(recipe, record.dt_s)(frequencies))}
    suggested = None
    if recipe.preset == "smac-band":
        gains[msg("Instrument correction alone")] = 1 / np.abs(
            filters.smac_response(frequencies, recipe)
        )
    else:
        suggested = _suggestion(record, recipe)
    show.chart(figures.gain(frequencies, gains, suggested), "gain")


def _suggestion(record: Record, recipe: Recipe) -> corners.Corners | None:
    try:
        found = cached(corners.suggest_corners, record.motion_only)
    except InputError as error:
        show.caption(str(error))
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        show.sentence(
            msg(
                "Against {noise_s:.0f} s of noise before the event, the signal is sound from "
                "{low:g} to {high:g} Hz.",
                noise_s=found.noise_s,
                low=found.high_pass_hz,
                high=found.low_pass_hz,
            )
        )
        better = replace(recipe, high_pass_hz=found.high_pass_hz, low_pass_hz=found.low_pass_hz)
        st.button(say("Use these corners"), on_click=corrections.apply, args=(record, better))
    return found


def export(record: Record, slot: Slot, recipe: Recipe) -> None:
    after = _corrected(record)
    _peaks(window(record, recipe), after, slot)
    _what_was_done(record, after, slot, recipe)
    with st.container(horizontal=True):
        show.download(
            msg("Corrected record as CSV"),
            f"{after.id}.csv",
            lambda: exported.record_csv(after),
            type="secondary",
        )
        show.download(
            msg("As AT2 files"),
            f"{after.id}-at2.zip",
            lambda: exported.at2_zip([after]),
            type="secondary",
        )
    show.table(
        {msg("What was done, in order"): [*after.history, *after.notes]}, f"{after.id}-history"
    )
