"""The steps of the coherence page that look at one event."""

from dataclasses import astuple

import numpy as np
import streamlit as st

from core.coherence import estimate, windows
from core.coherence.analysis import Analysis
from core.coherence.model import ESTIMATORS, HIGHEST_HZ, LOWEST_HZ, SYMBOLS
from core.errors import InputError
from core.model.message import joined, msg
from core.provenance import with_facts
from pages.coherence import figures
from pages.coherence.arrays import Study, choose_depth
from pages.server.cache import cached
from pages.ui import controls, show

_TYPICAL_M = 60
_NUMBERED_DEPTHS = 3


def _floor_number(study: Study) -> tuple[str, str, str]:
    note = msg("unrelated records, over {length:g} s", length=study.analysis.duration_s)
    return msg("Noise floor"), f"{study.floor.mean:.2f}", note


def layout(study: Study) -> None:
    event, planes = study.event, study.analysis.planes.values()
    distances_m = np.concatenate([plane.distances_m for plane in planes])
    show.numbers(
        (msg("Sensors"), f"{len(event.sensors)}", ""),
        (msg("Pairs"), f"{distances_m.size:,}", msg("at the same depth")),
        (msg("Closest pair"), show.significant(distances_m.min(), "m"), ""),
        (msg("Farthest pair"), show.significant(distances_m.max(), "m"), ""),
    )
    show.sentence(
        msg(
            "A schematic with simulated events: Nakamura does not give the Chiba array's "
            "coordinates."
        )
        if study.is_demo
        else msg("Sensors are matched to records by name, and aligned by clock time.")
    )
    show.caveat(*study.notes)
    show.chart(figures.layout(event, study.analysis), "layout")
    names = {"sensor": "name", "east_m": "east_m", "north_m": "north_m", "depth_m": "depth_m"}
    columns = {
        key: [getattr(sensor, name) for sensor in event.sensors] for key, name in names.items()
    }
    facts = {"event": event.name, "notes": " ".join(study.event_notes)}
    show.download_table(msg("Download the layout"), "layout", lambda: with_facts(columns, facts))


def window(study: Study) -> None:
    event, chosen = study.event, study.window

    def store(start_s: float, end_s: float) -> None:
        start_s = max(min(start_s, event.duration_s - 1), 0)
        end_s = min(max(end_s, start_s + 1), event.duration_s)
        first, last = np.floor(10 * np.array([start_s, end_s]) + 1e-6) / 10
        for key, value in zip(study.window_keys(study.slug), (first, last - first), strict=True):
            controls.store_numbers(key, value)

    depths_m = {
        place: sensor.depth_m
        for place, sensor in enumerate(event.sensors)
        if np.isfinite(event.motions[study.component][place, 0])
    }
    depth_m = choose_depth(sorted(set(depths_m.values())))
    show.numbers(
        (msg("Window starts"), f"{chosen.start_s:g} s", ""),
        (msg("Window lasts"), f"{chosen.duration_s:g} s", ""),
        (msg("All sensors recorded for"), show.significant(event.duration_s, "s"), ""),
    )
    show.sentence(
        msg(
            "{title}. Each trace is at its own scale. Drag across them to move the window.",
            title=study.title,
        )
    )
    disturbed: list[int] = []
    with show.guard():  # a window that cannot be analysed must still be seen, to be moved
        disturbed = cached(windows.disturbed_sensors, event, study.component, chosen)
        show.caveat(*study.notes)
    places = [place for place, own_m in depths_m.items() if own_m == depth_m]
    show.chart(
        figures.windowed(event, study.component, places, disturbed, chosen),
        "window",
        **controls.on_time_selection("window", store),
    )


def _choose_pair(found: Analysis) -> tuple[str, float]:
    """Its name and its separation in m. It opens on one that every depth has."""
    distances = {
        name: metres
        for plane in found.planes.values()
        for name, metres in zip(plane.pair_names, plane.distances_m.tolist(), strict=True)
    }
    names = {
        name.replace(" – ", "~"): name for name in sorted(distances, key=distances.__getitem__)
    }
    everywhere = set(distances).intersection(*(plane.pair_names for plane in found.planes.values()))
    typical = min(
        names,
        key=lambda slug: (names[slug] not in everywhere, abs(distances[names[slug]] - _TYPICAL_M)),
    )
    labels = {slug: f"{name}, {distances[name]:.0f} m" for slug, name in names.items()}
    name = names[controls.choice("coh.pair", msg("Pair"), labels, typical)]
    return name, distances[name]


def pairs(study: Study) -> None:
    found = study.analysis
    with st.sidebar, st.container(gap="xsmall"):
        name, distance_m = _choose_pair(found)
        left, right = st.columns(2, gap="xsmall")
        with left:
            low_hz = controls.number("coh.low", msg("Mean from (Hz)"), 2, 0, HIGHEST_HZ, 0.5)
        with right:
            high_hz = controls.number("coh.high", msg("Mean to (Hz)"), 3, 0, HIGHEST_HZ, 0.5)
    low_hz, high_hz = sorted((low_hz, high_hz))
    columns = study.coherence.pairs(low_hz, high_hz)
    rows = zip(columns["pair"], columns["depth_m"], columns["mean_coherence"], strict=True)
    own = {depth_m: mean for pair, depth_m, mean in rows if pair == name}
    band = msg("{low:g} to {high:g} Hz", low=low_hz, high=high_hz)
    show.numbers(
        *(
            (msg("Coherence at {depth:g} m deep", depth=depth_m), f"{own[depth_m]:.2f}", band)
            for depth_m in list(own)[:_NUMBERED_DEPTHS]
        ),
        _floor_number(study),
    )
    each = [msg("{value:.2f} at {depth:g} m", value=mean, depth=z) for z, mean in own.items()]
    show.sentence(
        msg(
            "{title}. For {pair}, {distance:.0f} m apart, the mean coherence over {band} is "
            "{values}.",
            title=study.title,
            pair=name,
            distance=distance_m,
            band=band,
            values=joined(each),
        )
    )
    by_chance = max(own.values()) <= study.floor.mean
    show.caveat(
        msg("That is no more than unrelated records give.") if by_chance else "", *study.notes
    )
    show.chart(figures.pair(study.event, found, name, study.floor, (low_hz, high_hz)), "pair")
    facts = {"from_hz": low_hz, "to_hz": high_hz, "noise_floor": study.floor.mean} | study.facts()
    show.download_table(
        msg("Download every pair's mean"), "pairs", lambda: with_facts(columns, facts)
    )


