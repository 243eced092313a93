"""A batch of files that any process can read, and the groups of related files found in it."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeAlias, TypeVar

from ..model.message import msg
from ..model.record import Record
from . import archives
from .archives import File
from .assembler import RecordAssembler
from .options import Options
from .parsing import Parsed, parse_file
from .source import Problem, Source
from .tables import Table

T = TypeVar("T")
# The index of a listed file, and that of the member within it if it is an archive.
ItemKey: TypeAlias = tuple[int, int]

_UNANSWERED = msg("it must state its unit and time step, and name its columns")
_FAULT = msg("it is a fault: load it into a project, to give it to an event")


Item: TypeAlias = File | Source | archives.Packed | Problem


@dataclass(eq=False)
class FileGroup(Generic[T]):
    """Files that must be read together, such as a station's components, and what they gave.

    Files are related if they share one of `group_keys`. `describes` has the keys that a StationXML
    file calibrates. `found` has the result of `finish` for each record, by its identifier.
    """

    item_keys: set[ItemKey] = field(default_factory=set)
    group_keys: set[str] = field(default_factory=set)
    describes: set[str] = field(default_factory=set)
    found: dict[str, T] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    # False if a record is unfinished, so that the rest of it may be in another batch.
    settled: bool = True
    unpacked: dict[ItemKey, archives.Budget] = field(default_factory=dict)

    def absorb(self, other: "FileGroup[T]") -> None:
        self.item_keys |= other.item_keys
        self.group_keys |= other.group_keys
        self.describes |= other.describes
        self.found |= other.found
        self.problems += other.problems
        self.skipped += other.skipped
        self.tables += other.tables
        self.settled &= other.settled
        self.unpacked |= other.unpacked


@dataclass(frozen=True)
class FileBatch(Generic[T]):
    """`finish` is called on each record in the worker, so that samples are not sent back."""

    items: dict[ItemKey, Item]
    finish: Callable[[Record], T]
    options: Options
    with_tables: bool
    # True if no other batch can hold more components, so that partial records are final.
    complete: bool = False
    # Identifiers of records that an earlier batch gave, which are not finished again.
    known: frozenset[str] = frozenset()

    @property
    def files_are_reachable(self) -> bool:
        """False on a machine that does not share the files."""
        return all(item.path.exists() for item in self.items.values() if isinstance(item, File))

    def with_file_contents(self) -> "FileBatch[T]":
        return replace(self, items={key: _with_content(item) for key, item in self.items.items()})

    def read(self) -> list[FileGroup[T]]:
        assembler = RecordAssembler(self.options, self.with_tables)
        file_groups = {key: FileGroup[T]({key}) for key in self.items}
        owners: dict[str, FileGroup[T]] = {}
        given_out: dict[str, int] = {}
        at_the_end = False

        def parsed() -> Iterator[Parsed]:
            nonlocal at_the_end
            for key, file_group in file_groups.items():
                for parsed_file in self._parsed(key, file_group):
                    owners[parsed_file.name] = file_group
                    yield parsed_file
                    file_group.problems += assembler.problems
                    assembler.problems.clear()
            at_the_end = True

        for record in assembler.read(parsed()):
            file_group = owners[assembler.files[0]]
            if at_the_end and not self.complete:
                file_group.settled = False
            elif record.id not in self.known:
                file_group.found[record.id] = self.finish(record)
                given_out[record.id] = len(given_out)
        if assembler.problems:  # unfinished components that make no record, and do not say whose
            for file_group in file_groups.values():
                file_group.settled &= self.complete
            next(iter(file_groups.values())).problems += assembler.problems
        found = map(_merged, related_sets(list(file_groups.values())))
        return sorted(
            found,
            key=lambda file_group: min(map(given_out.__getitem__, file_group.found), default=-1),
        )

    def _parsed(self, key: ItemKey, file_group: FileGroup[T]) -> Iterator[Parsed]:
        """Yield traces and StationXML for the assembler. Put all else into `file_group`."""
        for source in _opened(self.items[key], key, file_group):
            if isinstance(source, Problem):
                file_group.problems.append(source)
                continue
            for parsed in self._parse(source):
                file_group.group_keys |= parsed.group_keys
                file_group.describes |= parsed.describes
                if parsed.question or parsed.fault:
                    why = _UNANSWERED if parsed.question else _FAULT
                    file_group.problems.append(Problem(parsed.name, why))
                file_group.problems += [parsed.problem] if parsed.problem else []
                file_group.skipped += [parsed.skipped] if parsed.skipped else []
                file_group.tables += [] if parsed.table is None else [parsed.table]
                if parsed.traces or parsed.channels:
                    yield replace(parsed, problem=None, source=None)

    def _parse(self, source: Source) -> list[Parsed]:
        try:
            return parse_file(source, self.options, interactive=self.with_tables)
        except Exception as error:  # a fault of Yure's own must not cost the other files
            why = msg("Yure failed on it ({cause})", cause=repr(error)[:200])
            return [Parsed(source.name, problem=Problem(source.name, why))]


def related_sets(file_groups: Sequence[FileGroup[T]]) -> list[list[FileGroup[T]]]:
    """Sets of groups that share a key, directly or through others (union-find), in order."""
    leaders = list(range(len(file_groups)))

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = leaders[leaders[index]]
            index = leaders[index]
        return index

    first_with: dict[str, int] = {}
    for index, file_group in enumerate(file_groups):
        for group_key in file_group.group_keys:
            leaders[leader(index)] = leader(first_with.setdefault(group_key, index))
    groups: dict[int, list[FileGroup[T]]] = {}
    for index, file_group in enumerate(file_groups):
        groups.setdefault(leader(index), []).append(file_group)
    return list(groups.values())


def _merged(group: list[FileGroup[T]]) -> FileGroup[T]:
    for other in group[1:]:
        group[0].absorb(other)
    return group[0]


def _opened(item: Item, key: ItemKey, file_group: FileGroup[Any]) -> Iterable[Source | Problem]:
    if isinstance(item, File):
        return item.unpack()
    if isinstance(item, archives.Packed):
        return item.unpack(file_group.unpacked.setdefault(key, archives.Budget()))
    if isinstance(item, Source):
        return archives.unpack(item.name, io.BytesIO(item.data), chosen=item.chosen)
    return [item]


def _with_content(item: Item) -> Item:
    if isinstance(item, File):
        with suppress(OSError):  # whoever opens it will say why it cannot be
            return Source(item.name, item.path.read_bytes(), item.chosen)
    return item
