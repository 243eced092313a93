"""Near a fault, much of the velocity is slower than the default high-pass lets through."""

from dataclasses import dataclass, replace

import numpy as np

from ..model.record import Record, Slot
from ..processing.series import integrate, peak
from . import corners, permanent
from .apply import correct, trimmed
from .recipe import AUTO_HIGH_PASS_HZ, Recipe

MOST_LOST = 0.1
_CORNERS_HZ = np.array([0.09, 0.08, 0.07, 0.06, 0.05, 0.04, 0.03, 0.02, 0.01])
# Weaker motion is spared the search for its zero line, which is slow.
_LEAST_PGV_CM_S = 10.0


@dataclass(frozen=True)
class LostVelocity:
    """One horizontal's PGV after the high-pass, and with only its zero line's errors removed.

    `better` has the lowest corner that the noise allows, and is None if it allows no lower one.
    """

    slot: Slot
    filtered_cm_s: float
    unfiltered_cm_s: float
    better: Recipe | None


def lost_velocity(record: Record, recipe: Recipe) -> LostVelocity | None:
    """What a high-pass at the default corner takes off the PGV, if that is over a tenth.

    It is None too for a record without quiet ends, whose noise cannot be told from its motion.
    """
    recipe = recipe.resolved(record)
    if recipe.preset != "band-pass" or recipe.high_pass_hz != AUTO_HIGH_PASS_HZ:
        return None
    after, raw = correct(record, recipe), trimmed(record, recipe.start_s, recipe.end_s)
    filtered = {slot: peak(after.series(slot, "vel")) for slot in record.horizontals}
    if max(filtered.values(), default=0) < _LEAST_PGV_CM_S:
        return None
    found = {slot: permanent.of_component(raw, slot, recipe) for slot in filtered}
    if any(np.isnan(estimate.cm) for estimate in found.values()):
        return None
    sound = np.array([estimate.removal.acc_gal for estimate in found.values()])
    unfiltered = dict(zip(found, map(peak, integrate(sound, raw.dt_s)), strict=True))
    losing = [slot for slot in found if filtered[slot] < (1 - MOST_LOST) * unfiltered[slot]]
    if not losing:
        return None
    noise = np.array([raw.series(slot) for slot in found]) - sound
    is_clear = corners.signal_over_noise(sound, noise, raw.dt_s, _CORNERS_HZ) >= corners.LEAST_RATIO
    allowed_hz = _CORNERS_HZ[
        np.logical_and.accumulate(is_clear) & (2 / raw.duration_s <= _CORNERS_HZ)
    ]
    better = replace(recipe, high_pass_hz=allowed_hz[-1]) if allowed_hz.size else None
    slot = max(losing, key=unfiltered.__getitem__)
    return LostVelocity(slot, filtered[slot], unfiltered[slot], better)
