"""Yure's computations, free of any user interface. Only the names in `__all__` are public."""

from .attenuation.fit import fit_attenuation
from .attenuation.kawashima import kawashima_1982
from .coherence.estimate import pair_coherence
from .correction import Recipe, correct
from .correction.permanent import permanent_displacement
from .correction.toki import remove_smac_noise
from .correction.zero_line import remove_zero_line_shifts
from .design_spectra import design_spectrum
from .errors import InputError
from .io.assembler import read_records
from .jobs.batch import measure_files
from .measures.direction import directional_ratios
from .processing.long_period import long_period_motion
from .processing.spectra import rotated_spectra
from .synthesis.matching import match_spectrum
from .synthesis.spectrum import physical_spectrum
from .synthesis.waves import synthesize
from .trigger.lines import limit_distance_km

__all__ = [
    "InputError",
    "Recipe",
    "correct",
    "design_spectrum",
    "directional_ratios",
    "fit_attenuation",
    "kawashima_1982",
    "limit_distance_km",
    "long_period_motion",
    "match_spectrum",
    "measure_files",
    "pair_coherence",
    "permanent_displacement",
    "physical_spectrum",
    "read_records",
    "remove_smac_noise",
    "remove_zero_line_shifts",
    "rotated_spectra",
    "synthesize",
]
