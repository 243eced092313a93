"""Each law's residuals against the data, and the laws in order of merit."""

from typing import Any

import streamlit as st

from core.attenuation import own
from core.attenuation.ranking import Ranking, rank
from core.attenuation.residuals import Residuals
from core.attenuation.selection import Highlight
from core.errors import InputError
from core.model.message import SEMICOLON, joined, msg
from pages.attenuation import figures, words
from pages.attenuation.sidebar import AttenuationView
from pages.pickers import library
from pages.server.cache import cached
from pages.ui import show
from pages.ui.language import say


def residuals(chosen: AttenuationView) -> None:
    data, measure = chosen.needed_data(), chosen.measure
    ranked = cached(rank, data, measure, chosen.conditions, chosen.form)
    found = next((entry for entry in ranked.every if entry.law.slug == chosen.law_slug), None)
    if found is None:
        advice = (
            msg("Choose another law.")
            if ranked.every
            else msg("A law needs each row's magnitude and distance.")
        )
        raise InputError(joined([chosen.points(measure).basis, advice], " "))
    _headline(found, ranked)
    picked = st.container(horizontal=True, vertical_alignment="center")
    show.caveat(*found.points.notes, found.law.warnings.get(measure, ""))
    figure = figures.residuals(found, chosen.highlight)
    show.chart(figure, "residuals", on_select="rerun", selection_mode="points")
    with picked:
        _name_clicked(found, ranked, chosen.highlight)
    show.caption(msg("Click a point to name it."))
    show.small_print(found.stand_in_words, words.sampled(found.points), found.points.basis)
    name = f"residuals-{found.law.slug}-{measure.slug}"
    show.download_table(msg("Download the residuals"), name, found.columns)
    _ranking(chosen, ranked)


def _headline(found: Residuals, ranked: Ranking) -> None:
    measure, name = found.points.measure, found.law.name
    if not found.count:
        show.numbers((msg("Rows in range"), "0", found.law.range_words))
        return
    if measure.is_amplitude:
        bias = msg("Observed over predicted"), f"{measure.unscaled(found.bias):.2f}", name
        spread = msg("Scatter"), f"×/÷ {measure.unscaled(found.spread):.2f}", msg("one sigma")
    else:
        bias = msg("Observed less predicted"), f"{found.bias:+.2f}", name
        spread = msg("Scatter"), f"± {found.spread:.2f}", msg("one sigma")
    place = ranked.places[ranked.every.index(found)]
    placed = msg("{place} of {count}", place=place, count=len(ranked.ranked)) if place else "–"
    show.numbers(
        bias,
        spread,
        (msg("Rank"), placed, msg("by rms residual")),
        (msg("Rows in range"), f"{found.count:,}", msg("of {count:,}", count=len(found.points))),
    )


def _verdict(ranked: Ranking) -> str:
    best = next((entry for entry in ranked.ranked if entry.law.slug != own.SLUG), None)
    if best is None:
        return msg("No published law has this measure with these data in its range.")
    return msg("{law} fits best of the published laws.", law=best.law.name)


def _name_clicked(found: Residuals, ranked: Ranking, highlight: Highlight | None) -> None:
    points = found.points
    selected = st.session_state.get("residuals", {}).get("selection", {}).get("points", [])
    clicked = (point.get("customdata") for point in selected)
    rows = (value[0] if isinstance(value, list) else value for value in clicked)
    row = next((row for row in rows if isinstance(row, int) and row < len(points)), None)
    if row is None:
        show.sentence(joined([_verdict(ranked), words.of_event(found, highlight)], " "))
        return
    show.sentence(
        msg(
            "{station}, {event}: {value} at {distance}.",
            station=points.names[row],
            event=points.events[row],
            value=words.amount(points.measure, points.value[row]),
            distance=show.significant(points.distance_km[row], "km"),
        )
    )
    if points.records[row]:
        st.button(
            say("Open its waveform"),
            icon=":material/ssid_chart:",
            on_click=library.open_record,
            args=(points.records[row],),
        )


def _ranking(chosen: AttenuationView, ranked: Ranking) -> None:
    scale, entries = words.scale(chosen.measure), ranked.every
    columns: dict[str, Any] = {
        msg("Law, best first"): [entry.law.name for entry in entries],
        msg("Bias ({scale})", scale=scale): [entry.bias for entry in entries],
        msg("Spread ({scale})", scale=scale): [entry.spread for entry in entries],
        msg("Rms ({scale})", scale=scale): [entry.rms for entry in entries],
        msg("Rows"): [entry.count for entry in entries],
        msg("Extrapolated rows"): [int(entry.extrapolated.sum()) for entry in entries],
    }
    more: dict[str, Any] = {
        msg("Responds to the ground"): [entry.law.responds_to_ground for entry in entries],
        msg("What stands in"): [joined(entry.stand_ins, SEMICOLON) for entry in entries],
    }
    matches = [entry.points.measure.component == entry.law.component for entry in entries]
    export = columns | {"Component matches": matches} | more
    export["measure"] = [chosen.measure.name] * len(entries)
    export["rank"] = ranked.places
    export["notes"] = [" ".join([*entry.points.notes, entry.points.basis]) for entry in entries]
    rounded = {
        label: [round(value, 3) + 0 if isinstance(value, float) else value for value in column]
        for label, column in columns.items()
    }
    show.table(rounded | more, "ranking", export=export, row_height=28)
    notes = [msg("Laws are ranked on the rows that lie within the range of them all.")]
    if ranked.apart:
        names = joined((entry.law.name for entry in ranked.apart), msg(" / "))
        notes.append(msg("Listed last and not ranked, with few rows in range: {laws}.", laws=names))
    if any(entry.law.slug == own.SLUG for entry in entries):
        notes.append(
            msg("Your own fit is judged on the very rows that it was fitted to, which flatters it.")
        )
    show.caption(joined(notes, " "))
