"""How the motion of one record, and of many, depends on direction."""

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core import direction
from core.direction import AREA_PERIODS_S, PAPER_STATISTICS, PLOT_PERIODS_S, DirectionalRatios
from core.errors import InputError
from core.io.formats import exported
from core.model.record import MOTIONS, Motion, Record
from core.processing.series import along, peak
from pages.common import bridge, controls, library, show, spectral, state
from pages.common.cache import cached
from pages.common.chart import MOTION
from pages.direction import figures
from pages.direction.method import METHOD

TABS = {
    "turn": "Turn",
    "peaks": "Peaks",
    "envelope": "Spectra",
    "ratios": "Spectral ratios",
    "heat": "Period by angle",
    "rotd": "RotD50 and RotD100",
    "axis": "Structure's axis",
    "library": "Whole library",
}
_RATIO_OF = {"r_a": "PGA", "r_v": "PGV", "r_d": "PGD", "r_sa": "Mean SA", "r_beta": "Mean β"}


def headline(ratios: list[DirectionalRatios]) -> None:
    items = []
    for name, label in figures.RATIO_NAMES.items():
        ours, paper = (
            direction.statistic(direction.ratio_samples(ratios, name)),
            PAPER_STATISTICS[name],
        )
        value = (
            f"{ours.mean:.3f}"
            if len(ratios) == 1
            else f"{ours.mean:.2f} ± {ours.standard_deviation:.2f}"
        )
        label = f"{_RATIO_OF[name]} ratio {label}"
        items.append((label, value, f"paper {paper.mean:g} ± {paper.standard_deviation:g}"))
    show.numbers(*items)


def pooled(
    members: list[Record], in_band: bool
) -> tuple[list[Record], list[DirectionalRatios], dict[str, list[str]]]:
    """The records that can take part, their ratios, and a table of those that cannot."""
    used, ratios = [], []
    left_out: dict[str, list[str]] = {"Left out": [], "Why": []}
    for record in show.each(members, "Rotating records"):
        recipe = state.recipe(record.id)
        try:
            ratios.append(cached(direction.corrected_ratios, record.motion_only, recipe, in_band))
            used.append(record)
        except InputError as error:
            left_out["Left out"].append(record.title)
            left_out["Why"].append(str(error))
    return used, ratios, left_out


def library_tab(used: list[Record], ratios: list[DirectionalRatios]) -> None:
    with st.sidebar:
        view = controls.choice(
            "dir.view",
            "Show",
            {
                "histograms": "Histograms",
                "period": "Mean and spread by period",
                "source": "Against magnitude and distance",
            },
        )
        name = (
            controls.choice("dir.ratio", "Ratio", figures.RATIO_NAMES) if view == "source" else ""
        )
    if view == "source":
        show.chart(figures.against_source(used, ratios, name), "pooled")
        show.caption("The paper found no trend with magnitude or distance.")
    else:
        show.chart(
            figures.histograms(ratios) if view == "histograms" else figures.spectral_ratios(ratios),
            "pooled",
        )
        show.caption("The paper's largest r_SA at any period was 2.25, and its largest r_β 2.75.")
    show.download_table(
        "Download each record's ratios",
        "ratios",
        lambda: (
            {"record": [one.id for one in used]}
            | {
                name: direction.ratio_samples(ratios, name).mean(axis=1)
                for name in figures.RATIO_NAMES
            }
        ),
    )


def turn_tab(record: Record, motion: Motion, azimuth_deg: float) -> None:
    show.chart(figures.turning(record, motion, azimuth_deg), "turn")
    bridge.turn_while_dragging()
    pair, angle_deg = (
        record.horizontal_pair(motion),
        azimuth_deg - direction.zero_azimuth_deg(record),
    )
    forward, sideways = (
        show.significant(peak(along(pair, angle_deg + turn)), MOTION[motion][1]) for turn in (0, 90)
    )
    show.caption(
        f"Along {direction.bearing(record, angle_deg)} the peak is {forward}, and across it "
        f"{sideways}. The axis points up in the orbit."
    )


def axis_tab(record: Record, kind: spectral.Kind, azimuth_deg: float) -> None:
    with st.sidebar:
        period_s = controls.number("dir.period", "The structure's period (s)", 0.5, 0.02, 10, 0.1)
    angle_deg = round(azimuth_deg - direction.zero_azimuth_deg(record)) % 180
    at_period = cached(direction.directional_spectra, record, [period_s], *kind)
    (values,), (ratio,) = at_period.values, at_period.worst_over(angle_deg)
    forward, sideways = (
        show.significant(values[(angle_deg + turn) % 180], kind.unit) for turn in (0, 90)
    )
    axis, worst = (direction.bearing(record, angle) for angle in (angle_deg, int(values.argmax())))
    show.sentence(
        f"At {period_s:g} s, {kind.name} is {forward} along {axis} and {sideways} across. The "
        f"worst direction, {worst}, is {100 * (ratio - 1):,.0f} % stronger than along the axis."
    )
    show.chart(
        figures.axis_spectra(
            cached(direction.directional_spectra, record, PLOT_PERIODS_S, *kind),
            angle_deg,
            kind.title,
            period_s,
        ),
        "axis-spectra",
    )
    name = f"{record.id}-{azimuth_deg:g}deg"
    with st.container(horizontal=True):
        show.download(
            "Rotated pair as CSV",
            f"{name}.csv",
            lambda: exported.record_csv(direction.rotated(record, azimuth_deg)),
        )
        show.download(
            "As AT2 files",
            f"{name}-at2.zip",
            lambda: exported.at2_zip([direction.rotated(record, azimuth_deg)]),
        )


