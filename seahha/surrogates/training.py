"""Training data in standard units, shared by the models of one step."""

from functools import cached_property

import numpy as np

from seahha.common import Array


class Training:
    """Inputs and targets with mean 0 and spread 1, so that no model depends on the problem's units."""

    def __init__(self, x: Array, y: Array) -> None:
        self.x_mean = x.mean(axis=0)
        spread = x.std(axis=0)
        # A spread at rounding level means that the input never varied.
        self.x_scale = np.where(spread > 1e-14 * np.abs(self.x_mean), spread, 1.0)
        self.x = (x - self.x_mean) / self.x_scale

        size = float(np.abs(y).max()) or 1.0  # divided out first, as squaring 1e200 overflows
        shrunk = y / size
        mean, deviation = float(shrunk.mean()), float(shrunk.std())
        varies = deviation > 1e-15
        self.y_mean, self.y_scale = mean * size, deviation * size if varies else size
        self.y = (shrunk - mean) / deviation if varies else np.zeros(len(y))
        self.count, self.dim = x.shape

    def standardise(self, x: Array) -> Array:
        return (x - self.x_mean) / self.x_scale

    def restore(self, y: Array) -> Array:
        with np.errstate(over="ignore"):
            return y * self.y_scale + self.y_mean

    @cached_property
    def squared_distances(self) -> Array:
        norms = np.einsum("ij,ij->i", self.x, self.x)[:, None]
        ones = np.ones_like(norms)
        distances = np.hstack([-2 * self.x, norms, ones]) @ np.hstack([self.x, ones, norms]).T
        np.fill_diagonal(distances, 0.0)
        return distances


class GaussianBumps:
    """exp(-gamma |z - c|²) for fixed centres c, as one matrix product: the inner DE calls it thousands of times."""

    def __init__(self, centres: Array, gamma: float) -> None:
        self._gamma = gamma
        self._linear = np.ascontiguousarray(2 * gamma * centres.T)
        self._offset = gamma * np.einsum("ij,ij->i", centres, centres)

    def __call__(self, z: Array) -> Array:
        exponent = z @ self._linear
        exponent -= self._offset
        exponent -= self._gamma * np.einsum("ij,ij->i", z, z)[:, None]
        return np.exp(exponent, out=exponent)
