"""A suite's motions sent through a soil column, and delivered as a suite again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..model.message import listed, msg
from ..model.station import Station
from ..processing.series import Floats
from ..synthesis.suite import Suite
from .soil import SoilResponse, cut_words, soil_response
from .soil_profile import Profile
from .soil_waves import Place

# The soil goes on ringing after its input has ended, so each motion is made this much longer.
_TAIL_S = 5.0
_MOST_NAMES = 3


@dataclass(frozen=True)
class SoilAnalysis:
    """A profile, where the input is and where the result is wanted."""

    profile: Profile
    given: Place
    wanted: Place
    strain_ratio: float = 0.65

    def response(self, acc_gal: Floats, dt_s: float) -> SoilResponse:
        return soil_response(
            np.pad(acc_gal, (0, round(_TAIL_S / dt_s))),
            dt_s,
            self.profile,
            given=self.given.kind,
            depth_m=self.given.depth_m,
            strain_ratio=self.strain_ratio,
        )

    @property
    def description(self) -> str:
        return msg(
            "The {given} was taken to the {wanted} through the profile “{profile}”, by the "
            "equivalent-linear method at {ratio:g} of the peak strain.",
            given=self.given.title,
            wanted=self.wanted.title,
            profile=self.profile.name,
            ratio=self.strain_ratio,
        )

    def cautions(self, responses: Sequence[SoilResponse]) -> list[str]:
        """The lowest cut of any of the responses, and what was assumed of the profile."""
        cuts_hz = [hz for found in responses if (hz := found.cut_hz(self.wanted.depth_m))]
        return [*([cut_words(min(cuts_hz))] if cuts_hz else []), *self.profile.assumed]

    def delivered(
        self, suite: Suite, responses: Sequence[SoilResponse], doubts: Sequence[str]
    ) -> Suite:
        """The suite at `wanted`, from each component's response in turn, if none has failed."""
        names = component_names(suite)
        if failed := [name for name, found in zip(names, responses, strict=True) if found.failure]:
            raise InputError(
                msg(
                    "Nothing is offered for design, since the method fails under {names}.",
                    names=listed(failed, _MOST_NAMES),
                )
            )
        results = (found.motion_gal(*self.wanted) for found in responses)
        rows_gal = [np.array([next(results) for _ in motion.acc_gal]) for motion in suite.motions]
        made = suite.with_samples(rows_gal, self.description, [*doubts, *self.cautions(responses)])
        motions = (
            motion.renamed(msg("{name} ({detail})", name=motion.name, detail=self.wanted.title))
            for motion in made.motions
        )
        station = Station()
        if self.wanted.kind == "within" and self.wanted.depth_m:
            # So that it is never pooled with the ground's motions, or sent up again as 2E.
            station = Station(sensor_depth_m=self.wanted.depth_m, stated_placement="borehole")
        return replace(made, motions=tuple(motions), station=station)


def component_names(suite: Suite) -> list[str]:
    return [m.component_name(row) for m in suite.motions for row in range(len(m.acc_gal))]
