"""The box that a search moves in."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from seahha.common import Array
from seahha.problems.problem import Problem
from seahha.search.record import Point


class Space:
    def __init__(self, problem: Problem) -> None:
        self.integer = np.array([variable.integer for variable in problem.variables])
        self._any_integer = bool(self.integer.any())
        low, high = problem.bounds.T
        self._least = np.where(self.integer, np.ceil(low), low)
        self._most = np.where(self.integer, np.floor(high), high)
        # Half a unit more each side gives the end values of a whole-number variable their fair share.
        self.low, self.high = self._least - 0.5 * self.integer, self._most + 0.5 * self.integer
        self.width = self.high - self.low
        self.dim = problem.dim
        is_grid = bool(np.all(self.integer | (self.width == 0)))
        self.size = math.prod(max(1, int(width)) for width in self.width) if is_grid else math.inf

    def scale(self, shares: Array) -> Array:
        """From the unit cube to the box."""
        return self.low + shares * self.width

    def latin_hypercube(self, count: int, rng: np.random.Generator) -> Array:
        strata = rng.permuted(np.tile(np.arange(count), (self.dim, 1)), axis=1).T
        return self.scale((strata + rng.random((count, self.dim))) / count)

    def mirror(self, x: Array) -> Array:
        """Reflect coordinates off the walls, as often as it takes to bring them inside."""
        outside = (x < self.low) | (x > self.high)
        if not outside.any():
            return x
        folded = np.mod(x - self.low, np.where(self.width > 0, 2 * self.width, 1.0))
        return np.where(outside, np.clip(self.high - np.abs(folded - self.width), self.low, self.high), x)

    def snap(self, x: Array) -> Array:
        """The nearest point that may be evaluated."""
        rounded = np.where(self.integer, np.rint(x), x) if self._any_integer else x
        return np.minimum(np.maximum(rounded, self._least), self._most) + 0.0

    def reach(self, radius: float | str) -> Array:
        """R for each variable."""
        if isinstance(radius, str):
            return self.width * float(radius.removesuffix("%")) / 100
        return np.where(self.width > 0, radius, 0.0)

    def grid(self) -> Iterator[Point]:
        """Every point of a box whose `size` is finite."""
        levels = (np.arange(most - least + 1) + least for least, most in zip(self._least, self._most, strict=True))
        return itertools.product(*(level.tolist() for level in levels))
