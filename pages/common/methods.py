"""What each page's "Method" fold, and its report, says."""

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


_KAWASHIMA = (
    "Kawashima, Aizawa and Takahashi (received 1982), Effects of composition of two horizontal "
    "components on attenuation of maximum earthquake ground motions and response spectra."
)

RECORDS = Method(
    (
        "Larger is the larger of the two recorded horizontals. Composed is the maximum over all "
        "horizontal directions. Ground peaks are peaks of the samples.",
        "JMA intensity I = 2 log a + 0.94, where the filtered vector of all three unfiltered "
        "components exceeds a for 0.3 s in all.",
        "SI = (1/2.4) ∫ Sv dT over 0.1 to 2.5 s at 20 % damping. Arias intensity is π/(2g) ∫ a² "
        "dt.",
        "SA is the absolute acceleration at 5 % damping. Its larger component is the one with the "
        "larger ∫ SA dT over 0.1 to 3 s.",
    ),
    (
        "SI is of the worst horizontal direction. Arias intensity, and the duration from 5 to 95 % "
        "of it, are of the horizontal with more energy.",
        "Automatic correction leaves corrected records alone, and high-passes others at 0.1 Hz.",
    ),
    ("What cannot be known is empty: JMA intensity needs three components, and ratios need two.",),
    (
        "Demo records: PEER (El Centro, Pacoima Dam, Corralitos) and the Southern California "
        "Seismic Network by way of the California Geological Survey (Ridgecrest). The Japanese "
        "catalogue is simulated, and its events are invented.",
    ),
)

CORRECTION = Method(
    (
        "Kawashima: F(f) = F₀(f) · B(f) / H(f). B is a trapezoid that is 1 from 1/3 to 12 Hz, and "
        "H = 1/(1 − r² + 2ihr) with r = f·T₀.",
        "Toki: pen friction adds a Fourier amplitude a/ω. The level a is the least of smoothed "
        "Fourier amplitude times ω at periods under 30 s, and a/ω is subtracted.",
        "Band-pass: remove the offset, taper, pad with zeros, and apply a Butterworth filter each "
        "way.",
    ),
    (
        "The trapezoid ends at 0.1 and 25 Hz. T₀ = 0.14 s and h = 1 are nominal values for the "
        "SMAC-B2, which the paper does not give. The air spring is off unless you set it.",
        "Toki: the mean is removed, the smoothing width is max(0.024 Hz, 0.2 f), the search stops "
        "at 2 Hz, and the phase is kept. Calibration is at 5 % damping, with the JMA pendulum "
        "(6 s, or 5 s vertically, h = 0.552) removed first.",
        "The zero-line method is ours: hinges are fitted to the velocity, with little weight on "
        "the strong shaking, and each must halve the misfit to be kept.",
        "Filtered records keep a short pad at each end, so that they start and end at rest.",
    ),
    (
        "Toki's result is trusted to about 10 s; its displacement still wanders at longer periods.",
        "The 1/3 Hz band removes the periods that Toki recovers: they are alternatives, not a "
        "chain.",
        "Two shifts inside the strong shaking cannot be told from a permanent displacement.",
    ),
    (_KAWASHIMA, "Toki, Sawada and Sugiyama, on correcting the long periods of SMAC records."),
)

DIRECTION = Method(
    (
        "The motion at an angle θ is x = X cos θ + Y sin θ. Composed is the maximum over θ.",
        "r_a, r_v and r_d are composed over larger, and lie between 1 and √2.",
        "r_SA(T) is the composed SA over the SA of the one recorded component with the larger "
        "∫ SA dT over 0.1 to 3 s, so it can exceed √2.",
        "β is SA over the peak acceleration in that direction, and r_β is defined likewise. "
        "The headline means of r_SA and r_β are over 0.1 to 3 s.",
        "RotD50 and RotD100 are the median and maximum of PSA over θ. Their ratio is not r_SA.",
    ),
    (
        "θ steps by 1°, where the paper takes 5°.",
        "Between samples the ground is band-limited. Linear interpolation loses up to 17 % at "
        "short periods, and is there for comparing with published spectra.",
    ),
    (
        "The paper's 103 records were filtered to 1/3 to 12 Hz, which changes the ratios. They "
        "are not available, so its statistics are shown, not reproduced. Its ratios are at 5 %.",
    ),
    (_KAWASHIMA, "Shahi and Baker 2014, for RotD100/RotD50."),
)

