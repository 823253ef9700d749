"""The two variables that a picture shows, and where the others are held."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seahha.common import Array
from seahha.figures.text import plotly_text
from seahha.problems.problem import Problem, Variable

Span = tuple[float, float]

MAX_ASPECT = 3.0  # a longer map would be a mere strip
LEAST_SHARE = 1e-9  # a film's twelve digits still tell points apart in a view this small


@dataclass(frozen=True)
class Plane:
    """With one variable the picture is a curve, and `up` spans values of the objective."""

    problem: Problem
    axes: tuple[int, ...]
    through: tuple[float, ...]
    across: Span
    up: Span

    @classmethod
    def whole(cls, problem: Problem, axes: tuple[int, ...], through: Any) -> "Plane":
        spans = [_range_of(problem.variables[axis]) for axis in axes]
        return cls(problem, axes, tuple(float(value) for value in through), spans[0], spans[-1])

    @property
    def is_curve(self) -> bool:
        return len(self.axes) == 1

    @property
    def is_slice(self) -> bool:
        return self.problem.dim > 2

    @property
    def titles(self) -> tuple[str, str]:
        titles = [self.problem.variables[axis].title for axis in self.axes]
        return plotly_text(titles[0]), plotly_text(self.problem.measure if self.is_curve else titles[1])

    @property
    def box(self) -> tuple[float, ...]:
        return (*self.across, *self.up)

    @property
    def aspect(self) -> float:
        """True to scale where the only two variables measure the same thing over like ranges, and otherwise square."""
        first, second = (self.problem.variables[axis] for axis in self.axes)
        ratio = (self.across[1] - self.across[0]) / (self.up[1] - self.up[0])
        alike = first.unit == second.unit and not self.is_slice
        return ratio if alike and 1 / MAX_ASPECT <= ratio <= MAX_ASPECT else 1.0

    def share_of(self, whole: "Plane") -> float:
        return (self.across[1] - self.across[0]) / (whole.across[1] - whole.across[0])

    def holds(self, points: Array) -> NDArray[np.bool_]:
        low, high = np.array([self.across, self.up][: len(self.axes)]).T
        places = points[:, list(self.axes)]
        return np.asarray(((low <= places) & (places <= high)).all(axis=1))

    def around(self, points: Array, margin: float, least: float = LEAST_SHARE) -> "Plane":
        """The part of this plane, in its shape, that holds these points. Its sides are at least `least` of its own."""
        low, high = np.array([self.across, self.up][: len(self.axes)]).T
        places, sides = points[:, list(self.axes)], high - low
        start, end = places.min(axis=0), places.max(axis=0)
        resolution = LEAST_SHARE * np.maximum(np.abs(low), np.abs(high))
        share = max(least, (np.maximum((1 + 2 * margin) * (end - start), resolution) / sides).max())
        if share >= 1:
            return self
        corner = np.clip(start / 2 + end / 2 - share * sides / 2, low, high - share * sides)
        spans = list(zip(corner.tolist(), (corner + share * sides).tolist(), strict=True))
        return replace(self, across=spans[0], up=self.up if self.is_curve else spans[1])

    def project(self, points: Array, values: Array) -> Array:
        """Where points appear, as rows of (across, up). On a curve, failures sit at the top."""
        if self.is_curve:
            return np.column_stack([points[:, 0], np.where(np.isfinite(values), values, self.up[1])])
        return points[:, list(self.axes)]

    def grid(self, cells: int) -> Array:
        """Points at the centres of the cells, row by row from the bottom left."""
        centres = (np.arange(cells) + 0.5) / cells
        lines = [low + centres * (high - low) for low, high in (self.across, self.up)[: len(self.axes)]]
        points = np.empty((*[cells] * len(lines), len(self.through)))
        points[...] = self.through
        points[..., self.axes[0]] = lines[0]
        if not self.is_curve:
            points[..., self.axes[1]] = lines[1][:, None]
        return points.reshape(-1, len(self.through))


def default_axes(problem: Problem) -> tuple[int, ...]:
    """The first two variables that can move."""
    order = sorted(range(problem.dim), key=lambda j: problem.variables[j].low == problem.variables[j].high)
    return tuple(order[:2])


def _range_of(variable: Variable) -> Span:
    return padded(variable.low, variable.high, share=0)


def padded(low: float, high: float, share: float) -> Span:
    """A span with a margin, and with some width even when its ends are equal."""
    margin = share * (high - low) if high > low else max(0.5, 0.05 * abs(low))
    return float(low - margin), float(high + margin)
