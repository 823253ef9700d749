"""The points that a search may propose.

A rule about one variable's values belongs in `snap`, and a rule about whole points in `allows`. Searches score only
snapped candidates, and propose only allowed ones.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from seahha.common import Array
from seahha.problems.problem import Problem
from seahha.search.record import Point

SEPARATION = 0.002  # of a range: nearer than this in every variable is the same experiment
DIGITS = (3, 5, 8, 17)  # of a range. Nobody sets an oven to 183.274919 degrees, but a narrow constraint may need more
SAMPLE_SIZE = 2_000
LARGEST_LISTED_GRID = 50_000
_SAMPLING_ROUNDS = 150


class Space:
    """Bounds and whole numbers. Constraints are left for the search to learn, as the paper has it."""

    has_joint_rules = False  # whether `allows` can refuse a snapped point that is not itself taken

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

    def allows(self, points: Array, listed: Array) -> NDArray[np.bool_]:
        """Which of these snapped points keep the joint rules, given those already evaluated or pending."""
        return np.ones(len(points), dtype=bool)

    def near(self, x: Array, rng: np.random.Generator) -> Iterator[Array]:
        """Snapped points to try when x will not do, in groups, the nearest first."""
        for share in np.geomspace(1e-4, 1, 40):
            yield self.snap(self.mirror(x + share * self.width * rng.uniform(-1, 1, self.dim)))[None]
        if self.size < math.inf:
            yield from (np.array([point]) for point in self.grid())

    def reach(self, radius: float | str) -> Array:
        """R for each variable."""
        if isinstance(radius, str):
            return self.width * float(radius.removesuffix("%")) / 100
        return np.where(self.width > 0, radius, 0.0)

    def grid(self) -> Iterator[Point]:
        """Every point of a box whose `size` is finite."""
        levels = (np.arange(most - least + 1) + least for least, most in zip(self._least, self._most, strict=True))
        return itertools.product(*(level.tolist() for level in levels))


class ExperimentSpace(Space):
    """For experiments that a person sets up: also round settings, within the constraints, and unlike any listed."""

    has_joint_rules = True

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        super().__init__(problem)
        self._constraints = problem.constraints
        feasible = self._feasible_sample(rng)
        # Constraints may leave only a sliver of a range, and then the sliver sets the scale.
        spans = np.minimum(self.width, 2 * np.ptp(feasible, axis=0)) if len(feasible) > 20 else self.width
        self.spans = np.where(spans > 1e-300, spans, 1.0)
        self._same_within = np.where(self.integer, 0.5, SEPARATION * self.spans)
        for digits in DIGITS:
            self._decimals = [digits - math.floor(math.log10(span)) for span in self.spans]
            rounded = self.snap(feasible)
            self.sample = rounded[self._violation(rounded) == 0]  # empty if no setting meets the constraints
            if len(self.sample) >= 0.1 * len(feasible):
                break

    def snap(self, x: Array) -> Array:
        rows = x.reshape(-1, self.dim).tolist()
        rounded = np.array([list(map(round, row, self._decimals)) for row in rows]).reshape(x.shape)
        # A limit counts as round, so that snapping twice changes nothing.
        return super().snap(np.where(self.integer | (x <= self.low) | (x >= self.high), x, rounded))

    def allows(self, points: Array, listed: Array) -> NDArray[np.bool_]:
        from scipy.spatial.distance import cdist

        allowed = self._violation(points) == 0
        if len(listed) and allowed.any():
            others, scaled = listed / self._same_within, points[allowed] / self._same_within
            blocks = np.array_split(scaled, 1 + len(scaled) // 1000)
            allowed[allowed] = np.concatenate([cdist(block, others, "chebyshev").min(axis=1) >= 1 for block in blocks])
        return allowed

    def near(self, x: Array, rng: np.random.Generator) -> Iterator[Array]:
        """A cloud close by and points on the way to feasible ones, then the whole sample."""
        sample = self._nearest_first(self.sample, x)
        shares = np.concatenate([np.geomspace(0.002, 0.1, 15), np.linspace(0.125, 1, 36)])
        paths = x + shares[:, None, None] * (sample[:40] - x)
        sizes = np.geomspace(SEPARATION, 0.2, 500)[:, None]
        cloud = x + sizes * self.spans * rng.normal(size=(len(sizes), self.dim))
        yield self._nearest_first(self.snap(np.vstack([paths.reshape(-1, self.dim), cloud])), x)
        yield sample

    def _nearest_first(self, points: Array, x: Array) -> Array:
        return points[np.linalg.norm((points - x) / self.spans, axis=1).argsort(kind="stable")]

    def _violation(self, points: Array) -> Array:
        if self._constraints is None:
            return np.zeros(len(points))
        return np.clip(np.nan_to_num(self._constraints(points), nan=np.inf), 0, 1e300).sum(axis=1)

    def _feasible_sample(self, rng: np.random.Generator) -> Array:
        if self.size <= LARGEST_LISTED_GRID:
            points = rng.permutation(np.array(list(self.grid())))
            return points[self._violation(points) == 0]
        # Differential evolution on the violation finds allowed regions far too thin to hit by chance.
        points = super().snap(self.latin_hypercube(SAMPLE_SIZE, rng))
        violation = self._violation(points)
        for _ in range(_SAMPLING_ROUNDS):
            if np.mean(violation == 0) >= 0.5:
                break
            leaders = np.argsort(violation, kind="stable")[: max(SAMPLE_SIZE // 10, np.count_nonzero(violation == 0))]
            base, first, second = points[rng.choice(leaders, (3, SAMPLE_SIZE))]
            trial = super().snap(self.mirror(base + rng.uniform(0.3, 0.9, (SAMPLE_SIZE, 1)) * (first - second)))
            trial_violation = self._violation(trial)
            better = trial_violation < violation
            points[better], violation[better] = trial[better], trial_violation[better]
        return points[violation == 0]
