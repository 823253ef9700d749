"""Gaussian process regression with a squared-exponential kernel (paper, section 2.2.3)."""

import math
from functools import cached_property

import numpy as np

from seahha.common import Array
from seahha.surrogates.kernels import GaussianBumps, SquaredDistances, scratch
from seahha.surrogates.model import Fitted, Model

LENGTH_SCALES = np.array([0.25, 0.55, 1.2, 2.7])  # times the square root of the dimension
NOISES = np.array([1e-7, 1e-3, 3e-2, 0.5])  # as shares of the signal's variance
LIKELIHOOD_ROWS = 44
# A large fit with this much noise loses nothing in single precision, and takes half the time.
SINGLE_ROWS, SINGLE_NOISE = 150, 1e-3


def negative_log_likelihoods(x: Array, y: Array, lengths: Array, noises: Array) -> Array:
    """Eq. 9 without its constant for each length (row) and noise (column), at the signal variance that suits best."""
    from scipy.linalg.lapack import dpotrf

    count = len(y)
    # With y as a last row, the Cholesky factor's own last row is the whitened y: no solve is needed.
    bordered = scratch(len(lengths) * len(noises), (count + 1) ** 2).reshape(len(lengths), -1, count + 1, count + 1)
    bordered[..., :count, :count] = np.exp(SquaredDistances(x)(x) * (-0.5 / lengths**2)[:, None, None, None])
    bordered[..., :count, count] = y
    diagonals = np.einsum("lnii->lni", bordered)
    diagonals[...] = 1 + noises[:, None]
    diagonals[..., count] = 1e100
    failed = [dpotrf(matrix.T, 1, 0, 1)[1] for row in bordered for matrix in row]  # lower, not cleaned, in place
    whitened = bordered[..., :count, count]
    with np.errstate(all="ignore"):
        variances = np.maximum(np.vecdot(whitened, whitened) / count, 1e-300)
        scores = 0.5 * count * np.log(variances) + np.log(diagonals[..., :count]).sum(axis=-1)
    return np.where(np.reshape(failed, scores.shape), np.inf, scores)


class GaussianProcess(Model):
    label = "GPR"
    title = "Gaussian process regression"

    def choose_settings(self) -> Fitted:
        # Training rows arrive shuffled, so the first ones are a random subsample.
        x, y = self.training.x[:LIKELIHOOD_ROWS], self.training.y[:LIKELIHOOD_ROWS]
        lengths = LENGTH_SCALES * math.sqrt(self.training.dim)
        length, noise = divmod(int(negative_log_likelihoods(x, y, lengths, NOISES).argmin()), len(NOISES))
        return {"length_scale": float(lengths[length]), "noise": float(NOISES[noise])}

    def fit(self) -> None:
        from scipy.linalg.lapack import dpotrf, dpotrs, spotrf, spotrs

        training, noise = self.training, self.settings["noise"]
        self._gamma = 0.5 / self.settings["length_scale"] ** 2
        while True:
            single = training.count >= SINGLE_ROWS and noise >= SINGLE_NOISE
            dtype, factorise, solve = (np.float32, spotrf, spotrs) if single else (np.float64, dpotrf, dpotrs)
            self._bumps = GaussianBumps(training.x, self._gamma, dtype)
            kernel = self._bumps.upper_triangle(training.x)
            np.fill_diagonal(kernel, 1 + noise)
            factor, failed = factorise(kernel.T, lower=True, overwrite_a=True, clean=False)
            if not failed:
                break
            noise = 100 * max(noise, float(NOISES[0]))  # rounding left the kernel singular
        self.settings = {**self.settings, "noise": noise}
        self._weights = solve(factor, training.y, lower=True)[0]

    def predict_standard(self, z: Array) -> Array:
        return (self._bumps(z) @ self._weights).astype(float, copy=False)  # Eq. 10

    @cached_property
    def _factor(self) -> Array:
        """Made again on demand: only pictures need it."""
        from scipy.linalg.lapack import dpotrf

        kernel = GaussianBumps(self.training.x, self._gamma)(self.training.x)
        np.fill_diagonal(kernel, 1 + self.settings["noise"])
        return dpotrf(kernel.T, lower=True, overwrite_a=True)[0]

    def uncertainty(self, x: Array) -> Array:
        from scipy.linalg import solve_triangular

        bumps = GaussianBumps(self.training.x, self._gamma)(self.training.standardise(x))
        explained = solve_triangular(self._factor, bumps.T, lower=True, check_finite=False)
        signal = float(self.training.y @ self._weights) / self.training.count
        left = np.maximum(1 - np.einsum("ij,ij->j", explained, explained), 0.0)
        return np.sqrt(max(signal, 0.0) * left) * self.training.y_scale
