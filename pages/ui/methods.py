"""The parts of a page's "Method" fold."""

from dataclasses import dataclass

from core.model.message import msg


@dataclass(frozen=True)
class Method:
    equations: tuple[str, ...]
    ours: tuple[str, ...]
    limits: tuple[str, ...]
    sources: tuple[str, ...]

    def sections(self) -> list[tuple[str, tuple[str, ...]]]:
        titles = msg("Equations"), msg("Our choices"), msg("Range and limits"), msg("Sources")
        return list(
            zip(titles, (self.equations, self.ours, self.limits, self.sources), strict=True)
        )
