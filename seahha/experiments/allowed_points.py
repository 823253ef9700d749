"""The experiments that may be suggested: round numbers, within the constraints, and unlike any already listed."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from seahha.common import Array
from seahha.problems.problem import Problem
from seahha.search.record import Point
from seahha.search.space import Space

SEPARATION = 0.002  # of a range: nearer than this in every variable is the same experiment
POOL = 2_000
LARGEST_LISTED_GRID = 50_000
_SEARCH_ROUNDS = 150


class AllowedPoints:
    def __init__(self, problem: Problem, taken: Sequence[Point], rng: np.random.Generator) -> None:
        self._problem, self._rng = problem, rng
        self._space = space = Space(problem)
        self._taken = np.array(taken, dtype=float).reshape(-1, problem.dim)
        pool = self._feasible_pool()
        # Constraints may leave only a sliver of a range, and then the sliver sets the scale.
        spans = np.minimum(space.width, 2 * np.ptp(pool, axis=0)) if len(pool) > 20 else space.width
        self._width = np.where(spans > 1e-300, spans, 1.0)
        self._same_within = np.where(space.integer, 0.5, SEPARATION * self._width)
        # Nobody sets an oven to 183.274919 degrees: a thousandth of the range is plenty, if the constraints agree.
        for digits in (3, 5, 8, 17):
            self._decimals = [digits - math.floor(math.log10(width)) for width in self._width]
            rounded = self._rounded(pool)
            rounded = rounded[self._violation(rounded) == 0]
            if len(rounded) >= 0.1 * len(pool):
                break
        pool = rounded
        self.any_feasible = len(pool) > 0
        self._pool = self._unlisted(pool)
        self._crowding = np.full(len(self._pool), -np.inf)
        self._crowded_by = max(0, len(taken) - 200)  # the first listed row that crowding does not count yet

    def take(self, x: Array) -> None:
        self._taken = np.vstack([self._taken, x])
        left = np.any(np.abs(self._pool - x) >= self._same_within, axis=1)
        self._pool, self._crowding = self._pool[left], self._crowding[left]

    def most_spread(self) -> Array | None:
        """The point that least repeats any listed value of any variable, which extends a Latin hypercube."""
        if not len(self._pool):
            return None
        for row in self._taken[self._crowded_by :]:
            gaps = np.abs(self._pool - row) / self._width
            # The maximum-projection criterion, softened so that whole numbers may repeat.
            self._crowding = np.logaddexp(self._crowding, -2 * np.log(gaps + 0.05).sum(axis=1))
        self._crowded_by = len(self._taken)
        return self._pool[self._crowding.argmin()]

    def nearest(self, x: Array) -> Array | None:
        """x itself, rounded, where that is allowed; else the nearest allowed point that can be found."""
        for candidates in (x[None], None):
            allowed = self._rounded(self._around(x) if candidates is None else candidates)
            allowed = self._unlisted(allowed[self._violation(allowed) == 0])
            if len(allowed):
                return allowed[self._distances(allowed, x).argmin()]
        return None

    def _around(self, x: Array) -> Array:
        """Points on the way from x to allowed ones, and a cloud close by."""
        anchors = self._pool[np.argsort(self._distances(self._pool, x))[:40]]
        shares = np.concatenate([np.geomspace(0.002, 0.1, 15), np.linspace(0.125, 1, 36)])
        paths = x + shares[:, None, None] * (anchors - x)
        sizes = np.geomspace(SEPARATION, 0.2, 500)[:, None]
        cloud = x + sizes * self._width * self._rng.normal(size=(len(sizes), len(x)))
        return np.vstack([anchors, paths.reshape(-1, len(x)), cloud])

    def _distances(self, points: Array, x: Array) -> Array:
        return np.linalg.norm((points - x) / self._width, axis=1)

    def _rounded(self, points: Array) -> Array:
        columns = [
            [round(value, decimals) for value in column]
            for column, decimals in zip(points.T.tolist(), self._decimals, strict=True)
        ]
        return self._space.snap(np.where(self._space.integer, points, np.array(columns).T))

    def _violation(self, points: Array) -> Array:
        if self._problem.constraints is None:
            return np.zeros(len(points))
        excess = np.nan_to_num(self._problem.constraints(points), nan=np.inf)
        return np.clip(excess, 0, 1e300).sum(axis=1)

    def _unlisted(self, points: Array) -> Array:
        if not len(self._taken) or not len(points):
            return points
        taken = self._taken / self._same_within
        blocks = np.array_split(points / self._same_within, 1 + len(points) // 1000)
        return points[np.concatenate([cdist(block, taken, "chebyshev").min(axis=1) >= 1 for block in blocks])]

    def _feasible_pool(self) -> Array:
        space, rng = self._space, self._rng
        if space.size <= LARGEST_LISTED_GRID:
            points = rng.permutation(np.array(list(space.grid())))
            return points[self._violation(points) == 0]
        # Differential evolution on the violation finds allowed regions far too thin to hit by chance.
        points = space.snap(space.latin_hypercube(POOL, rng))
        violation = self._violation(points)
        for _ in range(_SEARCH_ROUNDS):
            if np.mean(violation == 0) >= 0.5:
                break
            leaders = np.argsort(violation, kind="stable")[: max(POOL // 10, np.count_nonzero(violation == 0))]
            base, first, second = points[rng.choice(leaders, (3, POOL))]
            trial = space.snap(space.mirror(base + rng.uniform(0.3, 0.9, (POOL, 1)) * (first - second)))
            trial_violation = self._violation(trial)
            better = trial_violation < violation
            points[better], violation[better] = trial[better], trial_violation[better]
        return points[violation == 0]
