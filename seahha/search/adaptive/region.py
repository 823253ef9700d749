"""The trust region: an ellipsoid round the best point, whose size follows success and whose shape follows curvature."""

import math

import numpy as np

from seahha.common import Array, Rows
from seahha.search.adaptive.archive import Archive
from seahha.search.adaptive.knobs import K
from seahha.search.surrogate_step import true_costs
from seahha.surrogates.local_quadratic import LocalQuadratic
from seahha.surrogates.training import Training

LEAST_RADIUS = 1e-11
MAX_ROWS = 600
MAX_STRETCH = 1e5


class Region:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self.radius = self._widest = 0.2 * math.sqrt(archive.dim)
        self.shape = self.metric = np.eye(archive.dim)  # step = ball @ shape, and ball = step @ metric
        self.centre = -1
        self.terms = math.comb(archive.dim + 2, 2)

    def length(self, step: Array) -> float:
        ball = step @ self.metric
        return math.sqrt(ball @ ball)

    def resize(self, radius: float) -> None:
        self.radius = min(max(radius, LEAST_RADIUS), self._widest)

    def rows(self, best: int) -> Rows:
        """Enough points round the best one to fit a quadratic."""
        return self._archive.nearest(best, min(MAX_ROWS, round(K.qrows * self.terms) + 4), self.metric)

    def to_ball(self, model: LocalQuadratic, weights: Array) -> tuple[Array, Array]:
        """A fit's gradient and Hessian by the unit cube's coordinates."""
        archive = self._archive
        gradient, hessian = model.derivatives(weights)
        scale = archive.width / model.training.x_scale[archive.free]
        if archive.dim < len(gradient):
            gradient, hessian = gradient[archive.free], hessian[np.ix_(archive.free, archive.free)]
        return gradient * scale, hessian * scale * scale[:, None]

    def reshape(self, best: int) -> None:
        """Stretch along the directions in which a quadratic finds the function flat, as far as the quadratic fits."""
        archive, rows = self._archive, self.rows(best)
        history = archive.history
        if len(rows) < 2 * archive.dim + 4 or history.violation[rows].any():
            return
        model = LocalQuadratic(Training(history.x[rows], true_costs(history, rows)))
        y, weights = model.training.relative_y, 1 / model.doubts
        variance = weights @ (y - weights @ y / weights.sum()) ** 2
        if not variance > 0:
            return
        spare = len(rows) - self.terms
        misfit = math.sqrt(weights @ model.residuals**2 / variance * len(rows) / spare) if spare > 3 else K.fitq * 0.8
        rate = K.eta * max(0.0, 1 - misfit / K.fitq)
        if rate > 0:
            curvatures, axes = np.linalg.eigh(self.shape @ self.to_ball(model, model.weights)[1] @ self.shape.T)
            logs = np.log(np.abs(curvatures) + 1e-300)
            stretch = np.exp(-0.5 * rate * np.clip(logs - np.median(logs), -5, 5))
            _, lengths, directions = np.linalg.svd((axes * stretch).T @ self.shape)
        else:
            _, lengths, directions = np.linalg.svd(self.shape)
            lengths **= 0.97
        lengths = np.maximum(lengths, lengths[0] / MAX_STRETCH)
        lengths /= np.exp(np.log(lengths).mean())
        self.shape, self.metric = lengths[:, None] * directions, directions.T / lengths
