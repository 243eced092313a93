"""Where the quiet start of a record ends."""

import numpy as np
import scipy

from ..processing.series import Floats, arrival_index

LEAST_QUIET_S = 2.0
_MARGIN_S = 0.5
# A start is quiet if its noise is this many times under the peak, and one arrival follows another
# if it is this many times stronger.
_PEAK_OVER_NOISE = 100.0
_ARRIVAL_OVER_NOISE = 4.0


def split_index(power: Floats) -> int:
    """The split into a quiet and a loud part with the least Akaike criterion."""
    before = np.arange(1, power.size)
    after = power.size - before
    energy = np.cumsum(power)
    floor = 1e-14 * power.max() + 1e-300
    criterion = before * np.log(energy[:-1] / before + floor)
    criterion += after * np.log(np.abs(energy[-1] - energy[:-1]) / after + floor)
    return int(criterion.argmin()) + 1


def quiet_samples(acc_gal: Floats, dt_s: float) -> int:
    """How many samples precede the first arrival; 0 where the record has no quiet start."""
    # Without its slow part, so that a shifted zero line is not taken for shaking.
    width = max(round(2 * _MARGIN_S / dt_s), 3)
    fast = acc_gal - scipy.ndimage.uniform_filter1d(acc_gal, width, mode="mirror")
    power, margin = fast**2, round(_MARGIN_S / dt_s)
    least = max(round(LEAST_QUIET_S / dt_s), 8)
    count, found = arrival_index(fast, 0.05), 0
    # The clearest split may be the S wave's arrival, so look again in what lies before it.
    while count > least:
        split = split_index(power[:count])
        noise = power[:split].mean()
        if split < least or power[split:count].mean() <= _ARRIVAL_OVER_NOISE**2 * noise:
            break
        count = found = split - margin
    found = found or count - margin
    is_quiet = found >= least - margin and _PEAK_OVER_NOISE**2 * power[:found].mean() < power.max()
    return found if is_quiet else 0
