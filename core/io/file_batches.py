"""A parcel of files, read in any process, and the families of files that were found in it."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypeVar

from ..model.message import msg
from ..model.record import Record
from . import archives
from .assembler import RecordAssembler
from .options import Options
from .parsing import Parsed, parse_file
from .source import Problem, Source
from .tables import Table

T = TypeVar("T")
# Which of the listed files a piece is of, and which of that file's members.
Place: TypeAlias = tuple[int, int]

_UNANSWERED = msg("it must state its unit and time step, and name its columns")
_FAULT = msg("it is a fault: load it into a project, to give it to an event")


@dataclass(frozen=True)
class File:
    """A file on disk. `name` is what the user knows it as."""

    path: Path
    name: str
    chosen: bool = False


Piece: TypeAlias = File | Source | archives.Packed | Problem


@dataclass(eq=False)
class FileGroup(Generic[T]):
    """Files that must be read together, such as a station's components, and what they gave."""

    places: set[Place] = field(default_factory=set)
    group_keys: set[str] = field(default_factory=set)
    describes: set[str] = field(default_factory=set)
    found: dict[str, T] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    # False if a record is unfinished, so that the rest of it may be in another parcel.
    settled: bool = True
    unpacked: dict[Place, archives.Budget] = field(default_factory=dict)

    def outline(self) -> "FileGroup[None]":
        """Without what takes memory: the records' identifiers stay."""
        found = dict.fromkeys(self.found)
        return FileGroup(
            self.places,
            self.group_keys,
            self.describes,
            found,
            self.problems,
            self.skipped,
            [],
            self.settled,
        )

    def absorb(self, other: "FileGroup[T]") -> None:
        self.places |= other.places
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
    """`finish` makes what is wanted of each record, where its samples are."""

    pieces: dict[Place, Piece]
    finish: Callable[[Record], T]
    options: Options
    with_tables: bool
    # Whether all that belongs with these files is here, so that an unfinished record stays so.
    complete: bool = False
    # Records that an earlier parcel gave.
    known: frozenset[str] = frozenset()

    @property
    def is_in_sight(self) -> bool:
        """False on a machine that does not share the files."""
        return all(one.path.exists() for one in self.pieces.values() if isinstance(one, File))

    def carrying_its_files(self) -> "FileBatch[T]":
        return replace(self, pieces={place: _carried(one) for place, one in self.pieces.items()})

    def read(self) -> list[FileGroup[T]]:
        assembler = RecordAssembler(self.options, self.with_tables)
        file_groups = {place: FileGroup[T]({place}) for place in self.pieces}
        owners: dict[str, FileGroup[T]] = {}
        given_out: dict[str, int] = {}
        at_the_end = False

        def parsed() -> Iterator[Parsed]:
            nonlocal at_the_end
            for place, file_group in file_groups.items():
                for one in self._parsed(place, file_group):
                    owners[one.name] = file_group
                    yield one
                    file_group.problems += _taken(assembler.problems)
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
        found = map(_as_one, tied(list(file_groups.values())))
        return sorted(found, key=lambda one: min(map(given_out.__getitem__, one.found), default=-1))

    def _parsed(self, place: Place, file_group: FileGroup[T]) -> Iterator[Parsed]:
        """Only samples and StationXML go on to the intake. The family takes the rest."""
        for source in _opened(self.pieces[place], place, file_group):
            if isinstance(source, Problem):
                file_group.problems.append(source)
                continue
            for one in self._parse(source):
                file_group.group_keys |= one.group_keys
                file_group.describes |= one.describes
                file_group.problems += [one.problem] if one.problem else []
                file_group.problems += [Problem(one.name, _UNANSWERED)] if one.question else []
                file_group.problems += [Problem(one.name, _FAULT)] if one.fault else []
                file_group.skipped += [one.skipped] if one.skipped else []
                file_group.tables += [] if one.table is None else [one.table]
                if one.traces or one.channels:
                    yield replace(one, problem=None, source=None)

    def _parse(self, source: Source) -> list[Parsed]:
        try:
            return parse_file(source, self.options, interactive=self.with_tables)
        except Exception as error:  # a fault of Yure's own must not cost the other files
            why = msg("Yure failed on it ({cause})", cause=repr(error)[:200])
            return [Parsed(source.name, problem=Problem(source.name, why))]


def tied(file_groups: Sequence[FileGroup[T]]) -> list[list[FileGroup[T]]]:
    """Those together that share a tie, directly or through others, in the order that they came."""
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


def _as_one(group: list[FileGroup[T]]) -> FileGroup[T]:
    for other in group[1:]:
        group[0].absorb(other)
    return group[0]


def _taken(problems: list[Problem]) -> list[Problem]:
    taken, problems[:] = problems[:], []
    return taken


def _opened(piece: Piece, place: Place, file_group: FileGroup[Any]) -> Iterable[Source | Problem]:
    if isinstance(piece, File):
        return archives.open_path(piece.path, piece.name, chosen=piece.chosen)
    if isinstance(piece, archives.Packed):
        return piece.unpack(file_group.unpacked.setdefault(place, archives.Budget()))
    if isinstance(piece, Source):
        return archives.unpack(piece.name, io.BytesIO(piece.data), chosen=piece.chosen)
    return [piece]


def _carried(piece: Piece) -> Piece:
    if isinstance(piece, File):
        with suppress(OSError):  # whoever opens it will say why it cannot be
            return Source(piece.name, piece.path.read_bytes(), piece.chosen)
    return piece
