from .attenuation.fit import fit_attenuation
from .attenuation.kawashima import kawashima_1982
from .attenuation.prediction import predict
from .attenuation.ranking import rank_laws
from .coherence.estimate import pair_coherence
from .coherence.study import array_coherence
from .correction import Recipe, correct
from .correction.permanent import permanent_displacement
from .correction.toki import remove_smac_noise
from .correction.zero_line import remove_zero_line_shifts
from .design_spectra import design_spectrum
from .errors import InputError
from .io.assembler import read_records
from .jobs.batch import measure_files
from .measures.direction import directional_ratios
from .measures.pulse import find_pulse
from .measures.table import measure_record
from .measures.yielding import Structure, ductility_spectrum, yielding_response
from .model.making import make_record
from .processing.long_period import long_period_motion
from .processing.spectra import rotated_spectra
from .site.inspection import estimate_shaking
from .site.site_ratios import site_ratio
from .site.soil import soil_response
from .synthesis.making import make_suite
from .synthesis.matching import match_spectrum
from .synthesis.spectrum import physical_spectrum
from .synthesis.waves import synthesize
from .trigger.lines import limit_distance_km
from .trigger.survey import trigger_list

__all__ = [
    "InputError",
    "Recipe",
    "Structure",
    "array_coherence",
    "correct",
    "design_spectrum",
    "directional_ratios",
    "ductility_spectrum",
    "estimate_shaking",
    "find_pulse",
    "fit_attenuation",
    "kawashima_1982",
    "limit_distance_km",
    "long_period_motion",
    "make_record",
    "make_suite",
    "match_spectrum",
    "measure_files",
    "measure_record",
    "pair_coherence",
    "permanent_displacement",
    "physical_spectrum",
    "predict",
    "rank_laws",
    "read_records",
    "remove_smac_noise",
    "remove_zero_line_shifts",
    "rotated_spectra",
    "site_ratio",
    "soil_response",
    "synthesize",
    "trigger_list",
    "yielding_response",
]