def distance(study: Study) -> None:
    planes = list(study.analysis.planes.values())
    show.numbers(
        *(
            (
                msg("Coherence at {depth:g} m deep", depth=plane.depth_m),
                f"{plane.mean_over(LOWEST_HZ, HIGHEST_HZ).mean():.2f}",
                msg("pairs to {distance:.0f} m, 0.5 to 10 Hz", distance=plane.distances_m.max()),
            )
            for plane in planes[:_NUMBERED_DEPTHS]
        ),
        _floor_number(study),
    )
    show.sentence(
        msg(
            "{title}. Pairs of like separation are averaged and joined, as Nakamura does.",
            title=study.title,
        )
    )
    is_cut = len(planes) > figures.MOST_DEPTHS
    cut = msg(
        "Only the top {shown} of {count} depths are drawn.",
        shown=figures.MOST_DEPTHS,
        count=len(planes),
    )
    show.caveat(*study.notes, cut if is_cut else "")
    show.chart(figures.surfaces(planes, study.floor), "surfaces")


def model(study: Study) -> None:
    found = study.analysis
    plane = found.planes[choose_depth(found.planes)]
    truth = study.true_model(plane.depth_m)
    scales = {
        slug: plane.fluctuation_scale(slug, found.side_m) for slug in reversed(list(plane.fits))
    }
    label = msg("Uniformity across {side:.0f} m (α₀)", side=found.side_m)
    show.numbers(
        *((label, f"{alpha:.2f}", ESTIMATORS[slug]) for slug, alpha in scales.items()),
        _floor_number(study),
    )
    if "corrected" in scales:
        show.sentence(
            msg(
                "{title}. At {depth:g} m deep, the motion varies by {share:.0f} % across "
                "{side:.0f} m.",
                title=study.title,
                depth=plane.depth_m,
                share=100 * (1 - scales["corrected"]),
                side=found.side_m,
            )
        )
    show.caveat(*plane.notes, *study.notes)
    colour, _ = figures.depth_style(study.event.depths_m, plane.depth_m)
    show.chart(figures.fitted(plane, colour, study.floor, truth), "fitted")
    models = {
        ESTIMATORS[slug]: (fit.model, fit.bounded_symbols) for slug, fit in plane.fits.items()
    }
    if truth:
        models[msg("Truth (simulated)")] = truth, ""
    if not models:
        return
    values = zip(*(astuple(fitted) for fitted, _ in models.values()), strict=True)
    columns: dict[str, object] = {
        msg("Fit"): list(models),
        **dict(zip(SYMBOLS.values(), values, strict=True)),
        msg("At a bound"): [bounded for _, bounded in models.values()],
    }
    export = with_facts(columns, {"depth_m": plane.depth_m} | study.facts())
    show.table(columns, "model", export=export, row_height=28)


def site(study: Study) -> None:
    found = study.analysis
    if not found.site_ratios:
        raise InputError(
            msg(
                "A spectral ratio needs sensors at two depths in one borehole, and this array has "
                "none."
            )
        )
    show.numbers(
        *(
            (
                msg("Peak against {depth:g} m deep", depth=depth_m),
                f"{found.frequencies_hz[ratio.argmax()]:.1f} Hz",
                msg("amplified {ratio:.1f} times", ratio=ratio.max()),
            )
            for (_, depth_m), ratio in list(found.site_ratios.items())[: figures.MOST_DEPTHS]
        )
    )
    show.sentence(
        msg(
            "{title}. Real coherence dips at such frequencies, which the smooth model misses.",
            title=study.title,
        )
    )
    show.caveat(*study.notes)
    show.chart(figures.site(found, study.event.depths_m, study.floor), "site")
    if study.is_demo:
        show.caption(msg("The simulation has the resonance but no dips."))


def noise_floor(duration_s: float, bandwidth_hz: float) -> None:
    floor = cached(estimate.noise_floor, duration_s, bandwidth_hz)
    show.numbers(
        (msg("Mean coherence by chance"), f"{floor.mean:.2f}", ""),
        (msg("One value in twenty exceeds"), f"{floor.percentile_95:.2f}", ""),
    )
    show.sentence(
        msg(
            "Over {length:g} s at a bandwidth of {bandwidth:g} Hz, two records that have nothing "
            "in common come out {share:.0f} % coherent on average.",
            length=duration_s,
            bandwidth=bandwidth_hz,
            share=100 * floor.mean,
        )
    )
    noise = cached(estimate.unrelated_pairs, duration_s, bandwidth_hz, 2)
    show.chart(figures.unrelated(noise, floor), "floor")
