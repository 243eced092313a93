"""Files in, records out: components are gathered, from one batch or several, into records."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..digest import digest
from ..errors import InputError
from ..model.fault import Fault
from ..model.record import Record
from . import archives, inventory
from .assemble import assemble, fits, instruments
from .options import Options, check_options
from .parsing import Parsed, parse_file
from .sheets.survey import QuestionKind
from .source import Problem, Source
from .spool import Spool
from .tables import Table
from .trace import Trace

# Components that wait for the rest of their record go to disk past this size.
_WAITING_BYTES = 32 * 10**6
# Among the awaited sources, this one stands for KiK-net's surface files. No file has its name.
_HEIGHTS = "//surface heights"


@dataclass(frozen=True)
class Reading:
    """Records, files that failed, and files passed over because they hold something else."""

    records: tuple[Record, ...]
    problems: tuple[Problem, ...]
    skipped: tuple[Problem, ...] = ()


def read_records(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    unit: str | None = None,
    dt_s: float | None = None,
    columns: Sequence[str] | None = None,
    wrapped: bool | None = None,
) -> Reading:
    """Read files, folders and archives. A file that fails is listed, and the others still load.

    The keywords serve only files that do not say these things themselves.

    Parameters
    ----------
    paths
        One path or several.
    unit
        Of the samples: "gal", "g", "m/s2", ...
    dt_s
        The time step.
    columns
        What each column of a plain file is: "time", "ns", "ew", "ud", "h1", "h2", "sensor" (a
        record of its own) or "skip".
    wrapped
        Whether a plain file's numbers are one series that runs along each row.

    Returns
    -------
    The `records`, the `problems` of files that failed, and the files that were `skipped`.
    """
    assembler = RecordAssembler(
        Options(unit, dt_s, None if columns is None else tuple(columns), wrapped)
    )
    records = tuple(assembler.read(archives.walk(as_paths(paths))))
    return Reading(records, tuple(assembler.problems), tuple(assembler.skipped))


def as_paths(paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]]) -> list[str]:
    return [
        os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ]


@dataclass(frozen=True, eq=False)
class _Part:
    trace: Trace
    # A digest of the samples, so that a copy in another encoding adds nothing.
    key: str
    name: str
    source: Source | None


@dataclass(eq=False)
class _Group:
    """The components of one instrument, so far."""

    parts: list[_Part] = field(default_factory=list)
    # The records that it last gave, and whether it has changed since.
    record_ids: list[str] = field(default_factory=list)
    changed: bool = True

    @property
    def traces(self) -> list[Trace]:
        return [part.trace for part in self.parts]


@dataclass
class RecordAssembler:
    """Reads batch after batch. A record that is not yet whole is completed by a later batch.

    With `interactive`, tables and faults are kept, and files wait in `unconfirmed` for answers.
    """

    options: Options = field(default_factory=Options)
    interactive: bool = False
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    # For a record that replaces an earlier and less complete one: that one's identifier.
    replaces: dict[str, str] = field(default_factory=dict)
    # The files behind the record that was yielded last.
    files: tuple[str, ...] = ()
    duplicates: int = 0

    def __post_init__(self) -> None:
        check_options(self.options)
        self._waiting: dict[str, list[_Group]] = {}
        self._seen: dict[str, str] = {}
        self._questions: dict[Source, QuestionKind] = {}
        self._channels: dict[str, list[inventory.Channel]] = {}
        self._inventories: dict[str, Source] = {}
        self._surface_heights_m: dict[str, float | None] = {}
        self._waiting_bytes = 0
        self._spool = Spool()

    def read(
        self, sources: Iterable[Source | Parsed | Problem], answers: Options | None = None
    ) -> Iterator[Record]:
        """Each record as soon as it is whole, and at the end those that are not.

        `answers` are the user's for these very files, and stay with them.
        """
        for source in sources:
            if isinstance(source, Problem):
                self.problems.append(source)
            elif isinstance(source, Parsed):
                yield from self._add_file(source)
            elif source.name == _HEIGHTS:
                self._surface_heights_m |= json.loads(source.data)
            else:
                answered = replace(source, answers=answers) if answers else source
                for parsed in parse_file(answered, self.options, interactive=self.interactive):
                    yield from self._add_file(parsed)
        for key in list(self._waiting):
            for group in list(self._waiting[key]):
                if group.changed:
                    yield from self._emit(key, group)

    def awaited(self) -> list[Source]:
        """The files that a new assembler must read to be in this one's state.

        Reading them gives the incomplete records again, under the same identifiers.
        """
        groups = [group for groups in self._waiting.values() for group in groups]
        parts = [part.source for group in groups for part in group.parts if part.source]
        heights_m = json.dumps(self._surface_heights_m, sort_keys=True).encode()
        heights = [Source(_HEIGHTS, heights_m)] if self._surface_heights_m else []
        files = [*heights, *self._inventories.values(), *parts, *self.unconfirmed]
        return list(dict.fromkeys(files))

    @property
    def unconfirmed(self) -> list[Source]:
        """The files that wait for answers."""
        return list(self._questions)

    def questions(self) -> list[list[Source]]:
        """The files that wait for answers, in groups that one answer may serve."""
        alike: dict[QuestionKind, list[Source]] = {}
        for source, kind in list(self._questions.items()):  # an upload may be adding to them
            alike.setdefault(next(filter(kind.matches, alike), kind), []).append(source)
        return list(alike.values())

    def printed_peak(self, source: Source) -> float:
        """The largest number in a file that waits for its unit; 0 for any other file."""
        return self._questions[source].peak if source in self._questions else 0.0

    def leave_out(self, sources: Iterable[Source]) -> None:
        """Stop waiting for answers about these files."""
        gone = {(source.name, source.data) for source in sources}
        self._questions = {
            source: kind
            for source, kind in self._questions.items()
            if (source.name, source.data) not in gone
        }

    def forget(self, record_ids: set[str]) -> None:
        """Let the files of removed records be loaded again."""
        self._seen = {key: owner for key, owner in self._seen.items() if owner not in record_ids}
        for groups in self._waiting.values():
            groups[:] = [group for group in groups if record_ids.isdisjoint(group.record_ids)]

    def _add_file(self, parsed: Parsed) -> Iterator[Record]:
        if parsed.source and self._questions:
            self.leave_out([parsed.source])
        if parsed.question and parsed.source:
            self._questions[parsed.source] = parsed.question
        if parsed.problem:
            self.problems.append(parsed.problem)
        if parsed.skipped and not (self.interactive and parsed.skipped in self.skipped):
            self.skipped.append(parsed.skipped)
        if parsed.table is not None:
            self.tables.append(parsed.table)
        if parsed.fault:
            self.faults.append(parsed.fault)
        if parsed.channels:
            self._add_channels(parsed)
        for trace in parsed.traces:
            content = trace.group, trace.orientation, trace.dt_s, trace.start_time, trace.samples
            yield from self._add_part(
                _Part(trace, digest(content)[:24], parsed.name, parsed.source)
            )

    def _add_channels(self, described: Parsed) -> None:
        for channel in described.channels:
            self._channels.setdefault(channel.station.code, []).append(channel)
        if described.source:
            self._inventories[described.source.digest] = described.source
        codes = described.describes
        for groups in self._waiting.values():
            for group in groups:
                group.changed |= inventory.group_key(group.parts[0].trace) in codes

    def _add_part(self, part: _Part) -> Iterator[Record]:
        trace = part.trace
        if _is_answered(part):
            self._withdraw(trace)
        elif part.key in self._seen:
            self.duplicates += 1
            return
        self._seen[part.key] = ""
        groups = self._waiting.setdefault(trace.group, [])
        group = next((group for group in groups if fits(trace, group.traces)), None)
        if group is None:
            groups.append(group := _Group())
        group.parts.append(replace(part, trace=self._spooled(trace)))
        group.changed = True
        ready = [(trace.group, group)]
        if trace.borehole and trace.station.sensor_depth_m == 0:
            self._surface_heights_m[trace.borehole] = trace.height_m
            below = f"{trace.borehole}|borehole"
            ready += [(below, waiting) for waiting in self._waiting.get(below, [])]
        for group_key, candidate in ready:
            if self._is_whole(candidate):
                yield from self._emit(group_key, candidate)

    def _withdraw(self, trace: Trace) -> None:
        """Drop a waiting component, because its file has been loaded again with other answers."""
        groups = self._waiting.get(trace.group, [])
        for group in groups:
            group.parts = [
                part
                for part in group.parts
                if (part.trace.fingerprint, part.trace.part) != (trace.fingerprint, trace.part)
            ]
        # A group that this has emptied takes the component back.
        groups.sort(key=lambda group: bool(group.parts))

    def _is_whole(self, group: _Group) -> bool:
        first = group.parts[0].trace
        return (
            len(group.parts) >= first.siblings
            and (not first.borehole or first.borehole in self._surface_heights_m)
            and all(not trace.channel_id or self._channel(trace) for trace in group.traces)
        )

    def _channel(self, trace: Trace) -> inventory.Channel | None:
        return inventory.channel_for(trace, self._channels.get(trace.station.code, []))

    def _emit(self, key: str, group: _Group) -> Iterator[Record]:
        group.changed = False
        if self._is_whole(group):
            self._waiting[key].remove(group)
            self._waiting_bytes -= sum(
                trace.samples.nbytes for trace in group.traces if trace.samples.flags.owndata
            )
            if not self._waiting[key]:
                del self._waiting[key]
        try:
            records = [assemble(traces) for traces in instruments(self._completed(group.traces))]
        except InputError as error:
            files = ", ".join(dict.fromkeys(trace.file for trace in group.traces))
            self.problems.append(Problem(files, str(error)))
            return
        earlier, group.record_ids = group.record_ids, [record.id for record in records]
        self._seen.update(dict.fromkeys((part.key for part in group.parts), records[0].id))
        for record in records:
            if earlier:
                self.replaces[record.id] = earlier.pop(0)
            self.files = tuple(dict.fromkeys(part.name for part in group.parts))
            yield record

    def _completed(self, traces: list[Trace]) -> list[Trace]:
        """The traces with what other files give: calibration, position, and a borehole's depth."""
        channels = self._channels.get(traces[0].station.code, [])
        completed = inventory.completed(traces, channels, self.options.unit)
        return [_below(trace, self._surface_heights_m.get(trace.borehole)) for trace in completed]

    def _spooled(self, trace: Trace) -> Trace:
        if self.interactive or self._waiting_bytes < _WAITING_BYTES:
            self._waiting_bytes += trace.samples.nbytes
            return replace(trace, samples=np.require(trace.samples, requirements="O"))
        return replace(trace, samples=self._spool.keep(trace.samples))


def _is_answered(part: _Part) -> bool:
    return bool(part.trace.read_as_unit and part.source and part.source.answers)


def _below(trace: Trace, surface_m: float | None) -> Trace:
    """A borehole's trace with its depth under a surface of this height."""
    if trace.station.sensor_depth_m is not None or surface_m is None or trace.height_m is None:
        return trace
    depth_m = max(round(surface_m - trace.height_m, 3), 0.0)
    return replace(trace, station=replace(trace.station, sensor_depth_m=depth_m))
