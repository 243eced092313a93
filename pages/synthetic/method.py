"""The equations, choices, limits and sources of the synthetic page."""

from pages.common.methods import Method

METHOD = Method(
    (
        "The physical spectrum S(ω, t) is 1/2π times the squared modulus of the record's "
        "transform under a Gaussian window exp(−πt²/T²), with T = 3.5 s. Its volume is ∫ x² dt.",
        "Records are averaged after scaling each to unit volume (A) or to unit peak (B).",
        "A wave is x(t) = Σ √(4 S(ω, t) Δω) cos(ωt + φ), with independent, uniform phases.",
    ),
    (
        "Records are aligned where 1 % of their energy has arrived, and judged at 5 % damping.",
        "Outside the paper's preset there are enough harmonics that no wave echoes itself, the "
        "band starts at 0.1 Hz, and each wave is tapered and freed of drift.",
        "Matching is ours: a smooth filter, then short wavelets at each oscillator's peak, from "
        "0.1 to 3 s.",
    ),
    (
        "The model has no directivity pulse and no permanent offset, and its waves are single, "
        "unrelated components. The window smears sharp onsets, which lowers peaks.",
        "The paper's 21 components lie within 20 km, at M 4.7 to 6.1. Its mean spectra exist only "
        "as figures, so these come from the library.",
    ),
    (
        "Hoshiya and Chiba, on near-field artificial waves from a non-stationary model.",
        "Notification 1461's spectrum is taken from secondary sources.",
    ),
)
