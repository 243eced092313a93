"""A suite of input motions as it is delivered: its records, its checks and its warnings."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..digest import identifier
from ..model.event import Event
from ..model.message import msg, plural
from ..model.record import Component, Record
from ..processing.series import Floats
from . import misfit
from .fitting import ScalingTarget, SpectrumTarget
from .misfit import Misfit
from .motion import Check, InputMotion

LEAST_KEPT = 0.9


@dataclass(frozen=True, eq=False)
class Suite:
    """`seed` is None for real records. `history` and `cautions` are those of all the motions.

    `kept` is the share of each source component's energy that the length kept.
    """

    motions: tuple[InputMotion, ...]
    scaling: ScalingTarget
    seed: int | None
    history: tuple[str, ...]
    kept: Floats
    cautions: tuple[str, ...] = ()

    @property
    def slug(self) -> str:
        return "input-motions" if self.seed is None else f"suite-seed-{self.seed}"

    @property
    def title(self) -> str:
        if self.seed is None:
            return msg("Input motions from records")
        return msg("Suite of seed {seed}", seed=self.seed)

    @property
    def is_matched(self) -> bool:
        return isinstance(self.scaling, SpectrumTarget) and self.scaling.matches

    @property
    def is_paired(self) -> bool:
        return len(self.motions[0].labels) == 2

    @property
    def misfits(self) -> list[Misfit]:
        return [found for one in self.motions for found in one.fitted.misfits]

    def rows_gal(self) -> Floats:
        """Every component, of a suite whose motions are all of one length."""
        return np.concatenate([one.fitted.rows_gal for one in self.motions])

    def checks(self) -> list[Check]:
        # A synthetic wave has no size of its own, so its factor would mean nothing.
        is_scaled = self.seed is None and not self.is_matched
        return [
            one.check(row, is_scaled=is_scaled)
            for one in self.motions
            for row in range(len(one.labels))
        ]

    def summary(self) -> str:
        """What the suite is, in one sentence."""
        count, scaling = len(self.motions), self.scaling.describe()
        if self.seed is None:
            what = (
                plural("{count} recorded pair", "{count} recorded pairs", count)
                if self.is_paired
                else plural("{count} recorded component", "{count} recorded components", count)
            )
            return msg("{what}, {aim}.", what=what, aim=scaling)
        what = (
            plural("{count} synthetic pair", "{count} synthetic pairs", count)
            if self.is_paired
            else plural("{count} synthetic wave", "{count} synthetic waves", count)
        )
        return msg("{what} from seed {seed}, {aim}.", what=what, seed=self.seed, aim=scaling)

    def notes(self, motion: InputMotion | None = None) -> list[str]:
        """The band and the misfit, of one motion or of all, and what else a file should say."""
        found: list[str] = [
            msg(
                "The length keeps {mean:.0f} % of the records' energy, and no less than "
                "{least:.0f} % of any.",
                mean=100 * self.kept.mean(),
                least=100 * self.kept.min(),
            )
            if self.kept.min() < 1
            else msg("The length keeps all of the records' energy.")
        ]
        if not isinstance(self.scaling, SpectrumTarget):
            return found
        misfits = motion.fitted.misfits if motion else self.misfits
        usable = [one.source.usable_to_s for one in ([motion] if motion else self.motions)]
        if (usable_s := min(filter(None, usable), default=np.inf)) < self.scaling.band_s[1]:
            found.append(
                msg(
                    "Beyond {period:.3g} s a record was filtered, so its motion there is not the "
                    "ground's own.",
                    period=usable_s,
                )
            )
        return [misfit.statement(misfits), *found, *self.scaling.target.notes]

    def warnings(self, motion: InputMotion | None = None) -> list[str]:
        """All that falls short, in one motion or in the whole suite."""
        motions = [motion] if motion else self.motions
        found = [*self.cautions, *self.scaling.warnings]
        if self.kept.min() < LEAST_KEPT:
            found.append(
                msg(
                    "This length cuts the shaking short: one record keeps only {least:.0f} % of "
                    "its energy.",
                    least=100 * self.kept.min(),
                )
            )
        if not all(one.fitted.ends_at_rest for one in motions):
            found.append(msg("A wave does not end at rest: its velocity or displacement drifts."))
        if isinstance(self.scaling, SpectrumTarget):
            shortest_s = min(one.source.duration_s for one in motions)
            found += misfit.length_warnings(shortest_s, self.scaling.band_s[1], self.scaling.target)
            found += _misses([pair for one in motions for pair in _named_misfits(one)])
        return found

    def records(self) -> Iterator[Record]:
        """Each motion with all that is known of it, as its files and the library hold it."""
        for one in self.motions:
            yield self.record(one.source.name, one.components(), one)

    def columns(self) -> list[Record]:
        """Each component alone, with what is known of the whole suite."""
        return [
            self.record(f"{one.source.name} {label}" if self.is_paired else one.source.name, [part])
            for one in self.motions
            for label, part in zip(one.labels, one.components(), strict=True)
        ]

    def record(
        self, name: str, parts: list[Component], motion: InputMotion | None = None
    ) -> Record:
        own = motion.source.history if motion else ()
        return Record(
            identifier(name, b"".join(part.acc_gal.tobytes() for part in parts)),
            name[:],
            (motion or self.motions[0]).source.dt_s,
            parts[0],
            parts[1] if len(parts) == 2 else None,
            event=Event(self.title[:]),
            origin="synthetic",
            corrected=True,
            history=(self.summary(), *self.history, *own),
            notes=tuple(self.notes(motion)),
            warnings=tuple(self.warnings(motion)),
        )


def _named_misfits(motion: InputMotion) -> list[tuple[str, Misfit]]:
    name, misfits = motion.source.name, motion.fitted.misfits
    if len(misfits) == 1:
        return [(name, misfits[0])]
    return [(motion.component_name(row), found) for row, found in enumerate(misfits)]


def _misses(named: list[tuple[str, Misfit]]) -> list[str]:
    """The worst miss in full, and how many more there are."""
    missed = [(name, found) for name, found in named if not found.passes]
    if not missed:
        return []
    worst = misfit.miss_warning(*min(missed, key=lambda one: one[1].ratios.min()))
    if len(missed) == 1:
        return [worst]
    return [worst, plural("{count} more misses it.", "{count} more miss it.", len(missed) - 1)]
