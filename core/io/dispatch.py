"""Read many files in other processes, and get the records that one process would have got.

Neighbouring files go out together in a parcel, since they are mostly of one record. Whatever turns
out to belong with files in another parcel is read once more, with them, in a second round.
"""

import os
import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path, PureWindowsPath
from typing import IO, Generic, TypeAlias, TypeVar

from ..model.record import Record
from . import archives
from .file_batches import File, FileBatch, FileGroup, Piece, Place, tied
from .options import Options
from .source import Problem

T = TypeVar("T")
# Reads parcels, anywhere, and gives each one's families in the parcels' order.
Executor: TypeAlias = Callable[[Iterator[FileBatch[T]]], Iterable[list[FileGroup[T]]]]

# A file under this size goes out by its path, and an archive inside another goes still packed.
_PIECE_BYTES = 2 * 10**6
_PARCEL_BYTES = 4 * 10**6
_PARCEL_PIECES = 48
# Members of archives that wait for the second round go to disk past this size.
_PARKED_BYTES = 32 * 10**6


def here(parcels: Iterator[FileBatch[T]]) -> Iterator[list[FileGroup[T]]]:
    return (parcel.read() for parcel in parcels)


def listed(paths: Iterable[str]) -> Iterator[File | Problem]:
    """Every file at or under these paths."""
    for path in map(Path, paths):
        if not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
            yield File(path.absolute(), str(path), chosen=True)
            continue
        for one in archives.entries_under(path):
            yield one if isinstance(one, Problem) else File(one.absolute(), str(one))


