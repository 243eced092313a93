"""The Sva spectra of the stations with the strongest long-period motion."""

import numpy as np
import streamlit as st

from core.errors import InputError
from core.model.message import msg
from core.model.record import Record
from core.processing import long_period
from core.project.events import Earthquake
from pages.earthquake import figures, quantities
from pages.earthquake.quantities import class_words
from pages.pickers import library, observed
from pages.server import measured
from pages.server.cache import cached
from pages.ui import controls, show

_MOST_CURVES, _USUAL_CURVES = 8, 5


def _motion(record: Record) -> long_period.LongPeriodMotion:
    first, second = record.horizontal_pair()
    return cached(long_period.long_period_motion, first, second, record.dt_s)


def draw(quake: Earthquake) -> None:
    none = msg("The long-period class needs records with two horizontals, made on the ground.")
    found = quantities.long_period(observed.EventData(quake)).stations if quake.records else None
    if found is None or not len(found):
        raise InputError(measured.caveat() or none)
    with st.sidebar:
        names = dict(zip(found.records, found.names, strict=True))
        highest = list(names)[:_USUAL_CURVES]
        chosen = controls.choices(
            "eqk.stations", msg("Stations"), names, highest, placeholder=msg("The highest")
        )
    records = [library.records()[key] for key in (chosen or highest)[:_MOST_CURVES]]
    motions = [_motion(record) for record in records]
    top = _motion(library.records()[found.records[0]])
    period_s = top.periods_s[top.sva_cm_s.argmax()]
    show.numbers(
        observed.event_number(quake),
        (msg("Long-period class"), class_words(top.level), found.names[0]),
        (
            msg("Largest absolute velocity response (Sva)"),
            show.significant(top.largest_cm_s, "cm/s"),
            f"{period_s:g} s",
        ),
    )
    show.sentence(
        msg(
            "Structures with a natural period of {period:g} s at {station} swayed most. Stations "
            "in class 3 or 4: {count:,} of {total:,}.",
            period=period_s,
            station=found.names[0],
            count=(found.value >= long_period.CLASS_BOUNDS_CM_S[2]).sum(),
            total=len(found),
        )
    )
    labels = controls.distinct({record.id: record.name for record in records})
    show.chart(figures.sva(list(labels.values()), motions), "sva")
    cut = msg("Only the first {count} stations are drawn.", count=_MOST_CURVES)
    show.caveat(cut if len(chosen) > _MOST_CURVES else "")
    method = msg("Sva is taken from the records as they were loaded, with JMA's own filter.")
    bands = {
        f"class_{seconds}s_band": [
            long_period.long_period_class(motion.by_band_cm_s[k]) for motion in motions
        ]
        for k, seconds in enumerate(range(1, 8))
    }
    about = {
        "record": [record.id for record in records],
        "station": [record.name for record in records],
        "event": [quake.event.label] * len(records),
        "origin": [record.origin for record in records],
        "long_period_class": [motion.level for motion in motions],
    }
    spectra = np.array([motion.sva_cm_s for motion in motions]).T
    curves = {f"sva_{t:g}s_cm_s": row for t, row in zip(top.periods_s, spectra, strict=True)}
    show.download_table(
        msg("Download the spectra"), f"sva-{quake.id}", lambda: about | bands | curves
    )
    show.small_print(method, quantities.left_out_words(found))
