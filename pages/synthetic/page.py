"""Average the physical spectra of near-field records, and draw seeded waves from the mean."""

from dataclasses import replace

import numpy as np
import streamlit as st

from core.errors import InputError
from core.io.formats import exported
from core.model.record import Record
from core.synthesis import matching, paper, spectrum, suite
from core.synthesis.spectrum import Excerpt, PhysicalSpectrum
from core.synthesis.suite import Band, Design, Misfit
from core.synthesis.waves import Waves
from pages.common import controls, library, show, state, waveforms
from pages.common.cache import cached
from pages.synthetic import figures, suite_controls
from pages.synthetic.method import METHOD

TABS = {
    "overview": "Spectrum and waves",
    "waves": "One wave",
    "response": "Against the records",
    "check": "The suite's spectrum",
    "match": "Target",
    "groups": "Shallow and deep",
    "each": "Each record",
    "paper": "The paper's records",
}
SHOWN_HZ = 15.0


def matched(waves: Waves, target: matching.Target) -> Waves:
    rows = [
        cached(matching.matched_wave, row, waves.envelope, waves.dt_s, target)
        for row in show.each(list(waves.acc_gal), "Matching waves")
    ]
    return replace(waves, acc_gal=np.array(rows))


def spectra_of(parts: list[Excerpt], waves: Waves) -> tuple[Band, Band]:
    return cached(suite.unit_peak_spectra, parts), cached(suite.unit_peak_wave_spectra, waves)


def headline(
    records: list[Record],
    parts: list[Excerpt],
    mean: PhysicalSpectrum,
    waves: Waves,
    misfit: Misfit | None,
) -> None:
    if misfit:
        verdict = "Periods within 10 %, worst wave", f"{100 * misfit.share_within.min():.0f} %", ""
    else:
        recorded, synthetic = spectra_of(parts, waves)
        ratio = suite.median_ratio(synthetic, recorded)
        verdict = "Waves' SA over the records'", f"{ratio:.2f}", "at unit peak, 0.1 to 3 s"
    simulated = f"{sum(one.origin != 'recorded' for one in records)} of {len(records)}"
    show.numbers(
        ("Components averaged", f"{len(parts)}", f"{simulated} records simulated"),
        ("Strongest at", show.significant(mean.peak_frequency_hz, "Hz", 2), ""),
        ("Mean peak of the waves", show.significant(waves.peaks_gal.mean(), "gal"), ""),
        verdict,
    )


def response_tab(parts: list[Excerpt], waves: Waves) -> None:
    recorded, synthetic = spectra_of(parts, waves)
    energies = cached(suite.energy_build_up, parts), suite.energy_build_up(suite.as_excerpts(waves))
    show.chart(figures.compared((recorded, synthetic), energies), "response")
    columns = {
        "period_s": recorded.x,
        "records_mean": recorded.mean,
        "waves_mean": synthetic.mean,
        "waves_sd": synthetic.deviation,
    }
    show.download_table("Download the spectra", "suite-spectra", lambda: columns)


def match_tab(misfit: Misfit | None, target: matching.Target | None) -> None:
    if misfit is None or target is None:
        raise InputError("Choose a spectrum to match under “Scale to”, in the sidebar.")
    show.chart(figures.matched(misfit, target.name), "match")
    show.caption(
        f"The largest misfit that remains is {100 * np.abs(misfit.errors).max():.0f} %. "
        "Periods outside those drawn are not matched."
    )


def each_tab(parts: list[Excerpt], window_s: float, highest_hz: float) -> None:
    names = {str(number): one.name for number, one in enumerate(parts, 1)}
    number = controls.choice(
        "syn.each", "Component", names, label_visibility="collapsed", width=520
    )
    part = parts[int(number) - 1]
    own = cached(spectrum.physical_spectrum, part.acc_gal, part.dt_s, window_s)
    show.chart(figures.one_record(part, own, highest_hz), "each")


def paper_tab() -> None:
    columns = dict(zip(paper.COLUMNS, zip(*paper.RECORDS, strict=True), strict=True))
    show.table(columns, "hoshiya-table-1", height=380, row_height=28)
    show.caption(
        "For reference: these records are not available. Lg and Tr are along and across a bridge."
    )


