"""A suite of input motions as it is delivered: its records, its checks and its warnings."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from ..digest import identifier
from ..errors import InputError
from ..io import solver, writing
from ..io.formats import exported
from ..model.event import Event
from ..model.message import msg, plural
from ..model.record import Component, Record
from ..processing.arguments import check_choice
from ..processing.series import Floats
from . import misfit
from .design import HoshiyaModel
from .fitting import ScalingTarget, SpectrumTarget
from .misfit import Misfit
from .motion import Check, InputMotion
from .sheet import Translate, sheet_of_checks

LEAST_KEPT = 0.9
SHEET = "checks.html"
_ORIGINS_ON_THE_SHEET = 4


@dataclass(frozen=True, eq=False)
class Suite:
    """Input motions that were brought to one target, with their checks and their files.

    `seed` and `model` are None for real records. `history` and `cautions` hold for all the
    motions. `kept` is the share of each source component's energy that the length kept.
    """

    motions: tuple[InputMotion, ...]
    scaling: ScalingTarget
    seed: int | None
    history: tuple[str, ...]
    kept: Floats
    cautions: tuple[str, ...] = ()
    model: HoshiyaModel | None = field(default=None, compare=False)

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
    def has_one_clock(self) -> bool:
        """Whether all the components fit one table, against one column of times."""
        return len({(motion.dt_s, motion.source.duration_s) for motion in self.motions}) == 1

    @property
    def misfits(self) -> list[Misfit]:
        return [found for motion in self.motions for found in motion.fitted.misfits]

    def rows_gal(self) -> Floats:
        """Every component, of a suite whose motions are all of one length."""
        return np.concatenate([motion.fitted.rows_gal for motion in self.motions])

    def checks(self) -> list[Check]:
        # A synthetic wave has no size of its own, so its factor would mean nothing.
        is_scaled = self.seed is None and not self.is_matched
        return [
            motion.check(row, is_scaled=is_scaled)
            for motion in self.motions
            for row in range(len(motion.labels))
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
        usable = [motion.source.usable_to_s for motion in ([motion] if motion else self.motions)]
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
        if not all(motion.fitted.ends_at_rest for motion in motions):
            found.append(msg("A wave does not end at rest: its velocity or displacement drifts."))
        if isinstance(self.scaling, SpectrumTarget):
            shortest_s = min(motion.source.duration_s for motion in motions)
            found += misfit.length_warnings(shortest_s, self.scaling.band_s[1], self.scaling.target)
            found += _misses([pair for motion in motions for pair in _named_misfits(motion)])
        return found

    def to_csv(self) -> bytes:
        """One table with a column a component, in gal."""
        if not self.has_one_clock:
            raise InputError(msg("These motions differ in length or time step, so take the zip."))
        return exported.suite_csv(self._columns())

    def to_zip(self, layout: str = "csv", unit: str = "gal", translate: Translate = str) -> bytes:
        """The motions' files, and the sheet of checks in the language that `translate` gives.

        `layout` is "csv", "at2", or a solver's "column", "time" or "fixed". Only a solver's takes
        a `unit`: "gal", "m/s2" or "g".
        """
        check_choice("layout", layout, ("csv", "at2", *solver.LAYOUTS))
        check_choice("unit", unit, solver.UNITS)
        sources = [motion.source for motion in self.motions[:_ORIGINS_ON_THE_SHEET]]
        origins = dict.fromkeys(text for source in sources for text in source.history[:1])
        remarks = [*self.notes(), *self.history, *origins]
        about = self.title, self.summary(), self.warnings()
        sheet = sheet_of_checks(*about, self.checks(), self.misfits, remarks, translate)
        files = (file for record in self.records() for file in _files(record, layout, unit))
        return writing.zip_bytes(chain([(SHEET, sheet.encode(errors="replace"))], files))

    def records(self) -> Iterator[Record]:
        """Each motion with all that is known of it, as its files and the library hold it."""
        for motion in self.motions:
            yield self._record(motion.source.name, motion.components(), motion)

    def _columns(self) -> list[Record]:
        """Each component alone, with what is known of the whole suite."""
        return [
            self._record(
                f"{motion.source.name} {label}" if self.is_paired else motion.source.name, [part]
            )
            for motion in self.motions
            for label, part in zip(motion.labels, motion.components(), strict=True)
        ]

    def _record(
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


def _files(record: Record, layout: str, unit: str) -> Iterator[tuple[str, bytes]]:
    if layout == "csv":
        yield f"{record.id}.csv", exported.record_csv(record)
        return
    for slot, part in record.components.items():
        if layout == "at2":
            yield f"{record.id}_{slot}.AT2", exported.component_at2(record, slot)
            continue
        title = f"{record.name}, {record.label(slot)}"
        remarks = (title, *record.history, *record.notes, *record.warnings)
        name = f"{record.id}_{slot}_{unit.replace('/', '-')}_dt{record.dt_s:g}.txt"
        yield name, solver.solver_text(part.acc_gal, record.dt_s, layout, unit, remarks)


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
    worst = misfit.miss_warning(*min(missed, key=lambda miss: miss[1].ratios.min()))
    if len(missed) == 1:
        return [worst]
    return [worst, plural("{count} more misses it.", "{count} more miss it.", len(missed) - 1)]