class Dispatch(Generic[T]):
    """Iterate once for the families of these files. No record or problem is in two of them."""

    def __init__(
        self,
        files: Sequence[File | Problem],
        finish: Callable[[Record], T],
        executor: Executor[T] = here,
        options: Options | None = None,
        *,
        with_tables: bool = False,
    ) -> None:
        self._files, self._executor = files, executor
        self._blank = FileBatch({}, finish, options or Options(), with_tables)
        self._sizes = [_size_bytes(file) for file in files]
        self._sent_bytes: dict[Place, int] = {}
        self._read_bytes = 0
        self._budgets: dict[int, archives.Budget] = {}
        self._over_limit: set[int] = set()
        self._piped: dict[int, list[Piece]] = {}

    @property
    def share_read(self) -> float:
        """From 0 to 1, roughly."""
        return min(self._read_bytes / max(sum(size or 0 for size in self._sizes), 1), 1.0)

    def __iter__(self) -> Iterator[FileGroup[T]]:
        met: list[FileGroup[None]] = []
        group_keys: set[str] = set()
        for file_groups in self._executor(self._first_round()):
            for file_group in file_groups:
                self._read_bytes += sum(self._sent_bytes.pop(place) for place in file_group.places)
                if refusal := self._refusal(file_group):
                    yield refusal
                    continue
                file_group.settled &= group_keys.isdisjoint(file_group.group_keys)
                if file_group.settled:
                    yield file_group
                met.append(file_group.outline())
            group_keys.update(
                *(file_group.group_keys | file_group.describes for file_group in file_groups)
            )
        said = {problem for one in met if one.settled for problem in (*one.problems, *one.skipped)}
        for file_group in chain.from_iterable(self._executor(self._second_round(met))):
            file_group.problems = [one for one in file_group.problems if one not in said]
            file_group.skipped = [one for one in file_group.skipped if one not in said]
            said.update(file_group.problems, file_group.skipped)
            yield file_group

    def _first_round(self) -> Iterator[FileBatch[T]]:
        parcels = self._in_parcels()
        first = list(islice(parcels, 2))
        for pieces in chain(first, parcels):
            yield replace(self._blank, pieces=pieces, complete=len(first) == 1)

    def _in_parcels(self) -> Iterator[dict[Place, Piece]]:
        pieces: dict[Place, Piece] = {}
        size, last_stem = 0, ""
        for place, piece in chain.from_iterable(map(self._pieces, range(len(self._files)))):
            fullness = max(size / _PARCEL_BYTES, len(pieces) / _PARCEL_PIECES)
            stem = PureWindowsPath(getattr(piece, "name", "")).name.partition(".")[0]
            if fullness >= 1 and (stem != last_stem or fullness >= 4):
                yield pieces
                pieces, size = {}, 0
            pieces[place], last_stem = piece, stem
            self._sent_bytes[place] = self._size_of(place, piece)
            size += self._sent_bytes[place]
        if pieces:
            yield pieces

    def _size_of(self, place: Place, piece: Piece) -> int:
        if isinstance(piece, File | Problem):
            return (self._sizes[place[0]] or 0) if isinstance(piece, File) else 0
        return len(piece.data)

    def _pieces(self, index: int) -> Iterator[tuple[Place, Piece]]:
        file, size = self._files[index], self._sizes[index]
        if isinstance(file, Problem) or (size is not None and size < _PIECE_BYTES):
            yield (index, 0), file
            return
        members: Iterable[Piece] = archives.open_outer(
            file.path,
            file.name,
            chosen=file.chosen,
            budget=archives.Budget(),
            leave_bytes=_PIECE_BYTES,
        )
        if size is None:  # a pipe cannot be read twice
            members = self._piped[index] = self._piped.get(index) or list(members)
        for number, member in enumerate(members):
            if index in self._over_limit:
                return
            yield (index, number), member

    def _refusal(self, file_group: FileGroup[T]) -> FileGroup[T] | None:
        """An archive's limits hold for all that is nested in it, wherever that was unpacked."""
        problems = []
        for (index, _), spent in file_group.unpacked.items():
            try:
                budget = self._budgets.setdefault(index, archives.Budget())
                budget.spend(spent.members, spent.size_bytes)
            except archives.OverLimit as error:
                if index not in self._over_limit and isinstance(file := self._files[index], File):
                    problems.append(Problem(file.name, str(error)))
                self._over_limit.add(index)
        if any(index in self._over_limit for index, _ in file_group.places):
            return FileGroup(file_group.places, problems=problems)
        return None

    def _second_round(self, met: list[FileGroup[None]]) -> Iterator[FileBatch[T]]:
        groups = [group for group in tied(met) if not all(one.settled for one in group)]
        inventories = [file_group for file_group in met if file_group.describes]
        needs = []
        for group in groups:
            group_keys = set().union(*(file_group.group_keys for file_group in group))
            describing = [one for one in inventories if not group_keys.isdisjoint(one.describes)]
            needs.append(set().union(*(file_group.places for file_group in (*group, *describing))))
        with tempfile.SpooledTemporaryFile(_PARKED_BYTES) as park:
            parked = self._park(set().union(*needs), park)
            pieces: dict[Place, Piece] = {}
            known: set[str] = set()
            for group, places in zip(groups, needs, strict=True):
                known.update(*(file_group.found for file_group in group if file_group.settled))
                for place in (place for place in places if place in parked and place not in pieces):
                    park.seek(parked[place])
                    pieces[place] = pickle.load(park)
                size = sum(self._size_of(place, piece) for place, piece in pieces.items())
                if size >= _PARCEL_BYTES or len(pieces) >= _PARCEL_PIECES or group is groups[-1]:
                    in_order = dict(sorted(pieces.items()))
                    yield replace(
                        self._blank, pieces=in_order, complete=True, known=frozenset(known)
                    )
                    pieces, known = {}, set()

    def _park(self, places: set[Place], park: IO[bytes]) -> dict[Place, int]:
        """Go through the archives once more for these pieces, and say where each is put."""
        self._over_limit.clear()
        offsets = {}
        for index, last in dict(sorted(places)).items():
            for place, piece in islice(self._pieces(index), last + 1):
                if place in places:
                    offsets[place] = park.tell()
                    pickle.dump(piece, park)
        return offsets


def _size_bytes(file: File | Problem) -> int | None:
    """None for what is no plain file."""
    if isinstance(file, File):
        with suppress(OSError):
            return file.path.stat().st_size if file.path.is_file() else None
    return None
