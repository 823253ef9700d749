"""A Gaussian cloud that drifts downhill and learns its own size and shape, by the update rules of CMA-ES."""

import math

import numpy as np

from seahha.common import Array
from seahha.search.adaptive.archive import Archive
from seahha.search.adaptive.knobs import K


class Cloud:
    def __init__(self, archive: Archive) -> None:
        self._archive, dim = archive, archive.dim
        self.brood_size = round(K.lam * (4 + 3 * math.log(dim)))
        self._brood: list[int] = []
        weights = math.log((self.brood_size + 1) / 2) - np.log(np.arange(1, self.brood_size // 2 + 1))
        self._weights = weights / weights.sum()
        mass = self._mass = 1 / float(self._weights @ self._weights)
        self._size_rate = (mass + 2) / (dim + mass + 5)
        self._path_rate = (4 + mass / dim) / (dim + 4 + 2 * mass / dim)
        self._rank_one = K.lr * 2 / ((dim + 1.3) ** 2 + mass)
        self._rank_many = min(0.8 - self._rank_one, K.lr * 2 * (mass - 1.75 + 1 / mass) / ((dim + 2) ** 2 + mass))
        self._size_path, self._path = np.zeros(dim), np.zeros(dim)
        self.covariance = self.shape = self.metric = np.eye(dim)
        self.mean, self.size = np.zeros(dim), K.s0
        self.updates = 0

    def place(self, members: list[int]) -> None:
        half = max(1, len(members) // 2)
        weights = math.log(half + 0.5) - np.log(np.arange(1, half + 1))
        self.mean = weights @ self._archive.unit[members[:half]] / weights.sum()

    def learn(self, row: int, best: int):
        self._brood.append(row)
        if len(self._brood) < self.brood_size:
            return None
        if K.inject and best not in self._brood and best > self._brood[0]:
            self._brood.append(best)
        ranked = self._archive.history.ranked(self._brood)
        archive, dim, weights = self._archive, self._archive.dim, self._weights
        steps = (archive.unit[ranked[: len(weights)]] - self.mean) / self.size
        lengths = np.linalg.norm(steps @ self.metric, axis=1)
        steps *= np.minimum(1, (math.sqrt(dim) + 2) / (lengths + 1e-300))[:, None]
        self._brood = []
        self.updates += 1
        drift = weights @ steps
        self.mean = self.mean + self.size * drift

        def follow(path: Array, rate: float, step: Array) -> Array:
            return (1 - rate) * path + math.sqrt(rate * (2 - rate) * self._mass) * step

        self._size_path = follow(self._size_path, self._size_rate, drift @ self.metric)
        self._path = follow(self._path, self._path_rate, drift)
        self.covariance = (
            (1 - self._rank_one - self._rank_many) * self.covariance
            + self._rank_one * np.outer(self._path, self._path)
            + self._rank_many * (steps.T * weights) @ steps
        )
        stride = np.linalg.norm(self._size_path) / math.sqrt(dim - 0.5)
        self.size *= math.exp(min(0.5, self._size_rate / (1 + self._size_rate) * (stride - K.stride)))
        variances, axes = np.linalg.eigh(self.covariance)
        widths = np.sqrt(np.maximum(variances, 1e-12 * variances[-1]))
        self.size = min(max(self.size, 1e-14 / widths[-1]), 0.4 / widths[-1])
        self.shape, self.metric = (axes * widths) @ axes.T, (axes / widths) @ axes.T
        return ranked
