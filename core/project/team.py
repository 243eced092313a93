"""A folder of records and tables that every visitor sees: read once, and never written."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..io import archives
from ..io.source import Problem, Source
from ..io.tables import Table
from ..model.record import Record
from .library import Library


@dataclass(frozen=True)
class Contents:
    records: tuple[Record, ...] = ()
    tables: dict[str, Table] = field(default_factory=dict)
    problems: tuple[Problem, ...] = ()


class TeamFolder:
    """Identifiers come from the files' content, so they survive restarts and renames."""

    def __init__(self, folder: Path) -> None:
        self.contents = Contents()
        self._folder = folder
        self._lock = threading.Lock()
        self._known: dict[Path, tuple[int, int]] = {}
        self._held = Library()

    def refresh(self, progress: Callable[[float], object] = lambda _: None) -> None:
        """Read new files. If one has changed or gone, read them all again."""
        with self._lock:
            listing = self._listing()
            if listing == self._known:
                return
            if any(listing.get(path) != stamp for path, stamp in self._known.items()):
                self._known, self._held = {}, Library()
            new = [path for path in listing if path not in self._known]
            try:
                for _ in self._held.load(self._sources(new, progress)):
                    pass
            except BaseException:  # a visitor who leaves the page stops the reading halfway
                self._known, self._held = {}, Library()
                raise
            self._known = listing
            intake = self._held.intake
            intake.problems += [
                Problem(source.name, "it must state its unit and time step, and name its columns")
                for source in intake.unconfirmed
            ]
            intake.unconfirmed.clear()
            records = sorted(
                self._held.uploads.values(), key=lambda one: (one.event.label, one.name, one.id)
            )
            self.contents = Contents(
                tuple(records), dict(self._held.tables), tuple(intake.problems)
            )

    def _listing(self) -> dict[Path, tuple[int, int]]:
        listing = {}
        for path in archives.files_under(self._folder):
            try:
                status = path.stat()
            except OSError:  # removed since it was listed, or a broken link
                continue
            listing[path] = status.st_size, status.st_mtime_ns
        return listing

    def _sources(
        self, paths: list[Path], progress: Callable[[float], object]
    ) -> Iterator[Source | Problem]:
        for index, path in enumerate(paths):
            progress(index / len(paths))
            # Visitors see names within the folder, never where it lies on the server.
            yield from archives.open_path(
                path, path.relative_to(self._folder).as_posix(), chosen=False
            )
