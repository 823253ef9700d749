"""A full quadratic that fits best near its first point, however few points there are."""

import math
from types import MappingProxyType

import numpy as np

from seahha.common import Array
from seahha.surrogates.local import LocalModel
from seahha.surrogates.model import Fitted

RIDGE = 1e-9
# How freely each kind of term is used, against 1 for a cross term: with few points, a plane and a bowl come first.
PLANE, BOWL, SQUARES = 30.0, 10.0, 3.0


class LocalQuadratic(LocalModel):
    """Weighted ridge regression in its kernel form, whose cost does not grow with the number of terms."""

    key = "lq"
    for_noise = MappingProxyType({"ridge": 0.01})
    label = "LQ"
    title = "Local quadratic"

    def choose_settings(self) -> Fitted:
        return {"ridge": RIDGE}

    def fit(self) -> None:
        from scipy.linalg.lapack import dpotrf

        training, quartile = self.training, self.training.count // 4
        self._whitened = self.centre()
        self._simple = self._simple_terms(training.x)
        # A quadratic is expected to miss by more where points lie far away or high up.
        heights, distances = np.abs(training.relative_y), np.vecdot(self._whitened, self._whitened)
        self._doubts = (1 + heights / (np.partition(heights, quartile)[quartile] + 1e-30)) ** 2
        self._doubts *= 1 + distances / (np.partition(distances, quartile)[quartile] + 1e-30)
        kernel, ridge = (self._whitened @ self._whitened.T) ** 2, self.settings["ridge"]
        kernel += self._simple @ self._simple.T
        failed = True
        while failed:
            system = kernel.copy()
            np.einsum("ii->i", system)[:] += ridge * self._doubts
            self._factor, failed = dpotrf(system.T, lower=True, overwrite_a=True, clean=False)
            ridge = 100 * max(ridge, RIDGE)
        self.weights = self.solve(training.relative_y)
        self._kernel = kernel

    def misfit(self) -> float:
        """The weighted residuals, as a share of the weighted spread of the values."""
        y, trust = self.training.relative_y, 1 / self._doubts
        variance = float(trust @ (y - trust @ y / trust.sum()) ** 2)
        return math.sqrt(float(trust @ (y - self._kernel @ self.weights) ** 2) / variance) if variance > 0 else math.inf

    def _simple_terms(self, z: Array) -> Array:
        offsets = z - self.training.x[0]
        whitened = offsets @ self.whitening
        ones, bowl = np.ones((len(z), 1)), np.vecdot(whitened, whitened)[:, None]
        return np.concatenate([PLANE * whitened, SQUARES / z.shape[1] * offsets**2, BOWL * bowl, PLANE * ones], axis=1)

    def basis(self, z: Array) -> Array:
        products = ((z - self.training.x[0]) @ self.whitening) @ self._whitened.T
        products *= products
        products += self._simple_terms(z) @ self._simple.T
        return products

    def solve(self, targets: Array) -> Array:
        from scipy.linalg.lapack import dpotrs

        return dpotrs(self._factor, targets, lower=True)[0]

    def predict_standard(self, z: Array) -> Array:
        return self.training.y[0] + self.basis(z) @ self.weights

    def derivatives(self, weights: Array) -> tuple[Array, Array]:
        """The gradient and Hessian, at the first point and in standard units, of the fit with these weights."""
        dim, whitening = self.training.dim, self.whitening
        simple = weights @ self._simple
        curvature = (self._whitened.T * weights) @ self._whitened
        curvature.flat[:: dim + 1] += BOWL * simple[-2]
        hessian = whitening @ curvature @ whitening.T
        hessian.flat[:: dim + 1] += SQUARES / dim * simple[dim:-2]
        return whitening @ (PLANE * simple[:dim]), 2 * hessian
