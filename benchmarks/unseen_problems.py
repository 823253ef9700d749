"""Problems that the adaptive method was not tuned on: the BBOB suite, and five constrained designs."""

import warnings
from collections.abc import Callable

import numpy as np

from seahha.common import Array
from seahha.problems.problem import Problem, Variable


def bbob(number: int, dim: int) -> Problem:
    """Instance 1, from the cma package."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from cma import bbobbenchmarks

    function, optimum = bbobbenchmarks.instantiate(number, iinstance=1)
    variables = tuple(Variable(f"x{j}", -5, 5) for j in range(dim))
    return Problem(f"bbob-f{number}", variables, objective=lambda x: np.asarray(function(x)), optimum=optimum)


def _three_bar_truss(a: float, b: float) -> list[float]:
    root = 2**0.5
    shared = root * a * a + 2 * a * b
    return [100 * (2 * root * a + b), 2 * (root * a + b) / shared - 2, 2 * b / shared - 2, 2 / (a + root * b) - 2]


def _welded_beam(h: float, length: float, t: float, b: float) -> list[float]:
    load, span, young, shear = 6000, 14, 30e6, 12e6
    primary = load / (2**0.5 * h * length)
    radius = (length**2 / 4 + (h + t) ** 2 / 4) ** 0.5
    polar = 2 * 2**0.5 * h * length * (length**2 / 12 + (h + t) ** 2 / 4)
    torsion = load * (span + length / 2) * radius / polar
    stress = (primary**2 + primary * torsion * length / radius + torsion**2) ** 0.5
    buckling = 4.013 * young * t * b**3 / 6 / span**2 * (1 - t / (2 * span) * (young / (4 * shear)) ** 0.5)
    return [
        1.10471 * h * h * length + 0.04811 * t * b * (14 + length),
        stress - 13600,
        6 * load * span / (b * t * t) - 30000,
        h - b,
        0.125 - h,
        4 * load * span**3 / (young * t**3 * b) - 0.25,
        load - buckling,
    ]


def _speed_reducer(b: float, m: float, z: float, l1: float, l2: float, d1: float, d2: float) -> list[float]:
    gears = 0.7854 * b * m * m * (3.3333 * z * z + 14.9334 * z - 43.0934)
    shafts = -1.508 * b * (d1**2 + d2**2) + 7.4777 * (d1**3 + d2**3) + 0.7854 * (l1 * d1**2 + l2 * d2**2)
    ratios = [
        27 / (b * m * m * z),
        397.5 / (b * m * m * z * z),
        1.93 * l1**3 / (m * z * d1**4),
        1.93 * l2**3 / (m * z * d2**4),
        ((745 * l1 / (m * z)) ** 2 + 16.9e6) ** 0.5 / (110 * d1**3),
        ((745 * l2 / (m * z)) ** 2 + 157.5e6) ** 0.5 / (85 * d2**3),
        m * z / 40,
        5 * m / b,
        b / (12 * m),
        (1.5 * d1 + 1.9) / l1,
        (1.1 * d2 + 1.9) / l2,
    ]
    return [gears + shafts, *(ratio - 1 for ratio in ratios)]


def _g07(*x: float) -> list[float]:
    a, b, c, d, e, f, g, h, i, j = x
    first = a * a + b * b + a * b - 14 * a - 16 * b + (c - 10) ** 2 + 4 * (d - 5) ** 2 + (e - 3) ** 2
    return [
        first + 2 * (f - 1) ** 2 + 5 * g * g + 7 * (h - 11) ** 2 + 2 * (i - 10) ** 2 + (j - 7) ** 2 + 45,
        4 * a + 5 * b - 3 * g + 9 * h - 105,
        10 * a - 8 * b - 17 * g + 2 * h,
        -8 * a + 2 * b + 5 * i - 2 * j - 12,
        3 * (a - 2) ** 2 + 4 * (b - 3) ** 2 + 2 * c * c - 7 * d - 120,
        5 * a * a + 8 * b + (c - 6) ** 2 - 2 * d - 40,
        a * a + 2 * (b - 2) ** 2 - 2 * a * b + 14 * e - 6 * f,
        0.5 * (a - 8) ** 2 + 2 * (b - 4) ** 2 + 3 * e * e - f - 30,
        -3 * a + 6 * b + 12 * (i - 8) ** 2 - 7 * j,
    ]


def _g09(*x: float) -> list[float]:
    a, b, c, d, e, f, g = x
    first = (a - 10) ** 2 + 5 * (b - 12) ** 2 + c**4 + 3 * (d - 11) ** 2 + 10 * e**6
    return [
        first + 7 * f * f + g**4 - 4 * f * g - 10 * f - 8 * g,
        2 * a * a + 3 * b**4 + c + 4 * d * d + 5 * e - 127,
        7 * a + 3 * b + 10 * c * c + d - e - 282,
        23 * a + b * b + 6 * f * f - 8 * g - 196,
        4 * a * a + b * b - 3 * a * b + 2 * c * c + 5 * f - 11 * g,
    ]


def _design(
    name: str, values: Callable[..., list[float]], optimum: float, *ranges: tuple[float, float], whole: int = -1
) -> Problem:
    """`values` gives the objective and then the constraints."""

    def evaluate(x: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.array(values(*x))

    variables = tuple(Variable(f"x{j}", low, high, integer=j == whole) for j, (low, high) in enumerate(ranges))
    return Problem(
        name, variables, objective=lambda x: evaluate(x)[0], constraints=lambda x: evaluate(x)[1:], optimum=optimum
    )


_REDUCER_RANGES = ((2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5))
DESIGNS = {
    problem.name: problem
    for problem in (
        _design("three-bar-truss", _three_bar_truss, 263.895843, (0, 1), (0, 1)),
        _design("welded-beam", _welded_beam, 1.724852, (0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)),
        _design("speed-reducer", _speed_reducer, 2994.471066, *_REDUCER_RANGES, whole=2),
        _design("g07", _g07, 24.306209, *[(-10, 10)] * 10),
        _design("g09", _g09, 680.630057, *[(-10, 10)] * 7),
    )
}
