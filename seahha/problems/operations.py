"""Everything that a formula can do. Nothing outside these tables is ever run."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from seahha.common import Array


class Function(NamedTuple):
    apply: Callable[..., Any]
    latex: str  # with # where the arguments go
    arguments: int | None = 1  # None: two or more


def _smallest(*values: Array) -> Array:
    return reduce(np.minimum, values)


def _largest(*values: Array) -> Array:
    return reduce(np.maximum, values)


def _round(value: Array) -> Array:
    """Halves go away from zero, as on paper and in spreadsheets."""
    return np.copysign(np.floor(np.abs(value) + 0.5), value)


def _named(apply: Callable[..., Any], name: str, arguments: int | None = 1) -> Function:
    return Function(apply, rf"\operatorname{{{name}}}\left(#\right)", arguments)


FUNCTIONS = {
    "sqrt": Function(np.sqrt, r"\sqrt{#}"),
    "cbrt": Function(np.cbrt, r"\sqrt[3]{#}"),
    "abs": Function(np.abs, r"\left|#\right|"),
    "floor": Function(np.floor, r"\left\lfloor #\right\rfloor"),
    "ceil": Function(np.ceil, r"\left\lceil #\right\rceil"),
    "round": _named(_round, "round"),
    "sign": _named(np.sign, "sign"),
    "exp": _named(np.exp, "exp"),
    "ln": _named(np.log, "ln"),
    "log10": Function(np.log10, r"\log_{10}\left(#\right)"),
    "log2": Function(np.log2, r"\log_{2}\left(#\right)"),
    "sin": _named(np.sin, "sin"),
    "cos": _named(np.cos, "cos"),
    "tan": _named(np.tan, "tan"),
    "asin": _named(np.arcsin, "arcsin"),
    "acos": _named(np.arccos, "arccos"),
    "atan": _named(np.arctan, "arctan"),
    "sinh": _named(np.sinh, "sinh"),
    "cosh": _named(np.cosh, "cosh"),
    "tanh": _named(np.tanh, "tanh"),
    "atan2": _named(np.arctan2, "atan2", 2),
    "hypot": _named(np.hypot, "hypot", 2),
    "mod": _named(np.mod, "mod", 2),
    "pow": _named(np.power, "pow", 2),
    "min": _named(_smallest, "min", None),
    "max": _named(_largest, "max", None),
}
ALIASES = {
    "√": "sqrt",
    "log": "ln",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "arctan2": "atan2",
    "fabs": "abs",
    "power": "pow",
}
CONSTANTS = {"pi": np.pi, "π": np.pi, "Pi": np.pi, "PI": np.pi, "e": np.e}
OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negate": operator.neg,
}


def function_name(typed: str) -> str | None:
    """The table's name for a function typed in any letter case, or None."""
    name = ALIASES.get(typed.lower(), typed.lower())
    return name if name in FUNCTIONS else None
