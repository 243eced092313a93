"""The parts of a page's "Method" fold, and the sources that several pages cite."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    equations: tuple[str, ...]
    ours: tuple[str, ...]
    limits: tuple[str, ...]
    sources: tuple[str, ...]

    def sections(self) -> list[tuple[str, tuple[str, ...]]]:
        titles = "Equations", "Our choices", "Range and limits", "Sources"
        return list(
            zip(titles, (self.equations, self.ours, self.limits, self.sources), strict=True)
        )


KAWASHIMA = (
    "Kawashima, Aizawa and Takahashi (received 1982), Effects of composition of two horizontal "
    "components on attenuation of maximum earthquake ground motions and response spectra."
)