def spectra_tab(tab: str, record: Record, kind: spectral.Kind) -> None:
    spectra = cached(direction.directional_spectra, record, PLOT_PERIODS_S, *kind)
    if tab == "envelope":
        beta = cached(
            direction.directional_spectra, record, PLOT_PERIODS_S, *kind._replace(quantity="sa")
        )
        show.chart(figures.envelopes(record, spectra, kind.title, beta), tab)
    elif tab == "heat":
        show.chart(figures.heat_map(record, spectra, kind.name), tab)
    else:
        show.chart(figures.rotd(spectra), tab)
        show.caption(
            "RotD100/RotD50 compares with the median direction, so it is not the paper's r_SA."
        )
    h1, h2 = spectra.values[:, direction.recorded_angles_deg(record)].T
    parts = {
        "h1": h1,
        "h2": h2,
        "rotd0": spectra.values.min(axis=1),
        "rotd50": spectra.rotd50,
        "rotd100": spectra.rotd100,
    }
    worst = {
        "worst_azimuth_deg": np.mod(
            spectra.worst_angles_deg + direction.zero_azimuth_deg(record), 180
        )
    }
    show.download_table(
        "Download the spectra",
        "spectra",
        lambda: (
            {"period_s": spectra.periods_s}
            | {kind.column(part): values for part, values in parts.items()}
            | worst
        ),
    )


def whole_library(in_band: bool, top: DeltaGenerator, panel: DeltaGenerator) -> None:
    with st.sidebar:
        members = library.choose_set("dir.set")
    used, ratios, left_out = pooled(members, in_band)
    with top:
        if used:
            headline(ratios)
            show.sentence(library.describe_set(used) + " Then the paper's band." * in_band)
    with panel, st.container(gap="xsmall"):
        if used:
            library_tab(used, ratios)
        if left_out["Why"]:
            show.table(left_out, "left-out")


def one_record(
    chosen: Record, in_band: bool, tab: str, top: DeltaGenerator, panel: DeltaGenerator
) -> None:
    record = cached(direction.prepared, chosen, state.recipe(chosen.id), in_band)
    library.cite(record)
    ratios = cached(direction.record_ratios, record, AREA_PERIODS_S)
    with st.sidebar, st.container(gap="xsmall"):
        motions: dict[str, Motion] = {motion: motion for motion in MOTIONS}
        motion = motions[
            controls.choice(
                "dir.motion",
                "Motion",
                {"acc": "Acc.", "vel": "Vel.", "disp": "Disp."},
                kind="buttons",
            )
        ]
        if tab in ("turn", "axis"):
            with st.container(key="axis"):
                azimuth_deg = controls.slider(
                    "dir.axis",
                    "Axis (° clockwise)",
                    0,
                    0,
                    180,
                    1,
                    help="From north, or from H1 where the azimuths are unknown",
                )
        if tab in ("envelope", "heat", "rotd", "axis"):
            kind = spectral.choose("dir", "psa" if tab == "rotd" else None)
    roses = {one: cached(direction.rose, record, one) for one in MOTIONS}
    with top:
        headline([ratios])
        worst = direction.bearing(record, roses[motion].worst_angle_deg)
        show.sentence(
            f"The worst direction of {MOTION[motion][0].lower()}, {worst}, is "
            f"{100 * (roses[motion].ratio - 1):.0f} % stronger than the larger recorded component."
        )
        band = ", then the paper's band" if in_band else ""
        show.caption(f"{chosen.title}: {library.correction_words(chosen)}{band}.")
    with panel, st.container(gap="xsmall"):
        if tab == "turn":
            turn_tab(record, motion, azimuth_deg)
        elif tab == "axis":
            axis_tab(record, kind, azimuth_deg)
        elif tab == "peaks":
            show.chart(figures.roses(record, roses), tab)
        elif tab == "ratios":
            show.chart(figures.spectral_ratios([ratios]), tab)
            show.download_table(
                "Download the ratios",
                "ratios",
                lambda: {
                    "period_s": ratios.periods_s,
                    "r_sa": ratios.r_sa,
                    "r_beta": ratios.r_beta,
                },
            )
        else:
            spectra_tab(tab, record, kind)


show.uses(METHOD)
top = st.container(gap="xsmall")
tab, panel = controls.tabs("dir.tab", TABS)
with st.sidebar, st.container(gap="xsmall"):
    chosen = None if tab == "library" else library.choose_record()
    in_band = controls.toggle(
        "dir.band",
        "Paper's band, 1/3 to 12 Hz",
        help="The paper's statistics are of records filtered so",
    )
if chosen is None:
    whole_library(in_band, top, panel)
else:
    one_record(chosen, in_band, tab, top, panel)
