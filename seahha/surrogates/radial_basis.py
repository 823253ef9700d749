"""A cubic radial basis function with a linear tail: cheap, and with no length scale to choose."""

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from seahha.common import Array
from seahha.surrogates.kernels import SquaredDistances
from seahha.surrogates.local import LocalModel, tamed
from seahha.surrogates.model import Fitted

SMOOTHING = 1e-6  # keeps repeated rows solvable
TAME = 2.0


class RadialBasis(LocalModel):
    label = "RBF"
    title = "Cubic radial basis function"

    def choose_settings(self) -> Fitted:
        return {"smoothing": SMOOTHING}

    def fit(self) -> None:
        training = self.training
        count, size = training.count, training.count + training.dim + 1
        self._distances = SquaredDistances(self.centre())
        system = np.zeros((size, size))
        system[:count] = self.basis(training.x)
        system[count:, :count] = system[:count, count:].T
        diagonal = np.einsum("ii->i", system)
        diagonal[:count], diagonal[count:] = self.settings["smoothing"], -1e-9
        self._factors = dgetrf(system.T, overwrite_a=True)[:2]

        y = training.relative_y
        self._least = y.min()
        rises = y - self._least
        self._limit = TAME * float(np.partition(rises, count // 2)[count // 2]) or 1.0
        self.weights = self.solve(tamed(rises, self._limit))

    def basis(self, z: Array) -> Array:
        whitened = (z - self.training.x[0]) @ self.whitening
        squares = np.abs(self._distances(whitened))
        squares *= np.sqrt(squares)
        return np.concatenate([squares, whitened, np.ones((len(z), 1))], axis=1)

    def solve(self, targets: Array) -> Array:
        padded = np.zeros((len(self._factors[0]), *targets.shape[1:]))
        padded[: len(targets)] = targets
        return dgetrs(*self._factors, padded)[0]

    def predict_standard(self, z: Array) -> Array:
        fitted = self.basis(z) @ self.weights
        rises = np.where(fitted > 1, np.exp(np.minimum(fitted - 1, 200)), fitted) * self._limit
        return self.training.y[0] + self._least + rises
