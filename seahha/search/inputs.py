"""Checks on the points and results that a user hands in."""

import math
from typing import Any

import numpy as np

from seahha.common import SeahhaError, quoted
from seahha.problems.problem import Problem
from seahha.search.record import Point, as_point


def checked_point(problem: Problem, x: Any) -> Point:
    point = _numbers(x, "x")
    if len(point) != problem.dim:
        raise SeahhaError(f"x must hold {problem.dim} values, one a variable, not {len(point)}.")
    for variable, value in zip(problem.variables, point, strict=True):
        if not variable.low <= value <= variable.high:
            raise SeahhaError(
                f"{variable.name} = {value:g} is outside its range, {variable.low:g} to {variable.high:g}."
            )
        if variable.integer and value % 1:
            raise SeahhaError(f"{variable.name} must be a whole number, not {value:g}.")
    return point


def checked_value(f: Any) -> float:
    """The objective as a float. None counts as a failed evaluation."""
    values = (math.nan,) if f is None else _numbers(f, "The objective's value")
    if len(values) != 1:
        raise SeahhaError(f"The objective must give one number, not {len(values)}.")
    return values[0]


def checked_constraints(g: Any) -> Point:
    return () if g is None else _numbers(g, "The constraints' values")


def _numbers(values: Any, what: str) -> Point:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "iufO":
            return as_point(array.astype(float).ravel())
    except (TypeError, ValueError, OverflowError):
        pass
    raise SeahhaError(f"{what} must be real numbers, not {quoted(values)}.")
