import csv
import pickle
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from seahha.problems import get_problem

DIMS = (2, 5, 10, 20, 30, 50)


def reference_values():
    """Computed by the competition's own C program."""
    cases = defaultdict(list)
    with Path(__file__).with_name("cec2013_values.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            cases[int(row["function"]), int(row["dim"])].append((row["x"].split(), float(row["value"])))
    return cases


REFERENCE = reference_values()


@pytest.mark.parametrize("number", range(1, 29))
def test_values_match_the_competition_program(number):
    for dim in DIMS:
        problem = get_problem(f"cec2013-f{number}", dim)
        points, expected = zip(*REFERENCE[number, dim], strict=True)
        points = np.array(points, dtype=float)
        assert problem(points) == pytest.approx(expected, rel=1e-8)
        assert [problem(point) for point in points] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("number", range(1, 29))
def test_the_stated_optimum_is_reached_and_never_beaten(number):
    optimum = [*range(-1400, 0, 100), *range(100, 1500, 100)][number - 1]
    for dim in DIMS:
        problem = get_problem(f"cec2013-f{number}", dim)
        points = np.random.default_rng(number).uniform(-100, 100, (50, dim))
        untouched = points.copy()
        assert problem.optimum == optimum
        assert problem(problem.optimum_at[0]) == pytest.approx(optimum, abs=1e-8)
        assert np.all(problem(points) > optimum)
        assert np.array_equal(points, untouched)


def test_a_function_travels_to_a_worker_without_its_matrices():
    problem = get_problem("cec2013-f28", 50)
    sent = pickle.dumps(problem)
    assert len(sent) < 10_000
    assert pickle.loads(sent)(np.ones(50)) == problem(np.ones(50))  # noqa: S301
