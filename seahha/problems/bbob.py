"""BBOB's 24 noiseless functions, each in its first instance. The optional `ioh` package computes them."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from numbers import Integral
from typing import Any

import numpy as np

from seahha.common import Array, SeahhaError, quoted
from seahha.problems.problem import Problem, Variable

IDS = tuple(f"bbob-f{number}" for number in range(1, 25))
DIMS = (2, 3, 5, 10, 20, 40)
DEFAULT_DIM = 10
INSTANCE = 1
HALF_WIDTH = 5.0


def is_installed() -> bool:
    return find_spec("ioh") is not None


def bbob_problem(id: str, dim: int | None) -> Problem:
    if id not in IDS:
        raise SeahhaError(f"There is no problem called {quoted(id)}. BBOB's are {IDS[0]} to {IDS[-1]}.")
    if dim is not None and not (isinstance(dim, Integral) and dim in DIMS):
        raise SeahhaError(f"{id} comes in {', '.join(map(str, DIMS))} dimensions, not {quoted(dim)}.")
    return _problem(IDS.index(id) + 1, int(dim or DEFAULT_DIM))


@cache
def _problem(number: int, dim: int) -> Problem:
    function = _function(number, dim)
    words = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", function.meta_data.name)
    return Problem(
        name=f"BBOB f{number}: {words}",
        variables=tuple(Variable(f"x{place + 1}", -HALF_WIDTH, HALF_WIDTH) for place in range(dim)),
        id=IDS[number - 1],
        description=f"Function {number} of the BBOB suite, in instance {INSTANCE}.",
        objective=_Objective(number, dim),
        optimum=float(function.optimum.y),
        optimum_at=(tuple(map(float, function.optimum.x)),),
    )


@cache
def _function(number: int, dim: int) -> Any:
    try:
        import ioh
    except ImportError:
        raise SeahhaError("BBOB needs the ioh package. Install it with: pip install ioh") from None
    return ioh.get_problem(number, INSTANCE, dim)


@dataclass(frozen=True)
class _Objective:
    """Holds only numbers, since ioh's objects cannot be sent to a worker."""

    number: int
    dim: int

    def __call__(self, points: Array) -> Array:
        function = _function(self.number, self.dim)
        return np.reshape([function(row) for row in np.reshape(points, (-1, self.dim)).tolist()], np.shape(points)[:-1])
