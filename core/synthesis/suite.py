"""A suite of input motions as it is delivered: its records, its checks and its files."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby

import numpy as np

from ..digest import identifier
from ..errors import InputError
from ..io import solver, writing
from ..io.formats import exported
from ..measures.yielding import Structure
from ..model.event import Event
from ..model.message import joined, msg, plural
from ..model.record import Component, Record
from ..model.station import Station
from ..processing.arguments import check_choice
from ..processing.series import Floats
from . import findings
from .fitting import Fitted
from .hoshiya import HoshiyaModel
from .misfit import Misfit
from .motion import Check, InputMotion
from .sheet import Translate, sheet_of_checks

SHEET = "checks.html"
_ORIGINS_ON_THE_SHEET = 6


@dataclass(frozen=True, eq=False)
class Suite:
    """Input motions at one time step, with their checks and their files. Suites add up with `+`.

    `history` and `cautions` hold for all the motions.
    With a `structure`, the checks hold its response to each component.
    After `with_samples`, `given` is the suite that went in and `step` what was done to it.
    `station` is where the motions are, which matters once they are within the ground.
    """

    motions: tuple[InputMotion, ...]
    history: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    structure: Structure | None = None
    given: "Suite | None" = None
    step: str = ""
    station: Station = field(default_factory=Station)

    def __post_init__(self) -> None:
        """Repeated names are numbered, since each names a column and a file."""
        seen: Counter[str] = Counter()
        motions = []
        for motion in self.motions:
            seen[motion.name] += 1
            count = seen[motion.name]
            numbered = msg("{name} ({value})", name=motion.name, value=count)
            motions.append(motion.renamed(numbered) if count > 1 else motion)
        object.__setattr__(self, "motions", tuple(motions))

    def __add__(self, other: "Suite") -> "Suite":
        if self.motions[0].dt_s != other.motions[0].dt_s or self.given or other.given:
            raise InputError(msg("only suites from make_suite with one dt_s can be added"))
        history, cautions = self.history + other.history, self.cautions + other.cautions
        structure = self.structure or other.structure
        return Suite(self.motions + other.motions, history, cautions, structure)

    def with_samples(
        self, rows_gal: Sequence[Floats], step: str, warnings: Sequence[str] = ()
    ) -> "Suite":
        """What a further step, such as a soil column, made of these motions.

        `rows_gal` has an array for each motion, and `step` is a sentence on what was done. The
        checks are of the new samples. Notes and warnings on the target and on pulses stay
        those of the input.
        """
        motions = (
            replace(
                motion,
                source=replace(motion.source, pulse=None),
                fitted=Fitted(rows, motion.dt_s, motion.fitted.factors),
            )
            for motion, rows in zip(self.motions, rows_gal, strict=True)
        )
        return replace(
            self, motions=tuple(motions), cautions=tuple(warnings), given=self, step=step
        )

    @property
    def seed(self) -> int | None:
        """The seed that all the motions share, if they do."""
        seeds = {motion.seed for motion in self.motions}
        return seeds.pop() if len(seeds) == 1 else None

    @property
    def slug(self) -> str:
        slug = "input-motions" if self.seed is None else f"suite-seed-{self.seed}"
        return f"{slug}-response" if self.given else slug

    @property
    def title(self) -> str:
        if self.given:
            return msg("Response to: {title}", title=self.given.title)
        if self.seed is None:
            return msg("Input motions")
        return msg("Suite of seed {seed}", seed=self.seed)

    @property
    def has_one_clock(self) -> bool:
        """Whether all the components fit one table, against one column of times."""
        return len({motion.acc_gal.shape[1] for motion in self.motions}) == 1

    @property
    def misfits(self) -> list[Misfit]:
        return [found for motion in self.motions for found in motion.fitted.misfits]

    @property
    def structure_note(self) -> str:
        if not self.structure:
            return ""
        return msg(
            "Ductility and residual are those of a structure: {title}.", title=self.structure.title
        )

    def models(self, motion: InputMotion | None = None) -> list[HoshiyaModel]:
        """Hoshiya's model behind one motion, or each that is behind any."""
        return list(dict.fromkeys(part.model for part in self._chosen(motion) if part.model))

    def kept(self, motion: InputMotion | None = None) -> Floats:
        """The share of each source record's energy that the length kept."""
        sources = [part.source for part in self._chosen(motion)]
        shares = [source.kept for source in sources if source.kind == "record"]
        shares += [share for model in self.models(motion) for share in model.average.kept]
        return np.array(shares)

    def rows_gal(self) -> Floats:
        """Every component, of a suite whose motions are all of one length."""
        return np.concatenate([motion.acc_gal for motion in self.motions])

    def checks(self) -> list[Check]:
        return [
            motion.check(row, self.structure)
            for motion in self.motions
            for row in range(len(motion.labels))
        ]

    def summary(self, motion: InputMotion | None = None) -> str:
        """What the suite is, or the part that holds one motion: a sentence a source and target."""
        if self.given:
            return joined([self.given.summary(self._given_motion(motion)), self.step], " ")
        runs = groupby(self.motions, lambda part: (part.source.kind, part.seed, part.scaling))
        parts = [list(run) for _, run in runs]
        return joined((_sentence(part) for part in parts if motion is None or motion in part), " ")

    def notes(self, motion: InputMotion | None = None) -> list[str]:
        """The band and the misfit, of one motion or of all, and what else a file should say."""
        if self.given:
            return _of_the_input(self.given.notes(self._given_motion(motion)))
        return list(dict.fromkeys(findings.notes(self._chosen(motion), self.kept(motion))))

    def warnings(self, motion: InputMotion | None = None) -> list[str]:
        """All that falls short, in one motion or in the whole suite."""
        if self.given:
            return [*self.cautions, *_of_the_input(self.given.warnings(self._given_motion(motion)))]
        found = findings.warnings(self._chosen(motion), self.kept(motion))
        return list(dict.fromkeys([*self.cautions, *found]))

    def provenance(self, motion: InputMotion | None = None) -> list[str]:
        """The model and the records that one motion, or all, came from."""
        models = (line for model in self.models(motion) for line in model.history)
        return list(dict.fromkeys([*models, *self.history]))

    def _chosen(self, motion: InputMotion | None) -> Sequence[InputMotion]:
        return [motion] if motion else self.motions

    def _given_motion(self, motion: InputMotion | None) -> InputMotion | None:
        return self.given.motions[self.motions.index(motion)] if self.given and motion else None

    def to_csv(self) -> bytes:
        """One table with a column a component, in gal."""
        if not self.has_one_clock:
            raise InputError(msg("These motions differ in length, so take the zip."))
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
        remarks = [*self.notes(), *self.provenance(), *origins]
        remarks += [self.structure_note] if self.structure else []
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
                f"{motion.source.name} {label}" if motion.is_paired else motion.source.name, [part]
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
            station=self.station,
            event=Event(self.title[:]),
            origin="synthetic",
            corrected=True,
            history=(self.summary(motion), *self.provenance(motion), *own),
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


def _of_the_input(sentences: Sequence[str]) -> list[str]:
    return [msg("Of the input: {sentence}", sentence=sentence) for sentence in sentences]


def _sentence(motions: Sequence[InputMotion]) -> str:
    first, count = motions[0], len(motions)
    what = {
        ("record", False): plural(
            "{count} recorded component", "{count} recorded components", count
        ),
        ("record", True): plural("{count} recorded pair", "{count} recorded pairs", count),
        ("synthetic", False): plural("{count} synthetic wave", "{count} synthetic waves", count),
        ("synthetic", True): plural("{count} synthetic pair", "{count} synthetic pairs", count),
        ("random", False): plural("{count} random-phase wave", "{count} random-phase waves", count),
        ("random", True): plural("{count} random-phase pair", "{count} random-phase pairs", count),
    }[first.source.kind, first.is_paired]
    aim = first.scaling.describe()
    if first.seed is None:
        return msg("{what}, {aim}.", what=what, aim=aim)
    if first.source.pulse:
        what = msg("{what} with a pulse", what=what)
    return msg("{what} from seed {seed}, {aim}.", what=what, seed=first.seed, aim=aim)
