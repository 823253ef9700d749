"""Calling a user's function and constraints. These objects are sent to workers, so they hold no closures."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from seahha.common import Array, SeahhaError, quoted
from seahha.problems.problem import Problem
from seahha.search.inputs import checked_constraints, checked_value
from seahha.search.record import Point

Function = Callable[[Array], Any]

MAX_ERROR = 500
_EQUALITY = (
    "An equality constraint cannot be met by sampling. "
    "Solve it for one variable, or allow a band round it with two inequalities."
)


@dataclass(frozen=True)
class Outcome:
    f: float
    g: Point = ()
    error: str = ""
    malformed: bool = False  # what came back was not numbers: a slip in the function, not a bad point


@dataclass(frozen=True)
class Evaluator:
    objective: Function
    constraints: tuple[Function, ...] = ()  # each gives values that must be <= 0

    def __call__(self, x: Point) -> Outcome:
        try:
            # Each gets its own array, which it may change or keep.
            value = self.objective(np.array(x))
            excesses = [constraint(np.array(x)) for constraint in self.constraints]
        except (Exception, SystemExit) as error:
            return Outcome(math.nan, error=f"{type(error).__name__}: {error}".removesuffix(": ")[:MAX_ERROR])
        try:
            if any(values is None for values in excesses):
                raise SeahhaError("A constraint must return numbers, not None.")
            f, g = checked_value(value), tuple(one for values in excesses for one in checked_constraints(values))
        except SeahhaError as error:
            return Outcome(math.nan, error=str(error), malformed=True)
        return Outcome(f, g, "The objective returned None." if value is None else "")


def evaluator_for(problem: Problem, fun: Function | None = None, constraints: Any = None) -> Evaluator:
    """The problem's own formulas, with the user's functions standing in for those that it lacks."""
    if fun is not None and not callable(fun):
        raise SeahhaError(f"fun must be a function or a Problem, not {quoted(fun)}.")
    if fun is not None and problem.objective is not None:
        raise SeahhaError(f"{problem.name} has its own formula. For another function in its box, use its .bounds.")
    objective = problem.objective if fun is None else fun
    if objective is None:
        raise SeahhaError(f"{problem.name} has no formula, so it can only be run from Python, given its function.")
    functions = constraint_functions(constraints)
    if functions and (problem.constraints is not None or problem.objective is not None):
        raise SeahhaError(
            f"{problem.name} defines its own constraints. Add yours to its TOML file, "
            "or pass problem.objective and problem.bounds with all the constraints as functions."
        )
    return Evaluator(objective, functions if problem.constraints is None else (problem.constraints,))


def constraint_functions(constraints: Any) -> tuple[Function, ...]:
    """Functions that are <= 0 where feasible. SciPy's objects and dictionaries keep SciPy's sense."""
    if constraints is None:
        return ()
    return tuple(map(_function, constraints if isinstance(constraints, list | tuple) else [constraints]))


def _function(constraint: Any) -> Function:
    if callable(constraint):
        return constraint
    if isinstance(constraint, dict) and callable(constraint.get("fun")):
        kind = str(constraint.get("type")).lower()
        if kind != "ineq":
            raise SeahhaError(_EQUALITY if kind == "eq" else f"A constraint's type must be 'ineq', not {quoted(kind)}.")
        return _Between(WithArguments(constraint["fun"], tuple(constraint.get("args", ()))), np.zeros(1), np.inf)
    if hasattr(constraint, "lb") and hasattr(constraint, "ub"):
        low, high = np.asarray(constraint.lb, dtype=float), np.asarray(constraint.ub, dtype=float)
        if np.any(low == high):
            raise SeahhaError(_EQUALITY)
        if hasattr(constraint, "A"):
            return _Between(partial(_product, constraint.A), low, high)
        return _Between(getattr(constraint, "fun", np.asarray), low, high)
    raise SeahhaError(
        f"A constraint must be a function whose values are <= 0 where feasible, or one of SciPy's constraints, "
        f"not {quoted(constraint)}."
    )


def _product(matrix: Any, x: Array) -> Any:
    return matrix @ x


@dataclass(frozen=True)
class WithArguments:
    fun: Callable[..., Any]
    args: tuple[Any, ...]

    def __call__(self, x: Array) -> Any:
        return self.fun(x, *self.args)


@dataclass(frozen=True)
class _Between:
    """low <= fun(x) <= high, as one excess for each finite limit."""

    fun: Function
    low: Any
    high: Any

    def __call__(self, x: Array) -> Array:
        values, low, high = np.broadcast_arrays(np.ravel(self.fun(x)).astype(float), self.low, self.high)
        below, above = np.isfinite(low), np.isfinite(high)
        return np.concatenate([low[below] - values[below], values[above] - high[above]])
