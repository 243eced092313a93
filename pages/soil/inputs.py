"""Which motions go into the column and where, and where the result is wanted."""

from dataclasses import dataclass

import numpy as np
import streamlit as st

from core.model.message import msg
from core.model.record import Record
from core.processing.series import Floats, peak
from core.site.soil import SoilResponse
from core.site.soil_profile import Profile
from core.site.soil_suite import SoilAnalysis, component_names
from core.site.soil_waves import SURFACE, Kind, Place
from core.synthesis.fitting import PeakTarget, SpectrumTarget
from core.synthesis.motion import InputMotion
from core.synthesis.pool import horizontals
from core.synthesis.sources import recorded_source
from core.synthesis.suite import Suite
from pages.pickers import library
from pages.pickers.suite.choice import current_suite
from pages.server.cache import cached
from pages.state import view
from pages.ui import controls, show

_SOURCES = {"record": msg("A record"), "suite": msg("The suite")}
_GIVEN = {
    "outcrop": msg("On outcropping bedrock (2E)"),
    "within": msg("Within the ground (E + F)"),
    "surface": msg("At the surface, to take down"),
}
_WANTED: dict[Kind, str] = {"within": msg("Within (E + F)"), "outcrop": msg("Outcrop (2E)")}
_DEEPEST_M = 20_000


@dataclass(frozen=True)
class SoilRun:
    """The response to each component of a suite, of which the one at `index` is shown.

    `record` is the one that the suite consists of, if it does.
    """

    analysis: SoilAnalysis
    suite: Suite
    responses: list[SoilResponse]
    index: int
    record: Record | None

    @property
    def response(self) -> SoilResponse:
        return self.responses[self.index]

    @property
    def motion(self) -> InputMotion:
        return _components(self.suite)[self.index][0]

    @property
    def input_gal(self) -> Floats:
        return _components(self.suite)[self.index][1]

    @property
    def output_gal(self) -> Floats:
        return self.response.motion_gal(*self.analysis.wanted)

    @property
    def doubts(self) -> list[str]:
        """Where the input is not used as what it is, and ground that the profile does not reach."""
        given, base_m = self.analysis.given, self.analysis.profile.depth_m
        kind = given.kind if given.depth_m else "surface"
        natural = _natural_kind(self.suite, self.record)
        found: list[str] = []
        if natural == "within" != kind:
            found.append(
                msg("This is a borehole's record, which is E + F, but it is not used as one.")
            )
        elif kind == "within" != natural:
            found.append(msg("This is no borehole's record, so as E + F it overstates resonance."))
        elif natural == "surface" != kind:
            found.append(msg("A road-bridge spectrum is of the surface, so the soil counts twice."))
        if max(given.depth_m, self.analysis.wanted.depth_m) > base_m:
            found.append(
                msg("Below {depth:g} m the bedrock is taken to go on unchanged.", depth=base_m)
            )
        return found


def _natural_kind(suite: Suite, record: Record | None) -> str:
    """Which of `_GIVEN` an input is, as far as can be told."""
    if record:
        return "within" if record.station.placement == "borehole" else "outcrop"
    scaling = suite.motions[0].scaling
    is_at_surface = isinstance(scaling, SpectrumTarget) and scaling.target.is_at_surface
    return "surface" if is_at_surface else "outcrop"


def _components(suite: Suite) -> list[tuple[InputMotion, Floats]]:
    return [(motion, row) for motion in suite.motions for row in motion.acc_gal]


def choose(profile: Profile) -> SoilRun:
    source = controls.choice(
        "soi.source",
        msg("Input"),
        _SOURCES,
        kind="buttons",
        help=msg("The suite is the one on the Synthetic waves page."),
    )
    record = library.choose_record(with_unit=True) if source == "record" else None
    suite = _as_suite(record) if record else current_suite()
    wave_place = st.container()
    given = _choose_given(profile, record, _natural_kind(suite, record))
    wanted = _choose_wanted(profile, given)
    with controls.fold(msg("Iteration")):
        label = msg("Effective over peak strain")
        ratio = controls.number("soi.ratio", label, 0.65, 0.1, 1, 0.05)
    analysis = SoilAnalysis(profile, given, wanted, ratio)
    responses = [
        cached(analysis.response, row, motion.dt_s)
        for motion, row in show.each(_components(suite), msg("Shaking the column"))
    ]
    index = int(np.argmax([response.max_strain.max() for response in responses]))
    if len(responses) > 1:
        names = suite.motions[0].labels if record else component_names(suite)
        options = {str(number): name for number, name in enumerate(names, 1)}
        hint = msg("At first the one that strains the soil most")
        with wave_place:
            number = controls.choice("soi.wave", msg("Show"), options, str(index + 1), help=hint)
        index = int(number) - 1
    return SoilRun(analysis, suite, responses, index, record)


def _as_suite(record: Record) -> Suite:
    library.cite(record)
    is_paired = len(horizontals(library.corrected(record))) == 2
    source = cached(recorded_source, record, view.recipe(record.id), is_paired, record.dt_s)
    pga_gal = controls.optional_number(
        "soi.pga",
        msg("Scale to a peak of (gal)"),
        None,
        0.1,
        5000,
        50,
        placeholder=msg("As recorded"),
    )
    target = PeakTarget(pga_gal or peak(source.rows_gal))
    return Suite((InputMotion(source, target.fit(source), target),))


def _choose_given(profile: Profile, record: Record | None, usual: str) -> Place:
    """It opens on a borehole's own depth for a borehole's record."""
    station = record.station if record and usual == "within" else None
    kind = controls.choice(
        "soi.given",
        msg("Where the input is"),
        _GIVEN,
        usual,
        help=msg(
            "A design wave on engineering bedrock is 2E: twice the rising wave. A borehole's "
            "record is E + F: it holds the wave coming down too."
        ),
    )
    if kind != "within":
        return SURFACE if kind == "surface" else Place(profile.depth_m, "outcrop")
    usual_m = max((station and station.sensor_depth_m) or profile.depth_m, 0)
    return Place(controls.number("soi.from", msg("Its depth (m)"), usual_m, 0, _DEEPEST_M, 1))


def _choose_wanted(profile: Profile, given: Place) -> Place:
    usual_m = 0 if given.depth_m else profile.depth_m
    depth_m = controls.number("soi.to", msg("Depth of the output (m)"), usual_m, 0, _DEEPEST_M, 1)
    if not depth_m:
        return SURFACE
    usual: Kind = "outcrop" if depth_m >= profile.depth_m else "within"
    kind = controls.choice("soi.kind", msg("Kind of output"), _WANTED, usual, kind="buttons")
    return Place(depth_m, kind)
