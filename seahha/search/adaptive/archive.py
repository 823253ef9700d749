"""The evaluations as the adaptive method sees them: in the unit cube of the variables that can vary."""

import numpy as np

from seahha.common import Array, Rows
from seahha.search.history import History
from seahha.search.record import Step

WINDOW = 1500  # older points are forgotten, so that a step's cost stops growing


class Archive:
    def __init__(self, history: History) -> None:
        self.history, space = history, history.space
        varies = space.width > space.integer
        self.free = np.flatnonzero(varies) if varies.any() else np.arange(1)
        self.dim = len(self.free)
        self._low, self.width = space.low[self.free], np.where(varies, space.width, 1.0)[self.free]
        self.grain = space.integer[self.free] / self.width  # the least change that a variable can make
        self._anchor = space.snap(space.scale(np.full(space.dim, 0.5)))
        self._unit = np.empty((64, self.dim))
        self.start = 0  # the first row since the latest restart
        self.constraint_count = 0

    @property
    def unit(self) -> Array:
        return self._unit[: len(self.history)]

    def add(self, step: Step) -> None:
        if step.index == len(self._unit):
            self._unit = np.vstack([self._unit, self._unit])
        self._unit[step.index] = self.to_unit(self.history.x[step.index])
        self.constraint_count = max(self.constraint_count, len(step.g))

    def to_unit(self, x: Array) -> Array:
        return (x[..., self.free] - self._low) / self.width

    def from_unit(self, unit: Array) -> Array:
        """In the problem's units, neither mirrored nor rounded."""
        if self.dim == len(self._anchor):
            return self._low + unit * self.width
        x = np.tile(self._anchor, (*unit.shape[:-1], 1))
        x[..., self.free] = self._low + unit * self.width
        return x

    def nearest(self, base: int, count: int, metric: Array | None = None, beyond: float = 0.0) -> Rows:
        """The base, then the rows nearest to it. Those within `beyond` say little about a longer move, and come last."""
        first = max(self.start, len(self.history) - WINDOW)
        offsets = self.unit[first:] - (self._unit[base] if isinstance(base, int) else base)
        if metric is not None:
            offsets = offsets @ metric
        distances = np.einsum("ij,ij->i", offsets, offsets)
        if beyond:
            distances = np.where(distances < beyond**2, 1e30 * (beyond**2 - distances), distances)
        rows = distances.argsort()[:count] + first
        if not isinstance(base, int):
            return rows
        return np.concatenate([[base], rows[rows != base][: count - 1]])

    def constraints(self, rows: Rows) -> Array:
        """One column a constraint. The worst value seen stands in for a missing or infinite one."""
        steps, count = self.history.steps, self.constraint_count
        values = np.array([g if len(g := steps[row].g) == count else (np.nan,) * count for row in rows.tolist()])
        known = np.isfinite(values)
        if known.all():
            return values
        worst = np.where(known, np.abs(values), 0.0).max(axis=0)
        worst[worst == 0] = 1.0
        return np.where(known, values, np.where(values < 0, -worst, worst))
