"""The 28 CEC2013 functions, as the competition's C program computes them.

Liang, Qu, Suganthan and Hernández-Díaz (2013) define the suite. Published results come from their program, so where
it departs from their report we follow the program, and a comment says so.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from seahha.common import APP_ROOT, Array
from seahha.problems import cec2013_bases as base
from seahha.problems.cec2013_bases import Frame
from seahha.problems.problem import Problem, Variable

DIMS = (2, 5, 10, 20, 30, 50)
DEFAULT_DIM = 10


class Part(NamedTuple):
    base: Callable[[Array, Frame], Array]
    scale: float = 1.0
    sigma: float = 0.0  # how far a composition's part reaches


class Recipe(NamedTuple):
    name: str
    parts: tuple[Part, ...]
    description: str
    rotated: bool = True


def _single(name: str, function: Callable[[Array, Frame], Array], description: str, rotated: bool = True) -> Recipe:
    return Recipe(name, (Part(function),), description, rotated)


def _blend(bases: list[Any], scales: list[float], sigmas: list[float]) -> tuple[Part, ...]:
    return tuple(map(Part, bases, scales, sigmas))


_THREE_SCHWEFELS = _blend([base.schwefel] * 3, [1, 1, 1], [20, 20, 20])
_THREE_RUGGED = [base.schwefel, base.rastrigin, base.weierstrass]

RECIPES = (
    _single("Sphere", base.sphere, "One round bowl: the only test is how fast a method homes in.", rotated=False),
    _single("Rotated elliptic", base.elliptic, "A tilted bowl, a million times more curved one way than another."),
    _single("Rotated bent cigar", base.cigar, "A thin, bent valley whose walls rise by many orders of magnitude."),
    _single("Rotated discus", base.discus, "One tilted direction matters a million times more than all the rest."),
    _single(
        "Different powers",
        base.powers,
        "Each variable has its own power, so some hardly count near the optimum.",
        rotated=False,
    ),
    _single("Rotated Rosenbrock", base.rosenbrock, "The curved valley is easy to find and slow to follow."),
    _single("Rotated Schaffer F7", base.schaffer7, "Lopsided rings of ripples make local minima at every scale."),
    _single("Rotated Ackley", base.ackley, "A noisy plateau gives no hint of where its one narrow funnel lies."),
    _single("Rotated Weierstrass", base.weierstrass, "It is rough at every scale, so no smooth model fits it closely."),
    _single("Rotated Griewank", base.griewank, "A smooth bowl from afar turns into a field of small pits close up."),
    _single(
        "Rastrigin", base.rastrigin, "A grid of local minima covers a bowl, and each can trap a search.", rotated=False
    ),
    _single(
        "Rotated Rastrigin",
        base.rastrigin,
        "The grid of local minima is tilted, so variables cannot be tuned one by one.",
    ),
    _single(
        "Stepped rotated Rastrigin",
        base.step_rastrigin,
        "Flat steps hide the slope that leads through the local minima.",
    ),
    _single(
        "Schwefel",
        base.schwefel,
        "The second-best minimum lies far from the best, with no trend to follow.",
        rotated=False,
    ),
    _single("Rotated Schwefel", base.schwefel, "Deep, far-apart minima on a tilted grid leave no trend to follow."),
    _single("Rotated Katsuura", base.katsuura, "It is jagged everywhere and has no overall shape to learn."),
    _single(
        "Lunacek bi-Rastrigin",
        base.lunacek,
        "Of two pitted funnels, the wider one leads to the wrong minimum.",
        rotated=False,
    ),
    _single(
        "Rotated Lunacek bi-Rastrigin", base.lunacek, "Two funnels with tilted pits: the wider one is the wrong one."
    ),
    _single("Griewank of Rosenbrock", base.griewank_rosenbrock, "Very steep walls surround a curved, rippled valley."),
    _single(
        "Expanded Schaffer F6", base.schaffer6, "It is almost flat, but for rings of ridges that guard the optimum."
    ),
    Recipe(
        "Composition 1",
        _blend(
            [base.rosenbrock, base.powers, base.cigar, base.discus, base.sphere],
            [1, 1e-6, 1e-26, 1e-6, 0.1],
            [10, 20, 30, 40, 50],
        ),
        "Five smooth basins compete, and the best has the shortest reach.",
    ),
    Recipe(
        "Composition 2",
        _THREE_SCHWEFELS,
        "Three Schwefel landscapes overlap, each full of deep false minima.",
        rotated=False,
    ),
    Recipe(
        "Composition 3", _THREE_SCHWEFELS, "Three tilted Schwefel landscapes overlap, with no trend and no useful axes."
    ),
    Recipe(
        "Composition 4",
        _blend(_THREE_RUGGED, [0.25, 1, 2.5], [20, 20, 20]),
        "Three rugged regions each call for a different kind of search.",
    ),
    Recipe(
        "Composition 5",
        _blend(_THREE_RUGGED, [0.25, 1, 2.5], [10, 30, 50]),
        "Of three rugged regions, the smallest holds the optimum.",
    ),
    Recipe(
        "Composition 6",
        _blend(
            [base.schwefel, base.rastrigin, base.elliptic, base.weierstrass, base.griewank],
            [0.25, 1, 1e-7, 2.5, 10],
            [10] * 5,
        ),
        "Five narrow regions differ in shape, and the smooth ones are decoys.",
    ),
    Recipe(
        "Composition 7",
        _blend(
            [base.griewank, base.rastrigin, base.schwefel, base.weierstrass, base.sphere],
            [100, 10, 2.5, 25, 0.1],
            [10, 10, 10, 20, 20],
        ),
        "The optimum sits in a steep, narrow pit, while a gentle bowl lures the search away.",
    ),
    Recipe(
        "Composition 8",
        _blend(
            [base.griewank_rosenbrock, base.schaffer7, base.schwefel, base.schaffer6, base.sphere],
            [2.5, 2.5e-3, 2.5, 5e-4, 0.1],
            [10, 20, 30, 40, 50],
        ),
        "Steep walls fence off the smallest of five regions, which holds the optimum.",
    ),
)


@cache
def _constants(dim: int) -> tuple[Array, Array]:
    with np.load(APP_ROOT / "problems" / "cec2013.npz", allow_pickle=False) as stored:
        # The program reads the shifts as one flat list, not row by row.
        return stored["shifts"][: 5 * dim].reshape(5, dim), stored[f"rotations_{dim}"]


class CecFunction:
    """Function `number` (1 to 28) in `dim` dimensions, on points along the last axis."""

    def __init__(self, number: int, dim: int) -> None:
        self.number, self.dim = number, dim
        self.optimum = 100.0 * (number - 15 if number <= 14 else number - 14)
        recipe = RECIPES[number - 1]
        shifts, rotations = _constants(dim)
        self.parts = recipe.parts
        self.shifts = shifts[: len(self.parts)]
        self.frames = [
            Frame(shift, rotations[index : index + 2] if recipe.rotated else None)
            for index, shift in enumerate(self.shifts)
        ]
        self.spreads = np.array([2 * dim * part.sigma**2 for part in self.parts])

    def __reduce__(self) -> tuple[Any, ...]:
        return CecFunction, (self.number, self.dim)

    def __call__(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            if len(self.parts) == 1:
                return self.parts[0].base(x - self.shifts[0], self.frames[0]) + self.optimum
            return self._composition(x) + self.optimum

    def _composition(self, x: Array) -> Array:
        offsets = x[..., None, :] - self.shifts
        distances = np.vecdot(offsets, offsets)
        weights = np.where(distances == 0, 1e99, np.exp(-distances / self.spreads) / np.sqrt(distances))
        weights += ~weights.any(axis=-1, keepdims=True)
        values = np.empty_like(weights)
        for index, (part, frame) in enumerate(zip(self.parts, self.frames, strict=True)):
            values[..., index] = part.scale * part.base(offsets[..., index, :], frame) + 100 * index
        return np.vecdot(weights, values) / weights.sum(axis=-1)


def cec_name(number: int) -> str:
    return f"CEC2013 f{number}: {RECIPES[number - 1].name}"


def cec_problem(number: int, dim: int) -> Problem:
    function = CecFunction(number, dim)
    return Problem(
        name=cec_name(number),
        variables=tuple(Variable(f"x{index + 1}", -100.0, 100.0) for index in range(dim)),
        id=f"cec2013-f{number}",
        description=RECIPES[number - 1].description,
        objective=function,
        optimum=function.optimum,
        optimum_at=(tuple(function.shifts[0].tolist()),),
    )
