"""Read many files in other processes, and get the records that one process would have got.

Neighbouring files go to a worker together as a `FileBatch`, since they mostly belong to one record.
Files that turn out to belong with those of another batch are read together in a second round.
"""

import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import PureWindowsPath
from typing import IO, Any, Generic, TypeAlias, TypeVar

from ..model.record import Record
from . import archives
from .archives import File
from .file_batches import FileBatch, FileGroup, Item, ItemKey, related_sets
from .options import Options
from .source import Problem

T = TypeVar("T")
# Calls `FileBatch.read` on each batch, in any process, and yields the results in order.
Executor: TypeAlias = Callable[[Iterator[FileBatch[T]]], Iterable[list[FileGroup[T]]]]

# A file under this size goes out by its path, and an archive inside another goes still packed.
_ITEM_BYTES = 2 * 10**6
_BATCH_BYTES = 4 * 10**6
_BATCH_ITEMS = 48
# Members of archives that wait for the second round go to disk past this size.
_SPOOLED_BYTES = 32 * 10**6


class Dispatch(Generic[T]):
    """Iterate once for a `FileGroup` for each set of files that belong together.

    `finish` is called on each record in the worker. No record or problem is in two groups.
    """

    def __init__(
        self,
        files: Sequence[File | Problem],
        finish: Callable[[Record], T],
        executor: Executor[T],
        options: Options | None = None,
        *,
        with_tables: bool = False,
    ) -> None:
        self._files, self._executor = files, executor
        self._template = FileBatch({}, finish, options or Options(), with_tables)
        self._sizes = [_size_bytes(file) for file in files]
        self._sent_bytes: dict[ItemKey, int] = {}
        self._read_bytes = 0
        self._budgets: dict[int, archives.Budget] = {}
        self._over_limit: set[int] = set()
        self._piped: dict[int, list[Item]] = {}

    @property
    def share_read(self) -> float:
        """From 0 to 1, roughly."""
        return min(self._read_bytes / max(sum(size or 0 for size in self._sizes), 1), 1.0)

    def __iter__(self) -> Iterator[FileGroup[T]]:
        seen: list[FileGroup[Any]] = []
        group_keys: set[str] = set()
        for file_groups in self._executor(self._first_round()):
            for file_group in file_groups:
                self._read_bytes += sum(self._sent_bytes.pop(key) for key in file_group.item_keys)
                if refusal := self._refusal(file_group):
                    yield refusal
                    continue
                file_group.settled &= group_keys.isdisjoint(file_group.group_keys)
                if file_group.settled:
                    yield file_group
                # Only the records' identifiers are kept, so that memory stays steady.
                ids: dict[str, Any] = dict.fromkeys(file_group.found)
                seen.append(replace(file_group, found=ids, tables=[]))
            group_keys.update(
                *(file_group.group_keys | file_group.describes for file_group in file_groups)
            )
        reported = {
            problem
            for other in seen
            if other.settled
            for problem in (*other.problems, *other.skipped)
        }
        for file_group in chain.from_iterable(self._executor(self._second_round(seen))):
            file_group.problems = [
                problem for problem in file_group.problems if problem not in reported
            ]
            file_group.skipped = [
                problem for problem in file_group.skipped if problem not in reported
            ]
            reported.update(file_group.problems, file_group.skipped)
            yield file_group

    def _first_round(self) -> Iterator[FileBatch[T]]:
        batches = self._cut_into_batches()
        first = list(islice(batches, 2))
        for items in chain(first, batches):
            yield replace(self._template, items=items, complete=len(first) == 1)

    def _cut_into_batches(self) -> Iterator[dict[ItemKey, Item]]:
        items: dict[ItemKey, Item] = {}
        size, last_stem = 0, ""
        for key, item in chain.from_iterable(map(self._items, range(len(self._files)))):
            fullness = max(size / _BATCH_BYTES, len(items) / _BATCH_ITEMS)
            stem = PureWindowsPath(getattr(item, "name", "")).name.partition(".")[0]
            if fullness >= 1 and (stem != last_stem or fullness >= 4):
                yield items
                items, size = {}, 0
            items[key], last_stem = item, stem
            self._sent_bytes[key] = self._size_of(key, item)
            size += self._sent_bytes[key]
        if items:
            yield items

    def _size_of(self, key: ItemKey, item: Item) -> int:
        if isinstance(item, File):
            return self._sizes[key[0]] or 0
        return 0 if isinstance(item, Problem) else len(item.data)

    def _items(self, index: int) -> Iterator[tuple[ItemKey, Item]]:
        file, size = self._files[index], self._sizes[index]
        if isinstance(file, Problem) or (size is not None and size < _ITEM_BYTES):
            yield (index, 0), file
            return
        members: Iterable[Item] = file.unpack_outer(leave_bytes=_ITEM_BYTES)
        if size is None:  # a pipe cannot be read twice
            members = self._piped[index] = self._piped.get(index) or list(members)
        for number, member in enumerate(members):
            if index in self._over_limit:
                return
            yield (index, number), member

    def _refusal(self, file_group: FileGroup[T]) -> FileGroup[T] | None:
        """An empty group, with the problem, if the workers together unpacked over the limit."""
        problems = []
        for (index, _), spent in file_group.unpacked.items():
            try:
                budget = self._budgets.setdefault(index, archives.Budget())
                budget.spend(spent.members, spent.size_bytes)
            except archives.OverLimit as error:
                if index not in self._over_limit and isinstance(file := self._files[index], File):
                    problems.append(Problem(file.name, str(error)))
                self._over_limit.add(index)
        if any(index in self._over_limit for index, _ in file_group.item_keys):
            return FileGroup(file_group.item_keys, problems=problems)
        return None

    def _second_round(self, seen: list[FileGroup[Any]]) -> Iterator[FileBatch[T]]:
        groups = [
            group for group in related_sets(seen) if not all(other.settled for other in group)
        ]
        inventories = [file_group for file_group in seen if file_group.describes]
        needs = []
        for group in groups:
            group_keys = set().union(*(file_group.group_keys for file_group in group))
            describing = [
                other for other in inventories if not group_keys.isdisjoint(other.describes)
            ]
            needs.append(
                set().union(*(file_group.item_keys for file_group in (*group, *describing)))
            )
        with tempfile.SpooledTemporaryFile(_SPOOLED_BYTES) as spool:
            offsets = self._spool(set().union(*needs), spool)
            items: dict[ItemKey, Item] = {}
            known: set[str] = set()
            for group, item_keys in zip(groups, needs, strict=True):
                known.update(*(file_group.found for file_group in group if file_group.settled))
                for key in (key for key in item_keys if key in offsets and key not in items):
                    spool.seek(offsets[key])
                    items[key] = pickle.load(spool)
                size = sum(self._size_of(key, item) for key, item in items.items())
                if size >= _BATCH_BYTES or len(items) >= _BATCH_ITEMS or group is groups[-1]:
                    in_order = dict(sorted(items.items()))
                    yield replace(
                        self._template, items=in_order, complete=True, known=frozenset(known)
                    )
                    items, known = {}, set()

    def _spool(self, item_keys: set[ItemKey], spool: IO[bytes]) -> dict[ItemKey, int]:
        """Unpack these items again into a temporary file, and return their offsets."""
        self._over_limit.clear()
        offsets = {}
        for index, last in dict(sorted(item_keys)).items():
            for key, item in islice(self._items(index), last + 1):
                if key in item_keys:
                    offsets[key] = spool.tell()
                    pickle.dump(item, spool)
        return offsets


def _size_bytes(file: File | Problem) -> int | None:
    """None for a pipe, a device or a problem."""
    if isinstance(file, File):
        with suppress(OSError):
            return file.path.stat().st_size if file.path.is_file() else None
    return None
