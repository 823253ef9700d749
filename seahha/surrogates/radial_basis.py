"""A cubic radial basis function with a linear tail: cheap, and with no length scale to choose."""

from types import MappingProxyType

import numpy as np

from seahha.common import Array
from seahha.surrogates.kernels import SquaredDistances
from seahha.surrogates.local import LocalModel, tamed
from seahha.surrogates.model import Fitted

SMOOTHING = 1e-6  # keeps repeated rows solvable
TAME = 2.0  # rises above the lowest value count in full up to this many times their median


class RadialBasis(LocalModel):
    key = "rbf"
    for_noise = MappingProxyType({"smoothing": 0.05})
    label = "RBF"
    title = "Cubic radial basis function"

    def choose_settings(self) -> Fitted:
        return {"smoothing": SMOOTHING}

    def fit(self) -> None:
        from scipy.linalg.lapack import dgetrf

        training = self.training
        count, size = training.count, training.count + training.dim + 1
        whitened = self.centre()
        self._distances = SquaredDistances(whitened)
        system = np.zeros((size, size))
        self._fill(system[:count], whitened)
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
        return self._fill(np.empty((len(z), len(self.weights))), (z - self.training.x[0]) @ self.whitening)

    def _fill(self, basis: Array, whitened: Array) -> Array:
        count, squares = self.training.count, self._distances(whitened)
        np.multiply(np.abs(squares, out=squares), np.sqrt(squares), out=basis[:, :count])
        basis[:, count:-1], basis[:, -1] = whitened, 1.0
        return basis

    def solve(self, targets: Array) -> Array:
        from scipy.linalg.lapack import dgetrs

        padded = np.zeros((len(self._factors[0]), *targets.shape[1:]))
        padded[: len(targets)] = targets
        return dgetrs(*self._factors, padded)[0]

    def predict_standard(self, z: Array) -> Array:
        fitted = self.basis(z) @ self.weights
        rises = np.where(fitted > 1, np.exp(np.minimum(fitted - 1, 200)), fitted) * self._limit
        return self.training.y[0] + self._least + rises
