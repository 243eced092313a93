"""The equations, choices, limits and sources of the synthetic page."""

from core.model.message import msg
from pages.ui.methods import Method

METHOD = Method(
    (
        msg(
            "The physical spectrum S(ω, t) is 1/2π times the squared modulus of the record's "
            "transform under a Gaussian window exp(−πt²/T²), with T = 3.5 s. Its volume is ∫ x² "
            "dt."
        ),
        msg("Records are averaged after scaling each to unit volume (A) or to unit peak (B)."),
        msg("A wave is x(t) = Σ √(4 S(ω, t) Δω) cos(ωt + φ), with independent, uniform phases."),
    ),
    (
        msg(
            "Records are aligned where 1 % of their energy has arrived. The length keeps each "
            "until 99 % has, up to 300 s."
        ),
        msg(
            "Outside Hoshiya's preset there are enough harmonics that no wave echoes itself, the "
            "band starts at 0.1 Hz, and each wave is tapered and freed of drift."
        ),
        msg(
            "Matching is a smooth filter that leaves the phase alone, and then the least wavelets "
            "that bring each 5 % oscillator's peak to the target. Scaling uses the one factor "
            "with the least misfit in logs."
        ),
        msg(
            "A wave meets the target if 95 of 100 periods are within 10 % and none is under 0.85. "
            "They are not the periods that were matched."
        ),
        msg(
            "A synthetic pair is mixed to have no correlation, or the covariance of one of its "
            "records."
        ),
        msg(
            "An added pulse is Mavroeidis and Papageorgiou's, with log T = −2.9 + 0.5 Mw. It is "
            "the weakest of five sizes that Shahi and Baker's test clearly finds."
        ),
    ),
    (
        msg(
            "The model has no pulse or permanent offset of its own, and its window smears sharp "
            "onsets. Matching can weaken a record's pulse, unless you keep it."
        ),
        msg(
            "A wave needs three cycles of its longest matched period. Periods outside the band "
            "are not controlled."
        ),
        msg(
            "Hoshiya's 21 components lie within 20 km, at M 4.7 to 6.1. Their mean spectra exist "
            "only as figures, so these come from the library."
        ),
    ),
    (
        msg("Hoshiya and Chiba, on near-field artificial waves from a non-stationary model."),
        msg(
            "The spectra of notification 1461 and of the road-bridge specifications (2017) are "
            "taken from secondary sources."
        ),
    ),
)