ATTENUATION = Method(
    (
        "Kawashima 1982: value = a · 10^(bM) · Δ^c, for JMA magnitude and epicentral distance.",
        "Fits are of that form in logs, with Δ or Δ + 30 km: by least squares, or with a random "
        "event term by maximum likelihood. Intervals are 95 %.",
        "A residual is log₁₀ of observed over predicted. Laws are ranked by its root mean square.",
    ),
    (
        "For the later laws the distance to the fault is taken as hypocentral, and every magnitude "
        "scale as the same number.",
        "Curves are dotted outside M 5 to 8 and 10 to 500 km for Kawashima's laws, and outside "
        "M 5.5 to 8.3 and beyond 300 km for the later ones. SA is interpolated in log-log.",
        "Borehole sensors and synthetic waves are left out of the data.",
    ),
    (
        "The paper's data were filtered to 1/3 to 12 Hz, and have no near records of large events. "
        "It gives no sigma, so its curves have no band.",
    ),
    (
        _KAWASHIMA,
        "Si and Midorikawa 1999, Fukushima and Tanaka 1990 and Kanno et al. 2006: coefficients as "
        "in OpenQuake's hazardlib, and Si and Midorikawa's sigmas as in PySGM.",
        "Joyner and Boore 1981, for the bundled table.",
    ),
)

COHERENCE = Method(
    (
        "Coherence γ is the cross spectrum's modulus over √(G₁₁G₂₂), smoothed by a Parzen window "
        "of 0.4 Hz, over 10 s of S waves or 7.5 s of P waves.",
        "Eq. 12: γ = e^(−c₀f) exp(−(f² + c₃²)ξ²/c₁²) + (1 − e^(−c₀f)) exp(−f²ξ²/c₂²), with "
        "ξ² = c₄²ξ_r² + ξ_t² in km. The correlation area is its integral over the plane.",
        "η is the mean of γ weighted by the power spectrum, and α₀ the mean of η over "
        "300 m × 300 m. With depth, each is 1 − c · exp(−z/z₀).",
        "Relative displacement has the power spectrum 2 S(f) (1 − γ cos(2πfξ/V)).",
    ),
    (
        "Windows have a 5 % taper, and each pair is aligned first where its delay is clear.",
        "The paper's envelope is fitted to local maxima from 0.5 to 10 Hz. The bias-corrected fit "
        "is ours: all points, in atanh γ less 1/(2(bT − 1)). In a plane narrower than the array "
        "it holds back a decay that would only be extrapolated.",
        "A smaller array's α₀ is over its own size. The depth model is weighted by 1/COV².",
        "The demo array is a schematic of Chiba's, with simulated events.",
    ),
    (
        "Unrelated records do not give zero, and the envelope reads high.",
        "Either fit misses the dips at the site's own frequencies, which drive relative "
        "displacement, so it errs on the unsafe side for buried structures.",
        "The model is fitted to 300 m and 10 Hz. An array barely constrains c₁ and c₃.",
    ),
    (
        "Nakamura and Yamazaki, Fluctuation scale of ground motion in surface soil layer based on "
        "seismic array records.",
    ),
)

SYNTHETIC = Method(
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

TRIGGER = Method(
    (
        "log Δ = aM + b is the farthest epicentral distance at which a level was observed.",
        "Regressing each event's farthest station gives the general line. Regressing the farthest "
        "at each magnitude gives the limit line, which the paper adopts.",
        "Eq. 8 and 9 are the 1983 attenuation law solved for Δ: a mean, not a limit.",
    ),
    (
        "Rings are geodesic, on WGS 84. Stations are ranked by the 1983 law's PGA.",
        "A refit groups magnitudes to 0.1. Observed instrumental intensity stands in for the felt "
        "scale of the paper's time.",
    ),
    (
        "The data are 27 events of M 5 to 8, to 60 km deep, with none of M 6.1 to 6.5. PGA is the "
        "larger horizontal as read off SMAC paper. The authors doubt their line for intensity IV.",
        "These are not safe limits for today's instruments. Of the K-NET and KiK-net stations over "
        "80 gal, the ring held all in Kumamoto 2016, but only 51 to 71 % in Osaka 2018, Iburi 2018 "
        "and Yamagata 2019. The 25 gal ring held 91 to 100 % (peaks as compiled by the GEM "
        "Foundation).",
    ),
    (
        "Yoshimi et al., Public Works Research Institute, on estimating where accelerographs "
        "trigger.",
        "Coastlines: Natural Earth. Cities: GeoNames (CC BY 4.0).",
    ),
)
