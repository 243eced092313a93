"""Hoshiya's model from end to end: a pool of records, their mean spectrum, and waves from it."""

from dataclasses import dataclass

from ..model.message import SEMICOLON, joined, msg
from ..processing.series import Floats
from .pool import Pool, PoolSummary
from .spectrum import NORMALISATIONS, PAPER_WINDOW_S, Average, Excerpt, PhysicalSpectrum, averaged
from .waves import BAND_HZ, Waves, synthesize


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


@dataclass(frozen=True, eq=False)
class HoshiyaModel:
    """What lies behind a synthetic suite: the records that were usable, and their mean."""

    pool: Pool
    summary: PoolSummary
    design: Design
    average: Average


PAPER_DESIGN = Design(12.0, dt_s=0.04, band_hz=(0.01, 10.0), harmonics=100, at_rest=False)
