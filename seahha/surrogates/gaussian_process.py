"""Gaussian process regression with a squared-exponential kernel (paper, section 2.2.3)."""

import math

import numpy as np
from scipy.linalg import solve_triangular
from scipy.linalg.lapack import dpotrf, dpotrs

from seahha.common import Array
from seahha.surrogates.model import Fitted, Model
from seahha.surrogates.training import GaussianBumps

LENGTH_SCALES = (0.2, 0.4, 0.8, 1.6, 3.2)  # times the square root of the dimension
NOISES = (1e-8, 1e-5, 1e-3, 3e-2, 0.5)  # as shares of the signal's variance
LIKELIHOOD_ROWS = 60


def _cholesky(kernel: Array, noise: float) -> Array | None:
    """The lower factor of kernel + noise I, which overwrites the kernel. None when rounding leaves it singular."""
    kernel.flat[:: len(kernel) + 1] = 1 + noise
    factor, failed = dpotrf(kernel.T, lower=True, overwrite_a=True, clean=False)
    return None if failed else factor


def negative_log_likelihood(kernel: Array, noise: float, y: Array) -> float:
    """Eq. 9 without its constant, at the signal variance that suits the data best."""
    factor = _cholesky(kernel.copy(), noise)
    if factor is None:
        return math.inf
    variance = float(y @ dpotrs(factor, y, lower=True)[0]) / len(y)
    return 0.5 * len(y) * math.log(max(variance, 1e-300)) + float(np.log(factor.diagonal()).sum())


class GaussianProcess(Model):
    label = "GPR"
    title = "Gaussian process regression"

    def choose_settings(self) -> Fitted:
        # Training rows arrive shuffled, so the first ones are a random subsample.
        distances = self.training.squared_distances[:LIKELIHOOD_ROWS, :LIKELIHOOD_ROWS]
        y = self.training.y[:LIKELIHOOD_ROWS]
        scores = {}
        for share in LENGTH_SCALES:
            length = share * math.sqrt(self.training.dim)
            kernel = np.exp(distances * (-0.5 / length**2))
            for noise in NOISES:
                scores[length, noise] = negative_log_likelihood(kernel, noise, y)
        length, noise = min(scores, key=scores.__getitem__)
        return {"length_scale": length, "noise": noise}

    def fit(self) -> None:
        gamma, noise = 0.5 / self.settings["length_scale"] ** 2, self.settings["noise"]
        while True:
            kernel = self.training.squared_distances * -gamma
            factor = _cholesky(np.exp(kernel, out=kernel), noise)
            if factor is not None:
                break
            noise = 100 * max(noise, NOISES[0])
        self.settings = {**self.settings, "noise": noise}
        self._factor = factor
        self._weights = dpotrs(factor, self.training.y, lower=True)[0]
        self._bumps = GaussianBumps(self.training.x, gamma)

    def predict_standard(self, z: Array) -> Array:
        return self._bumps(z) @ self._weights  # Eq. 10

    def uncertainty(self, x: Array) -> Array:
        explained = solve_triangular(
            self._factor, self._bumps(self.training.standardise(x)).T, lower=True, check_finite=False
        )
        signal = float(self.training.y @ self._weights) / self.training.count
        left = np.maximum(1 - np.einsum("ij,ij->j", explained, explained), 0.0)
        return np.sqrt(max(signal, 0.0) * left) * self.training.y_scale
