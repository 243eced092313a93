"""The equations, choices, limits and sources of the coherence page."""

from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg(
            "Coherence γ is the cross spectrum's modulus over √(G₁₁G₂₂), smoothed by a Parzen "
            "window of 0.4 Hz, over 10 s of S waves or 7.5 s of P waves."
        ),
        msg(
            "Eq. 12: γ = e^(−c₀f) exp(−(f² + c₃²)ξ²/c₁²) + (1 − e^(−c₀f)) exp(−f²ξ²/c₂²), with ξ² "
            "= c₄²ξ_r² + ξ_t² in km. The correlation area is its integral over the plane."
        ),
        msg(
            "η is the mean of γ weighted by the power spectrum, and α₀ the mean of η over 300 m × "
            "300 m. With depth, each is 1 − c · exp(−z/z₀)."
        ),
        msg("Relative displacement has the power spectrum 2 S(f) (1 − γ cos(2πfξ/V))."),
    ),
    (
        msg(
            "The proposed window is where the array as a whole is strongest, and no sensor is "
            "disturbed."
        ),
        msg("Windows have a 5 % taper, and each pair is aligned first where its delay is clear."),
        msg(
            "Nakamura's envelope is fitted to local maxima from 0.5 to 10 Hz. The bias-corrected "
            "fit is ours: all points, in atanh γ less 1/(2(bT − 1)). In a plane narrower than the "
            "array it holds back a decay that would only be extrapolated."
        ),
        msg("A smaller array's α₀ is over its own size. The depth model is weighted by 1/COV²."),
        msg("The demo array is a schematic of Chiba's, with simulated events."),
    ),
    (
        msg("Unrelated records do not give zero, and the envelope reads high."),
        msg(
            "Either fit misses the dips at the site's own frequencies, which drive relative "
            "displacement, so it errs on the unsafe side for buried structures."
        ),
        msg("The model is fitted to 300 m and 10 Hz. An array barely constrains c₁ and c₃."),
    ),
    (
        msg(
            "Nakamura and Yamazaki, Fluctuation scale of ground motion in surface soil layer "
            "based on seismic array records."
        ),
    ),
)