def groups_tab(
    groups: dict[str, list[Record]], design: Design, count: int, seed: int, highest_hz: float
) -> None:
    means, responses = {}, {}
    for name, records in groups.items():
        if not records:
            show.caveat(f"{name}: no near record is in this group.")
            continue
        parts = suite_controls.excerpts(records, design)
        mean = means[f"{name}, {len(parts)} components"] = cached(design.spectrum, parts)
        responses[name] = spectra_of(parts, cached(design.waves, mean, count, seed))
    if means:
        show.chart(figures.side_by_side(means, highest_hz, responses), "groups")
        used = library.describe_set([one for records in groups.values() for one in records])
        show.caption(
            "The paper found shallow events richer in high frequencies, and deep ones narrow-band "
            f"at 1 to 2 Hz. {used}"
        )


def take_away(records: list[Record], seed: int) -> None:
    def join() -> None:
        try:
            state.library().add_records(records)
        except InputError as error:
            state.tell(f"The waves were not added: {error}.")
        else:
            st.toast(f"{len(records)} synthetic waves are now in the library.")

    with st.container(horizontal=True):
        show.download(
            "The suite as CSV", f"suite-seed-{seed}.csv", lambda: exported.suite_csv(records)
        )
        show.download(
            "As AT2 files", f"suite-seed-{seed}-at2.zip", lambda: exported.at2_zip(records)
        )
        st.button(
            "Add to the library", icon=":material/library_add:", type="tertiary", on_click=join
        )


show.uses(METHOD)
with st.sidebar, st.container(gap="xsmall"):
    records, groups = suite_controls.choose_records()
    design, count, seed = suite_controls.choose_design()
    scale = suite_controls.choose_scale()

parts = suite_controls.excerpts(records, design)
mean = cached(design.spectrum, parts)
waves = cached(design.waves, mean, count, seed, scale.peak_gal)
misfit = None
if scale.target:
    waves = matched(waves, scale.target)
    misfit = cached(suite.misfit, waves, scale.target)
highest_hz = min(SHOWN_HZ, design.band_hz[1], 0.5 / design.dt_s)
averaged = "; ".join(f"{one.title} ({library.correction_words(one)})" for one in records)
history = (
    f"Synthetic, by Hoshiya and Chiba's model, from seed {seed}; {scale.words}",
    design.describe(),
    f"Averaged over {averaged}",
)
made = suite.as_records(waves, seed, history)

headline(records, parts, mean, waves, misfit)
show.sentence(
    f"{count} synthetic wave{'s' * (count > 1)} from seed {seed}, {scale.words}. The model has no "
    "directivity pulse and no permanent offset."
)
show.caveat("The scenario lies outside the law's M 5 to 8 and 10 to 500 km." * scale.extrapolated)
tab, panel = controls.tabs("syn.tab", TABS)
with panel, st.container(gap="xsmall"), show.guard():
    if tab == "overview":
        show.chart(figures.overview(mean, highest_hz, waves), tab)
    elif tab == "waves":
        with st.sidebar:
            number = controls.choice(
                "syn.wave", "Wave shown", {str(k + 1): one.name for k, one in enumerate(made)}
            )
        show.chart(waveforms.three_motions([made[int(number) - 1]], 420), tab)
    elif tab == "response":
        response_tab(parts, waves)
    elif tab == "check":
        own = cached(design.spectrum, suite.as_excerpts(waves))
        both = {"The records' mean, which is the target": mean, "The suite's own mean": own}
        show.chart(figures.side_by_side(both, highest_hz), tab)
    elif tab == "match":
        match_tab(misfit, scale.target)
    elif tab == "groups":
        groups_tab(groups, design, count, seed, highest_hz)
    elif tab == "each":
        each_tab(parts, design.window_s, highest_hz)
    else:
        paper_tab()
if tab not in ("groups", "paper"):
    take_away(made, seed)
    show.caption(library.describe_set(records))
