"""Files in, records out: recognise each file, parse it, and gather components into records."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from .. import units
from ..digest import digest
from ..errors import InputError
from ..model.record import Record
from ..processing.series import check_step
from . import archives
from .assemble import assemble, fits
from .formats import columns, csmip, esm, exported, jma, knet, peer, seismic, smc
from .layout import Options
from .source import NotARecord, Problem, Source
from .tables import Table, read_table
from .trace import Trace

# Plain columns come last, as what is left when no header is recognised.
FORMATS = (seismic, exported, knet, jma, peer, csmip, smc, esm)
_PAPERWORK = re.compile(
    r"(^|/)(readme|licen[cs]e)[^/]*$|\.(md|json|xml|html?|pdf|png|jpe?g|gif|svg|kml|log|docx?)$",
    re.I,
)
# Components that wait for the rest of their record go to disk past this size.
_WAITING_BYTES = 32 * 10**6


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
) -> Reading:
    """Read files, folders and archives. A file that fails is listed, and the others still load.

    `unit` ("gal", "g", "m/s2", ...) and `dt_s` serve only files that do not state their own.
    """
    intake = Intake(Options(unit, dt_s))
    records = tuple(intake.read(archives.walk(as_paths(paths))))
    return Reading(records, tuple(intake.problems), tuple(intake.skipped))


def as_paths(paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]]) -> list[str]:
    return [
        os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ]


@dataclass
class _Group:
    traces: list[Trace]
    keys: list[str]
    # The record that it was last given out as, and whether it has changed since.
    record_id: str | None = None
    changed: bool = True


@dataclass
class Intake:
    """Reads batch after batch. A record that is not yet whole is completed by a later batch.

    With `interactive`, tables are kept, and files of columns wait in `unconfirmed` for answers.
    """

    options: Options = field(default_factory=Options)
    interactive: bool = False
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    unconfirmed: list[Source] = field(default_factory=list)
    # For a record that replaces an earlier and less complete one: that one's identifier.
    replaces: dict[str, str] = field(default_factory=dict)
    duplicates: int = 0

    def __post_init__(self) -> None:
        check_options(self.options)
        self._waiting: dict[str, list[_Group]] = {}
        self._seen: dict[str, str] = {}
        self._channels: dict[str, list[seismic.Channel]] = {}
        self._surface_heights_m: dict[str, float | None] = {}
        self._waiting_bytes = 0
        self._spool: _Spool | None = None

    def read(
        self, sources: Iterable[Source | Problem], answers: Options | None = None
    ) -> Iterator[Record]:
        """Each record as soon as it is whole, and at the end those that are not."""
        for source in sources:
            if isinstance(source, Problem):
                self.problems.append(source)
                continue
            try:
                traces = self._traces(source, answers)
            except NotARecord as error:
                (self.problems if source.chosen else self.skipped).append(
                    Problem(source.name, str(error))
                )
            except InputError as error:
                self.problems.append(Problem(source.name, str(error)))
            else:
                for trace in traces:
                    yield from self._gather(trace)
        for key in list(self._waiting):
            for group in list(self._waiting[key]):
                if group.changed:
                    yield from self._give_out(key, group)

    def forget(self, record_ids: set[str]) -> None:
        """Let the files of removed records be loaded again."""
        self._seen = {key: owner for key, owner in self._seen.items() if owner not in record_ids}
        for groups in self._waiting.values():
            groups[:] = [group for group in groups if group.record_id not in record_ids]

    def _traces(self, source: Source, answers: Options | None) -> list[Trace]:
        if not source.data.strip():
            raise InputError("the file is empty")
        if seismic.is_station_xml(source):
            self._learn(seismic.read_channels(source))
            return []
        module = next((module for module in FORMATS if module.recognise(source)), None)
        if module is None and not self._is_columns(source):
            return []
        try:
            traces = (
                module.parse(source) if module else columns.parse(source, answers or self.options)
            )
            for trace in traces:
                trace.component()
        except columns.Question:
            if not self.interactive or answers:
                raise
            self.unconfirmed.append(source)
            return []
        except NotARecord:
            raise
        except InputError as error:
            raise InputError(f"read as {(module or columns).NAME}: {error}") from error
        name = source.path.name
        return [
            replace(trace, file=name, fingerprint=source.digest, part=k)
            for k, trace in enumerate(traces)
        ]

    def _is_columns(self, source: Source) -> bool:
        """False for a table, which is kept; anything else that is no record is an error."""
        if _PAPERWORK.search(source.name) and not re.search(
            r"^[-+\d.,;\sEe]{200}", source.head, re.M
        ):
            raise NotARecord("it is not a strong-motion record")
        if source.is_binary:
            raise InputError("it is in no format that Yure reads")
        try:
            is_table = read_table(source, rows_at_most=40).is_recognised
        except InputError:
            is_table = False
        if is_table and not self.interactive:
            raise NotARecord("it is a table, not a record")
        if is_table:
            self.tables.append(read_table(source))
        return not is_table

    def _learn(self, channels: list[seismic.Channel]) -> None:
        for channel in channels:
            self._channels.setdefault(channel.channel_id, []).append(channel)
        described = {channel.channel_id[:-1] for channel in channels}
        for key in described & self._waiting.keys():
            for group in self._waiting[key]:
                group.changed = True

    def _gather(self, trace: Trace) -> Iterator[Record]:
        # A digest of the samples, so that a copy in another encoding adds nothing either.
        content = trace.group, trace.orientation, trace.dt_s, trace.start_time, trace.samples
        key = digest(content)[:24]
        if key in self._seen:
            self.duplicates += 1
            return
        self._seen[key] = ""
        groups = self._waiting.setdefault(trace.group, [])
        group = next((group for group in groups if fits(trace, group.traces)), None)
        if group is None:
            groups.append(group := _Group([], []))
        group.traces.append(self._spooled(trace))
        group.keys.append(key)
        group.changed = True
        ready = [(trace.group, group)]
        if trace.borehole and trace.station.sensor_depth_m == 0:
            self._surface_heights_m[trace.borehole] = trace.height_m
            below = f"{trace.borehole}|borehole"
            ready += [(below, waiting) for waiting in self._waiting.get(below, [])]
        for group_key, candidate in ready:
            if self._is_whole(candidate):
                yield from self._give_out(group_key, candidate)

    def _is_whole(self, group: _Group) -> bool:
        first = group.traces[0]
        return (
            len(group.traces) >= first.siblings
            and (not first.borehole or first.borehole in self._surface_heights_m)
            and all(not one.channel_id or one.channel_id in self._channels for one in group.traces)
        )

    def _give_out(self, key: str, group: _Group) -> Iterator[Record]:
        group.changed = False
        if self._is_whole(group):
            self._waiting[key].remove(group)
            self._waiting_bytes -= sum(
                t.samples.nbytes for t in group.traces if t.samples.flags.owndata
            )
            if not self._waiting[key]:
                del self._waiting[key]
        try:
            record = assemble(self._completed(group.traces))
        except InputError as error:
            self.problems.append(Problem(", ".join(t.file for t in group.traces), str(error)))
            return
        if group.record_id:
            self.replaces[record.id] = group.record_id
        group.record_id = record.id
        self._seen.update(dict.fromkeys(group.keys, record.id))
        yield record

    def _completed(self, traces: list[Trace]) -> list[Trace]:
        """With what other files have told of them: calibration, and a borehole's depth."""
        completed = []
        for trace in traces:
            if channel := seismic.channel_for(trace, self._channels.get(trace.channel_id, [])):
                trace = seismic.described(trace, channel)
            elif not trace.calibrated and (unit := self.options.unit):
                samples = trace.samples * units.gal_per(unit)
                history = (*trace.history, f"Unit given as {unit}")
                trace = replace(trace, samples=samples, calibrated=True, history=history, notes=())
            surface_m = self._surface_heights_m.get(trace.borehole)
            if trace.station.sensor_depth_m is None and None not in (surface_m, trace.height_m):
                depth_m = round(surface_m - trace.height_m, 3)  # type: ignore[operator]
                trace = replace(
                    trace, station=replace(trace.station, sensor_depth_m=max(depth_m, 0.0))
                )
            completed.append(trace)
        # Gal and counts in one record would be worse than counts throughout.
        return completed if len({trace.calibrated for trace in completed}) == 1 else traces

    def _spooled(self, trace: Trace) -> Trace:
        if self.interactive or self._waiting_bytes < _WAITING_BYTES:
            self._waiting_bytes += trace.samples.nbytes
            return replace(trace, samples=np.require(trace.samples, requirements="O"))
        self._spool = self._spool or _Spool()
        return replace(trace, samples=self._spool.keep(trace.samples))


class _Spool:
    """Samples parked in an unnamed temporary file, and mapped from there."""

    _SEGMENT_SAMPLES = 1 << 25

    def __init__(self) -> None:
        self._used = self._SEGMENT_SAMPLES

    def keep(self, samples: np.typing.NDArray[np.float64]) -> np.typing.NDArray[np.float64]:
        if self._used + samples.size > self._SEGMENT_SAMPLES:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115 - lives as long as its mapping
            self._map = np.memmap(self._file, np.float64, "w+", shape=self._SEGMENT_SAMPLES)
            self._used = 0
        start, self._used = self._used, self._used + samples.size
        # Written through the file, so that the pages do not count as this process's memory.
        self._file.seek(8 * start)
        self._file.write(samples.tobytes())
        self._file.flush()
        return np.asarray(self._map[start : self._used])


def check_options(options: Options) -> None:
    if options.unit is not None:
        units.gal_per(options.unit)
    if options.dt_s is not None:
        check_step(options.dt_s)
