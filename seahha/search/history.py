"""The paper's data archive: every evaluation so far, as arrays, and the points still being evaluated."""

import math
from collections.abc import Iterable

import numpy as np

from seahha.common import Array, Rows
from seahha.problems.problem import Problem
from seahha.search.record import Point, Proposal, Step, as_point
from seahha.search.space import Space


class History:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.space = Space(problem)
        self.steps: list[Step] = []
        self.pending: list[Proposal] = []
        self.taken: set[Point] = set()  # evaluated or pending
        self._x = np.empty((64, problem.dim))
        self._ranks = np.empty((64, 2))

    def __len__(self) -> int:
        return len(self.steps)

    @property
    def x(self) -> Array:
        return self._x[: len(self)]

    @property
    def violation(self) -> Array:
        return self._ranks[: len(self), 0]

    @property
    def cost(self) -> Array:
        """The objective with the sign that is minimised; infinite for a failure."""
        return self._ranks[: len(self), 1]

    def add(self, step: Step) -> None:
        if len(self) == len(self._x):
            self._x, self._ranks = np.vstack([self._x, self._x]), np.vstack([self._ranks, self._ranks])
        self._x[len(self)] = step.x
        self._ranks[len(self)] = step.rank(self.problem.sign)
        self.steps.append(step)
        self.taken.add(step.x)

    def ranked(self, rows: Iterable[int] | Rows) -> Rows:
        """These rows, best first; the earlier in the list wins a tie."""
        chosen = np.asarray(rows if isinstance(rows, np.ndarray) else list(rows), dtype=np.intp)
        return chosen[np.lexsort((self.cost[chosen], self.violation[chosen]))]

    def is_new(self, x: Array) -> bool:
        return as_point(self.space.snap(x)) not in self.taken

    def nearest_new(self, x: Array, rng: np.random.Generator) -> Array:
        """A point near x that nobody has asked for, by ever larger random steps."""
        space = self.space
        for share in np.geomspace(1e-4, 1, 40):
            moved = space.snap(space.mirror(x + share * space.width * rng.uniform(-1, 1, space.dim)))
            if self.is_new(moved):
                return moved
        if space.size < math.inf:
            return np.array(next((point for point in space.grid() if point not in self.taken), x))
        return x  # a range so narrow that floating point has no other number in it
