"""Hoshiya's model from end to end: a pool of records, their mean spectrum, and waves from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ..errors import InputError
from ..model.message import SEMICOLON, joined, listed, msg
from ..processing.arguments import check_choice, check_number
from ..processing.series import Floats
from .pool import Pool, PoolSummary, summarise
from .sources import MOST_SAMPLES, SourceMotion, polarised
from .spectrum import NORMALISATIONS, PAPER_WINDOW_S, Average, Excerpt, PhysicalSpectrum, averaged
from .waves import BAND_HZ, Waves, check_size, synthesize

_RECORDS_IN_HISTORY = 60

# Called as `cache(function, *args)`.
Cache: TypeAlias = Callable[..., Any]


@dataclass(frozen=True)
class Design:
    """How waves are made from records. The defaults are ours."""

    duration_s: float
    normalisation: str = "energy"
    window_s: float = PAPER_WINDOW_S
    dt_s: float = 0.01
    band_hz: tuple[float, float] = BAND_HZ
    harmonics: int | None = None
    at_rest: bool = True

    def average(self, pool: Pool) -> Average:
        # Each excerpt is rounded to its own record's time step, so take the shortest.
        steps_s = {record.dt_s for record in pool.records}
        shared_s = min(round(self.duration_s / dt_s) * dt_s for dt_s in steps_s)
        parts = pool.excerpts(self.duration_s)
        return averaged(parts, shared_s, self.window_s, self.normalisation, BAND_HZ[1])

    def spectrum_of(self, rows_gal: Floats) -> PhysicalSpectrum:
        """The mean physical spectrum of waves that were made to this design."""
        parts = (Excerpt(row, self.dt_s) for row in rows_gal)
        duration_s = (rows_gal.shape[1] - 1) * self.dt_s
        return averaged(parts, duration_s, self.window_s, self.normalisation, BAND_HZ[1]).spectrum

    def waves(self, spectrum: PhysicalSpectrum, count: int, seed: int) -> Waves:
        return synthesize(
            spectrum,
            count,
            seed,
            dt_s=self.dt_s,
            band_hz=self.band_hz,
            harmonics=self.harmonics,
            at_rest=self.at_rest,
        )

    def describe(self) -> str:
        low_hz, high_hz = self.band_hz
        parts = (
            msg("Normalisation: {kind}", kind=NORMALISATIONS[self.normalisation]),
            msg("window {length:g} s", length=self.window_s),
            msg("{low:g} to {high:g} Hz", low=low_hz, high=high_hz),
            msg("{count} harmonics", count=self.harmonics) if self.harmonics else "",
            msg("{duration:g} s at {step:g} s", duration=self.duration_s, step=self.dt_s),
            msg("brought to rest") if self.at_rest else msg("not brought to rest"),
        )
        return joined(parts, SEMICOLON)


PAPER_DESIGN = Design(12.0, dt_s=0.04, band_hz=(0.01, 10.0), harmonics=100, at_rest=False)


def design_of(
    preset: str, duration_s: float | None, dt_s: float, window_s: float, normalisation: str
) -> Design:
    """Hoshiya's preset has its own length, step and window."""
    check_choice("preset", preset, ("solver", "paper"))
    check_choice("normalisation", normalisation, NORMALISATIONS)
    check_number("window_s", window_s, 0.1, 20)
    if preset == "paper":
        return replace(PAPER_DESIGN, normalisation=normalisation)
    return Design(duration_s or 0, normalisation, window_s, dt_s)


@dataclass(frozen=True, eq=False)
class HoshiyaModel:
    """What lies behind a synthetic suite: the records that were usable, and their mean."""

    pool: Pool
    summary: PoolSummary
    design: Design
    average: Average

    @classmethod
    def of(cls, pool: Pool, design: Design, cache: Cache) -> "HoshiyaModel":
        """A design whose length is 0 gets the one that keeps the records' shaking."""
        summary = cache(summarise, pool)
        if not summary.usable:
            raise InputError(summary.left_out[0])
        pool = pool.only(summary.usable)
        design = replace(design, duration_s=design.duration_s or summary.duration_s)
        return cls(Pool(pool.records, pool.recipes), summary, design, cache(design.average, pool))

    def sources(
        self, count: int, seed: int, paired: bool, is_polarised: bool, cache: Cache
    ) -> list[SourceMotion]:
        polarisations = self.summary.polarisations[:count] if is_polarised else ()
        if paired and is_polarised and not polarisations:
            raise InputError(
                msg("None of these records has two horizontals to take a polarisation from.")
            )
        settings = count, seed, polarisations if paired else None
        return cache(synthetic_sources, self.design, self.average.spectrum, *settings)

    @cached_property
    def history(self) -> tuple[str, ...]:
        records, most = self.pool.records, _RECORDS_IN_HISTORY
        names: list[str] = [
            msg("{name} ({correction})", name=record.title, correction=recipe.describe(record))
            for record, recipe in zip(records[:most], self.pool.recipes, strict=False)
        ]
        names += [record.name for record in records[most:]]
        return (
            msg("By Hoshiya and Chiba's model, which has no pulse or permanent offset of its own"),
            self.design.describe(),
            msg("Averaged over {records}", records=listed(names, most, SEMICOLON)),
        )


def synthetic_sources(
    design: Design,
    spectrum: PhysicalSpectrum,
    count: int,
    seed: int,
    polarisations: Sequence[tuple[str, Floats]] | None = None,
) -> list[SourceMotion]:
    """Single waves, or with `polarisations` pairs.

    Each polarisation is a record's name and the covariance of its horizontals, and the pairs take
    them in turn. With none listed, the two waves of a pair are unrelated and equally strong.
    """
    size = 1 if polarisations is None else 2
    check_size(count * size, round(design.duration_s / design.dt_s), MOST_SAMPLES)
    waves = design.waves(spectrum, count * size, seed)
    if not waves.peaks_gal.all():
        raise InputError(msg("The records hold no motion in this band."))
    found = []
    for index, rows in enumerate(waves.acc_gal.reshape(count, size, -1)):
        history: tuple[str, ...] = ()
        if polarisations:
            name, covariance = polarisations[index % len(polarisations)]
            rows = polarised(rows, covariance)
            history = (msg("The pair has the polarisation of {name}", name=name),)
        elif size == 2:
            rows, history = polarised(rows, np.eye(2) / 2), (msg("The pair is unrelated"),)
        name = msg("Wave {number:03d}", number=index + 1)
        found.append(SourceMotion(name, rows.copy(), waves.dt_s, history=history, kind="synthetic"))
    return found
