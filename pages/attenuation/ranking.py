"""Each law's residuals against the data, and the laws in order of merit."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from core.attenuation import own
from core.attenuation.residuals import Residuals, ranked_residuals
from core.attenuation.selection import Focus
from core.errors import InputError
from core.model.message import SEMICOLON, joined, msg
from pages.attenuation import figures, words
from pages.attenuation.sidebar import Chosen
from pages.pickers import library
from pages.server.cache import cached
from pages.ui import show
from pages.ui.language import say


def residuals(chosen: Chosen) -> None:
    data, measure = chosen.needed_data(), chosen.measure
    ranked = cached(ranked_residuals, data, measure, chosen.conditions, chosen.form)
    found = next((one for one in ranked if one.law.slug == chosen.law_slug), None)
    if found is None:
        points = chosen.points(measure)
        advice = (
            msg("Choose another law.")
            if ranked
            else msg("A law needs each row's magnitude and distance.")
        )
        raise InputError(joined([chosen.basis(points), advice], " "))
    _headline(found, ranked)
    picked = st.container(horizontal=True, vertical_alignment="center")
    show.caveat(*found.points.notes, found.law.warnings.get(measure, ""))
    figure = figures.residuals(found, chosen.focus)
    show.chart(figure, "residuals", on_select="rerun", selection_mode="points")
    with picked:
        _name_clicked(found, ranked, chosen.focus)
    show.caption(
        joined(
            [
                msg("Click a point to name it."),
                found.stand_in_words,
                words.sampled(found.points),
                chosen.basis(found.points),
            ],
            " ",
        )
    )
    show.download_table(
        msg("Download the residuals"),
        f"residuals-{found.law.slug}-{measure.slug}",
        lambda: found.columns(data.remark),
    )
    _ranking(chosen, ranked)


def _headline(found: Residuals, ranked: Sequence[Residuals]) -> None:
    measure, name = found.points.measure, found.law.name
    if measure.is_amplitude:
        bias = msg("Observed over predicted"), f"{measure.unscaled(found.bias):.2f}", name
        spread = msg("Scatter"), f"×/÷ {measure.unscaled(found.spread):.2f}", msg("one sigma")
    else:
        bias = msg("Observed less predicted"), f"{found.bias:+.2f}", name
        spread = msg("Scatter"), f"± {found.spread:.2f}", msg("one sigma")
    place = msg("{place} of {count}", place=ranked.index(found) + 1, count=len(ranked))
    outside = msg("{count:,} extrapolated", count=found.extrapolated.sum())
    show.numbers(
        bias,
        spread,
        (msg("Rank"), place, msg("by rms residual")),
        (msg("Rows"), f"{len(found.points):,}", outside),
    )


def _verdict(ranked: Sequence[Residuals]) -> str:
    best = next((one.law for one in ranked if one.law.slug != own.SLUG), None)
    if best is None:
        return msg("No published law has this measure.")
    return msg("{law} fits best of the published laws.", law=best.name)


def _name_clicked(found: Residuals, ranked: Sequence[Residuals], focus: Focus | None) -> None:
    points = found.points
    selected = st.session_state.get("residuals", {}).get("selection", {}).get("points", [])
    clicked = (point.get("customdata") for point in selected)
    rows = (value[0] if isinstance(value, list) else value for value in clicked)
    row = next((row for row in rows if isinstance(row, int) and row < len(points)), None)
    if row is None:
        show.sentence(joined([_verdict(ranked), words.of_event(found, focus)], " "))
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
    if points.records[row] and st.button(say("Open its waveform"), icon=":material/ssid_chart:"):
        library.open_record(points.records[row])


def _ranking(chosen: Chosen, ranked: Sequence[Residuals]) -> None:
    scale = words.scale(chosen.measure)
    columns: dict[str, Any] = {
        msg("Law, best first"): [one.law.name for one in ranked],
        msg("Bias ({scale})", scale=scale): [one.bias for one in ranked],
        msg("Spread ({scale})", scale=scale): [one.spread for one in ranked],
        msg("Rms ({scale})", scale=scale): [one.rms for one in ranked],
        msg("Rows"): [len(one.points) for one in ranked],
        msg("Extrapolated rows"): [int(one.extrapolated.sum()) for one in ranked],
    }
    more: dict[str, Any] = {
        msg("Responds to the ground"): [one.law.responds_to_ground for one in ranked],
        msg("What stands in"): [joined(one.stand_ins, SEMICOLON) for one in ranked],
    }
    matches = [one.points.measure.component == one.law.component for one in ranked]
    export = columns | {"Component matches": matches} | more
    export["measure"] = [chosen.measure.name] * len(ranked)
    export["notes"] = [" ".join([*one.points.notes, chosen.basis(one.points)]) for one in ranked]
    rounded = {
        label: [round(value, 3) + 0 if isinstance(value, float) else value for value in column]
        for label, column in columns.items()
    }
    show.table(rounded | more, "ranking", export=export, row_height=28)
    if any(one.law.slug == own.SLUG for one in ranked):
        show.caption(
            msg("Your own fit is judged on the very rows that it was fitted to, which flatters it.")
        )
