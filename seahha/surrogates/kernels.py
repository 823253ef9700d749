"""Distances and kernels as single matrix products, which is where a run spends its time."""

import threading

import numpy as np

from seahha.common import Array

_workspace = threading.local()
_BAND = 128
_LEAST_EXPONENT: dict[type, float] = {np.float32: -20.0, np.float64: -100.0}


def scratch(rows: int, columns: int, dtype: type = np.float64) -> Array:
    """A matrix that the next call overwrites. Fresh memory for each large fit would cost a tenth of a run."""
    size = rows * columns
    if getattr(_workspace, "size", -1) < size:
        _workspace.memory = np.empty(2 * size)
        _workspace.size = 2 * size
    return _workspace.memory.view(dtype)[:size].reshape(rows, columns)


class SquaredDistances:
    """factor |z - c|² from any points z to fixed centres c."""

    def __init__(self, centres: Array, factor: float = 1.0, dtype: type = np.float64) -> None:
        self._right: Array = np.empty((centres.shape[1] + 2, len(centres)), dtype)
        self._right[:-2] = -2 * factor * centres.T
        self._right[-2] = factor
        self._right[-1] = factor * np.vecdot(centres, centres)

    def __call__(self, z: Array, out: Array | None = None) -> Array:
        left = np.empty((len(z), z.shape[1] + 2), self._right.dtype)
        left[:, :-2] = z
        left[:, -2] = np.vecdot(z, z)
        left[:, -1] = 1.0
        return np.matmul(left, self._right, out=out)


class GaussianBumps:
    """exp(-gamma |z - c|²) from any points z to fixed centres c."""

    def __init__(self, centres: Array, gamma: float, dtype: type = np.float64) -> None:
        self._exponent = SquaredDistances(centres, -gamma, dtype)
        self._dtype = dtype

    def __call__(self, z: Array) -> Array:
        exponent = self._exponent(z)
        return np.exp(exponent, out=exponent)

    def full_kernel(self, centres: Array) -> Array:
        """The centres' own kernel in scratch memory, stored as doubles. Made in bands that fit the cache."""
        kernel = scratch(len(centres), len(centres))
        for start in range(0, len(centres), _BAND):
            kernel[start : start + _BAND] = self(centres[start : start + _BAND])
        return kernel

    def upper_triangle(self, centres: Array) -> Array:
        """The centres' own kernel in scratch memory, filled in only as far as a Cholesky factorisation reads it."""
        kernel = self._exponent(centres, scratch(len(centres), len(centres), self._dtype))
        for start in range(0, len(centres), _BAND):
            band = kernel[start : start + _BAND, start:]
            # Smaller values would turn into denormal numbers in the factorisation, which then crawls.
            np.exp(np.maximum(band, _LEAST_EXPONENT[self._dtype], out=band), out=band)
        return kernel
