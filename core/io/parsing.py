"""Recognise and parse one file by itself, so that any worker process can do it."""

import re
from dataclasses import dataclass, replace

from .. import limits
from ..errors import InputError
from ..model.fault import Fault
from ..model.message import msg
from ..processing.series import as_series
from . import faults, inventory, shakemap
from .formats import columns, readers
from .options import Options
from .sheets.survey import Question, QuestionKind, has_clock
from .source import NotARecord, Problem, Source
from .tables import Table, read_table, too_many_rows
from .trace import Trace
from .unread import refuse_by_name

_PAPERWORK = re.compile(
    r"^(readme|licen[cs]e)|\.(md|json|xml|html?|pdf|png|jpe?g|gif|svg|kml|log|docx?)$",
    re.I,
)
# A sheet with fewer numbers than this, beside far fuller ones, is a cover or a page of notes.
_SHEET_NUMBERS = 30


@dataclass(frozen=True, eq=False)
class Parsed:
    """One file's outcome. It can be pickled, and `RecordAssembler.read` accepts it."""

    name: str
    traces: tuple[Trace, ...] = ()
    channels: tuple[inventory.Channel, ...] = ()
    table: Table | None = None
    fault: Fault | None = None
    problem: Problem | None = None
    skipped: Problem | None = None
    # Set where the user must say what the numbers mean.
    question: QuestionKind | None = None
    # The file itself, kept only for an interactive assembler.
    source: Source | None = None

    @property
    def group_keys(self) -> set[str]:
        """Two files can belong to one record or borehole only if they share one of these."""
        keys = ((trace.group, trace.borehole, inventory.group_key(trace)) for trace in self.traces)
        return {key for some in keys for key in some if key}

    @property
    def describes(self) -> set[str]:
        """For StationXML, the group keys of the files that it places or calibrates."""
        return {channel.station.code for channel in self.channels}


def parse_file(source: Source, options: Options, *, interactive: bool = False) -> list[Parsed]:
    """Recognise and parse a file. Nothing that is wrong with it raises.

    `options` serve where the file has no answers of its own. With `interactive`, tables are read
    and a file that needs answers is a question; without, those are skipped and a problem.
    The result has one entry, or one for each sheet of a workbook.
    """
    try:
        sheets = _sheets(source)
    except InputError as error:
        return [Parsed(source.name, problem=Problem(source.name, str(error)))]
    return [
        sheet if isinstance(sheet, Parsed) else _outcome(sheet, options, interactive)
        for sheet in sheets
    ]


def _sheets(source: Source) -> list[Source | Parsed]:
    """The file itself; or, where a workbook has several sheets of numbers, each as a file."""
    filled = [sheet for sheet in source.sheets if sheet.text.strip()]
    # Counted in the text, since a sheet may hold its numbers as text.
    figures = [len(re.findall(r"(?:^|\t)[-+]?\d", sheet.text[:10_000], re.M)) for sheet in filled]
    least = min(max(figures, default=0) / 4, _SHEET_NUMBERS)
    found: list[Source | Parsed] = []
    for sheet, count in zip(filled, figures, strict=True):
        name = f"{source.name}/{source.path.stem} {sheet.title}"
        if count < least:
            found.append(
                Parsed(name, skipped=Problem(name, msg("this sheet holds hardly any numbers")))
            )
        elif sum(other >= least for other in figures) == 1 and sheet.text == source.text:
            found.append(source)
        else:
            found.append(replace(source, name=f"{name}.tsv", data=sheet.text.encode()))
    return found or [source]


def _outcome(source: Source, options: Options, interactive: bool) -> Parsed:
    try:
        parsed = _parse(source, source.answers or options, interactive)
    except Question as question:
        if not interactive:
            return Parsed(source.name, problem=Problem(source.name, str(question)))
        parsed = Parsed(source.name, question=question.kind)
    except InputError as error:
        why = Problem(source.name, str(error))
        if isinstance(error, NotARecord) and not source.chosen:
            parsed = Parsed(source.name, skipped=why)
        else:
            parsed = Parsed(source.name, problem=why)
    # A fresh copy leaves the decoded text behind.
    return replace(parsed, source=replace(source)) if interactive else parsed


def _parse(source: Source, options: Options, interactive: bool) -> Parsed:
    if not source.data or source.data.isspace():
        raise InputError(msg("the file is empty"))
    if inventory.is_station_xml(source):
        return Parsed(source.name, channels=tuple(inventory.read_channels(source)))
    reader = next((candidate for candidate in readers() if candidate.recognise(source)), None)
    is_station_list = reader is None and shakemap.recognise(source)
    if reader is None and not (options.kind or is_station_list) and faults.recognise(source):
        if not interactive:
            raise NotARecord(msg("it is a fault: give it with --fault"))
        return Parsed(source.name, fault=faults.read_fault(source))
    if is_station_list or (reader is None and _is_table(source, options)):
        return _as_table(source, interactive)
    try:
        traces = reader.parse(source) if reader else columns.parse(source, options)
        for trace in traces:  # refused now, while the file can still be named
            as_series(trace.samples, msg("the acceleration"))
    except columns.HoldsAmplitudes:
        if not interactive:
            raise
        return _as_table(source, interactive)
    except (NotARecord, Question):
        raise
    except InputError as error:
        name = reader.NAME if reader else columns.NAME
        raise InputError(msg("read as {format}: {cause}", format=name, cause=error)) from error
    file = source.path.name
    return Parsed(
        source.name,
        tuple(
            replace(trace, file=file, fingerprint=source.digest, part=k)
            for k, trace in enumerate(traces)
        ),
    )


def _as_table(source: Source, interactive: bool) -> Parsed:
    """A table that is far too long is refused here, before it is decoded."""
    if not interactive:
        raise NotARecord(msg("it is a table, not a record"))
    rows = 0 if source.is_workbook or shakemap.recognise(source) else source.data.count(b"\n")
    if rows > 1.5 * limits.TABLE_ROWS:
        raise too_many_rows(rows)
    return Parsed(source.name, table=read_table(source))


def _is_table(source: Source, options: Options) -> bool:
    """True for a table, and False for columns of samples. Anything else raises InputError."""
    numbers = re.search(r"^[-+\d.,;\sEe]{200}", source.head, re.M)
    if _PAPERWORK.search(source.path.name) and not numbers:
        raise NotARecord(msg("it is not a strong-motion record"))
    refuse_by_name(source)
    if source.is_binary:
        raise InputError(msg("it is in no format that Yure reads"))
    if options.kind:
        return options.kind == "table"
    try:
        table = read_table(source, rows_at_most=40)
        # A spectrum's periods can look like times; a logger's header can name a position.
        return table.is_recognised and (table.has("period") or not has_clock(source))
    except InputError:
        return False
