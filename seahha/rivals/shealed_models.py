"""SHEALED's two models: a radial basis network on k-means centres, and Kriging."""

import numpy as np

from seahha.common import Array
from seahha.surrogates.training import Training

MAX_CENTRES = 500  # reached at the paper's budget
KMEANS_ROUNDS = 500
KMEANS_TOLERANCE = 1e-4
RIDGE = 1e-12
NUGGET = 1e-10
LOG_THETA_RANGE = (np.log(1e-6), np.log(20.0))


class BasisNetwork:
    """Its centres are fixed on creation. `fit` may then be called with those rows and further ones after them."""

    def __init__(self, x: Array, width: Array, rng: np.random.Generator) -> None:
        from scipy.spatial.distance import pdist

        self._units = 1 / (width * len(width))  # the Manhattan distance in these units is the method's d
        centres = self._cluster(x, min(MAX_CENTRES, max(1, len(x) // 2)), rng)
        sigma = 2 * float(pdist(centres).mean()) if len(centres) > 1 else 1.0
        self._rate = 0.5 / max(sigma, 1e-100) ** 2
        self._centres = centres * self._units
        self._rows = np.empty((0, len(centres) + 1))
        self._gram = np.zeros((len(centres) + 1,) * 2)
        self.built_on = len(x)

    def fit(self, x: Array, y: Array) -> "BasisNetwork":
        from scipy.linalg.lapack import dposv

        new = self._basis(x[len(self._rows) :])
        new = np.hstack([new, np.ones((len(new), 1))])
        self._rows = np.vstack([self._rows, new])
        self._gram += new.T @ new
        gram = self._gram.copy()
        gram.flat[:: len(gram) + 1] *= 1 + RIDGE
        _, weights, failed = dposv(gram.T, (y - y.mean()) @ self._rows, lower=True, overwrite_a=True)
        self._weights = (np.linalg.lstsq(self._rows, y)[0] if failed else weights)[:-1]
        return self

    def __call__(self, x: Array) -> Array:
        """Predictions up to a constant: they are only ever ranked."""
        return self._basis(x) @ self._weights

    def _basis(self, x: Array) -> Array:
        """exp(-d / 2σ²), shifted and scaled. The fit is the same, but on a wide box the plain values all round to 1."""
        from scipy.spatial.distance import cdist

        distances = cdist(x * self._units, self._centres, "cityblock")
        distances *= -self._rate
        np.expm1(distances, out=distances)
        distances /= min(self._rate, 1.0)
        return distances

    def _cluster(self, x: Array, count: int, rng: np.random.Generator) -> Array:
        from scipy.spatial.distance import cdist

        centres = x[rng.choice(len(x), count, replace=False)]
        for _ in range(KMEANS_ROUNDS):
            nearest = cdist(x * self._units, centres * self._units, "cityblock").argmin(axis=1)
            sums, sizes = np.zeros_like(centres), np.bincount(nearest, minlength=count)[:, None]
            np.add.at(sums, nearest, x)
            previous, centres = centres, np.where(sizes > 0, sums / np.maximum(sizes, 1), centres)
            if ((centres - previous) ** 2).sum() <= KMEANS_TOLERANCE:
                break
        return centres


class Kriging:
    """A constant trend, and a squared-exponential correlation with one scale θ a variable."""

    def __init__(self, x: Array, y: Array, log_theta: Array, effort: int) -> None:
        """Takes up to `effort` likelihood evaluations to improve on `log_theta`."""
        from scipy.optimize import minimize

        self._training = Training(x, y)
        if effort and self._training.y.any():
            limits = [LOG_THETA_RANGE] * len(log_theta)
            options = {"maxfun": effort, "maxls": 5, "ftol": 1e-4}
            log_theta = minimize(self.deviance, log_theta, jac=True, bounds=limits, options=options).x
        self.log_theta = log_theta
        self._stretch = np.exp(log_theta / 2)
        self._points = self._training.x * self._stretch
        self._weights = self._solve(log_theta)[2]

    def __call__(self, x: Array) -> Array:
        """Predictions up to a constant and a positive factor."""
        return _correlation(self._training.standardise(x) * self._stretch, self._points) @ self._weights

    def deviance(self, log_theta: Array) -> tuple[float, Array]:
        """Twice the negative log-likelihood at the best trend and variance, and its gradient."""
        from scipy.linalg.lapack import dpotri

        correlation, factor, weights = self._solve(log_theta)
        z, y = self._training.x, self._training.y
        variance = max(float(y @ weights) / len(y), 1e-300)
        inverse = dpotri(factor, lower=True)[0]
        pull = (inverse + inverse.T - np.outer(weights, weights / variance)) * correlation
        np.fill_diagonal(pull, 0.0)
        gradient = 2 * np.exp(log_theta) * (((pull @ z) * z).sum(axis=0) - pull.sum(axis=1) @ z**2)
        return len(y) * float(np.log(variance)) + 2 * float(np.log(factor.diagonal()).sum()), gradient

    def _solve(self, log_theta: Array) -> tuple[Array, Array, Array]:
        from scipy.linalg.lapack import dpotrf, dpotrs

        z, y = self._training.x * np.exp(log_theta / 2), self._training.y
        correlation = _correlation(z, z)
        nugget, failed = NUGGET, True
        while failed:
            np.fill_diagonal(correlation, 1 + nugget)
            factor, failed = dpotrf(correlation, lower=True)
            nugget *= 100
        of_y, of_ones = dpotrs(factor, np.column_stack([y, np.ones(len(y))]), lower=True)[0].T
        return correlation, factor, of_y - of_ones * (of_y.sum() / of_ones.sum())


def _correlation(a: Array, b: Array) -> Array:
    exponent = 2 * a @ b.T
    exponent -= (b**2).sum(axis=1)
    exponent -= (a**2).sum(axis=1)[:, None]
    return np.exp(exponent, out=exponent)
