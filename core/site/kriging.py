"""Ordinary kriging of a law's residuals, with the correlation fitted to them.

A residual is a constant, plus a field whose correlation at h km is exp(−3h/range), plus a nugget
for each place's own ground. Places are rows of x, y and z in km, and residuals are in log₁₀.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from ..processing.series import Floats

LEAST_FITTED = 20
_RANGES_KM = (10, 20, 40, 80, 160, 320)
_NUGGET_SHARES = np.linspace(0.1, 0.95, 18)
# The fit's cost grows as the cube of the count, and its three numbers need no more than this.
_MOST_FITTED = 500
# Stations that agree exactly with the law do not make it exact elsewhere.
_LEAST_SIGMA = 0.01
# A stray station is this many robust sigmas from its neighbours, and at least a factor of two.
_STRAY_SIGMAS, _LEAST_STRAY = 4, 0.3
_PAIRS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Covariance:
    """The defaults serve where there are too few stations to fit it."""

    sigma: float = 0.27
    range_km: float = 160.0
    nugget_share: float = 0.45
    # The prior sigma of the constant. Infinity leaves the constant to the stations.
    constant_sigma: float = 0.15

    @property
    def field_variance(self) -> float:
        return self.sigma**2 * (1 - self.nugget_share)

    def between(self, first_km: Floats, second_km: Floats) -> Floats:
        """The field's covariance, with a row for each of the first places."""
        return self.field_variance * np.exp(cdist(first_km, second_km) * (-3 / self.range_km))


def fit_covariance(places_km: Floats, residuals: Floats) -> Covariance:
    """By restricted maximum likelihood. In a range's eigenvectors, every nugget is diagonal."""
    if residuals.size < LEAST_FITTED:
        return Covariance()
    rows = np.linspace(0, residuals.size - 1, min(residuals.size, _MOST_FITTED)).astype(int)
    apart_km, freedom = cdist(places_km[rows], places_km[rows]), rows.size - 1
    shares, trials = _NUGGET_SHARES[:, None], []
    for range_km in _RANGES_KM:
        eigenvalues, vectors = np.linalg.eigh(np.exp(-3 * apart_km / range_km))
        ones, values = vectors.sum(axis=0), residuals[rows] @ vectors
        weights = 1 / ((1 - shares) * eigenvalues + shares)
        precision = weights @ ones**2
        squares = weights @ values**2 - (weights @ (ones * values)) ** 2 / precision
        variance = np.maximum(squares / freedom, _LEAST_SIGMA**2)
        deviance = freedom * np.log(variance) - np.log(weights).sum(axis=1) + np.log(precision)
        best = deviance.argmin()
        found = Covariance(variance[best] ** 0.5, range_km, _NUGGET_SHARES[best], np.inf)
        trials.append((deviance[best], found))
    return min(trials, key=lambda trial: trial[0])[1]


@dataclass(frozen=True, eq=False)
class Kriging:
    """The stations' residuals, solved once for any number of sites. Make one with `krige`."""

    places_km: Floats
    covariance: Covariance
    constant: float
    constant_variance: float
    # The inverse of the covariance's Cholesky factor, and what it makes of a column of ones and
    # of the residuals less their constant.
    whitening: Floats
    ones: Floats
    departures: Floats

    def at(self, places_km: Floats) -> Floats:
        """Rows of the residual, its sigma, and the share of the field that the stations explain."""
        found, model = np.empty((3, len(places_km))), self.covariance
        step = _PAIRS_AT_ONCE // max(self.ones.size, 1)
        for start in range(0, len(places_km), step):
            links = model.between(places_km[start : start + step], self.places_km)
            links = links @ self.whitening.T
            explained = np.einsum("ij,ij->i", links, links)
            of_constant = (1 - links @ self.ones) ** 2 * self.constant_variance
            found[:, start : start + step] = (
                self.constant + links @ self.departures,
                np.sqrt(model.sigma**2 - explained + of_constant),
                explained / model.field_variance,
            )
        return found

    def leave_one_out(self) -> tuple[Floats, Floats]:
        """Each station's residual less its estimate from the others, and that estimate's sigma."""
        precision = (self.whitening**2).sum(axis=0)
        precision -= (self.ones @ self.whitening) ** 2 * self.constant_variance
        return self.departures @ self.whitening / precision, precision**-0.5

    def strays(self) -> Floats:
        """−1 for a station far below what the others give, 1 for one far above, and otherwise 0.

        The worst is set aside before the next is judged, so that it takes no neighbour with it.
        """
        found = np.zeros(self.ones.size)
        weights, pulls = self.ones @ self.whitening, self.departures @ self.whitening
        inverse = self.whitening.T @ self.whitening
        inverse -= np.outer(weights, weights * self.constant_variance)
        while (rows := np.flatnonzero(found == 0)).size > 0.9 * found.size:
            precision = inverse.diagonal()[rows]
            errors, scores = pulls[rows] / precision, np.abs(pulls[rows]) / np.sqrt(precision)
            robust_sigma = 1.4826 * np.median(scores) if found.size >= LEAST_FITTED else 1
            worst = (scores * (np.abs(errors) > _LEAST_STRAY)).argmax()
            if scores[worst] <= _STRAY_SIGMAS * robust_sigma or abs(errors[worst]) <= _LEAST_STRAY:
                break
            found[rows[worst]], links = np.sign(errors[worst]), inverse[rows[worst]].copy()
            pulls -= links * errors[worst]
            inverse -= np.outer(links, links / precision[worst])
        return found


def krige(places_km: Floats, residuals: Floats, covariance: Covariance) -> Kriging:
    matrix = covariance.between(places_km, places_km)
    np.fill_diagonal(matrix, covariance.sigma**2)
    whitening = linalg.solve_triangular(
        np.linalg.cholesky(matrix), np.eye(residuals.size), lower=True
    )
    ones, values = whitening.sum(axis=1), whitening @ residuals
    variance = 1 / (ones @ ones + covariance.constant_sigma**-2)
    constant = ones @ values * variance
    return Kriging(
        places_km, covariance, constant, variance, whitening, ones, values - constant * ones
    )
