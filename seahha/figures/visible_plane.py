"""The two variables that a picture shows, and where the others are held."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seahha.common import Array
from seahha.figures.text import plotly_text
from seahha.problems.problem import Problem, Variable

Span = tuple[float, float]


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

    def around(self, points: Array, share: float) -> "Plane":
        """Zoomed to these points with a margin, but never past the bounds."""
        spans = []
        for axis in self.axes:
            low, high = _range_of(self.problem.variables[axis])
            start, end = points[:, axis].min(), points[:, axis].max()
            margin = max(share * (end - start), 1e-7 * (high - low), 1e-7 * abs(end))
            spans.append((float(max(low, start - margin)), float(min(high, end + margin))))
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
        mesh = np.meshgrid(*lines)
        points = np.tile(self.through, (mesh[0].size, 1))
        for axis, coordinates in zip(self.axes, mesh, strict=True):
            points[:, axis] = coordinates.ravel()
        return points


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
