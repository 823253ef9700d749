"""A problem: its variables, and what is known about the function to optimise."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seahha.common import Array, SeahhaError, warn
from seahha.problems.bounds import PAIRS_HINT, names_its_variables, read_bounds
from seahha.problems.labels import in_order, is_frame

MAX_VARIABLES = 200
MAX_BOUND = 1e100

# Takes points along the last axis, (D,) or (n, D), and warns about nothing: a bad point gives NaN.
Vectorised = Callable[[Array], Array]


@dataclass(frozen=True)
class Variable:
    name: str
    low: float
    high: float
    unit: str = ""
    label: str = ""
    integer: bool = False

    def __post_init__(self) -> None:
        if not (abs(self.low) <= MAX_BOUND and abs(self.high) <= MAX_BOUND):
            raise SeahhaError(
                f"Variable {self.name} needs finite limits within ±{MAX_BOUND:g}, not {self.low} to {self.high}."
            )
        if self.low > self.high:
            raise SeahhaError(f"Variable {self.name} has its minimum, {self.low:g}, above its maximum, {self.high:g}.")
        if self.integer and math.ceil(self.low) > math.floor(self.high):
            raise SeahhaError(f"Variable {self.name} has no whole number between {self.low:g} and {self.high:g}.")

    @property
    def title(self) -> str:
        """The label and unit, as an axis shows them."""
        return (self.label or self.name) + (f" ({self.unit})" if self.unit else "")


@dataclass(frozen=True, eq=False)
class Problem:
    """Values keep the user's sign everywhere: with `maximize`, larger is better.

    `objective` is set only when it is cheap and safe to call for drawing. A user's own Python function never goes here.
    """

    name: str
    variables: tuple[Variable, ...]
    id: str = ""  # the catalogue's name; empty for a user's problem
    description: str = ""
    objective: Vectorised | None = None
    constraints: Vectorised | None = None  # one column a constraint, feasible where <= 0
    margins: Vectorised | None = None  # each constraint's slack as a share of its larger side; negative when broken
    constraint_names: tuple[str, ...] = ()
    maximize: bool = False
    measure: str = "f"
    unit: str = ""
    optimum: float | None = None
    optimum_at: tuple[tuple[float, ...], ...] = ()
    source: str = ""  # the TOML text of a formula problem
    by_name: bool = False  # the user's functions take a dictionary, as the bounds were one

    def __post_init__(self) -> None:
        if not 1 <= len(self.variables) <= MAX_VARIABLES:
            raise SeahhaError(f"A problem needs 1 to {MAX_VARIABLES} variables, not {len(self.variables)}.")

    @classmethod
    def from_bounds(cls, bounds: Any, name: str = "Your function") -> "Problem":
        """A problem of which only the box is known. `bounds` holds a (min, max) pair for each variable."""
        variables = tuple(Variable(*entry) for entry in read_bounds(bounds))
        problem = cls(name, variables, by_name=names_its_variables(bounds))
        if all(variable.low == variable.high for variable in variables):
            warn(f"Every variable is fixed, so there is only one point to evaluate. {PAIRS_HINT}")
        return problem

    @property
    def dim(self) -> int:
        return len(self.variables)

    @property
    def bounds(self) -> Array:
        return np.array([(variable.low, variable.high) for variable in self.variables], dtype=float)

    @property
    def sign(self) -> float:
        """Multiply a value by this to get one that is minimised."""
        return -1.0 if self.maximize else 1.0

    def __call__(self, x: ArrayLike) -> Any:
        """The objective: a float for one point, an array for a row of points each."""
        if self.objective is None:
            raise SeahhaError(f"{self.name} has no formula, so its values must be measured and told.")
        given: Any = x
        if is_frame(given):
            given = [in_order(row, variable_names(self), "x") for _, row in given.iterrows()]
        elif not isinstance(given, np.ndarray):
            given = in_order(given, variable_names(self), "x")
        points = np.asarray(given, dtype=float)
        if points.ndim not in (1, 2) or points.shape[-1] != self.dim:
            raise SeahhaError(f"{self.name} takes points of {self.dim} values, not an array of shape {points.shape}.")
        values = self.objective(points)
        return float(values) if points.ndim == 1 else values


def variable_names(problem: Problem) -> list[str]:
    return [variable.name for variable in problem.variables]
