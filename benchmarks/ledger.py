"""Runs of the optimiser benchmarks, each made once and kept in results/runs.csv."""

import csv
import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

from threadpoolctl import threadpool_limits

import seahha
from benchmarks.dycors import dycors
from benchmarks.unseen_problems import DESIGNS, bbob
from seahha.problems.problem import Problem
from seahha.search.adaptive import cloud, moves, names, region, selector

PATH = Path(__file__).parent / "results" / "runs.csv"


def _without(*heuristics: str) -> AbstractContextManager[Any]:
    weights = selector.Selector.weights
    return patch.object(selector.Selector, "weights", lambda *state: weights(*state) | dict.fromkeys(heuristics, 0.0))


# The adaptive method with one ingredient taken out.
ABLATIONS: dict[str, Callable[[], AbstractContextManager[Any]]] = {
    "no cloud": lambda: _without(names.CLOUD),
    "no quadratic step": lambda: _without(names.QUADRATIC),
    "no shaped nudge": lambda: _without(names.NUDGE),
    "no moves of few variables": lambda: _without(names.FEW_VARIABLES, names.REDRAW),
    "no screening": lambda: patch.multiple(moves, CANDIDATES=1, REDRAW_CANDIDATES=1),
    "no learning": lambda: patch.object(selector, "LEARNING_RATE", 0.0),
    "no reshaping": lambda: patch.object(region, "RESHAPE_RATE", 0.0),
    "no closing in": lambda: patch.object(cloud, "CLOSED_AT", math.inf),
}


class Case(NamedTuple):
    problem: str
    dim: int
    budget: int
    method: str
    seed: int


def problem_of(name: str, dim: int) -> Problem:
    if name.startswith("bbob-f"):
        return bbob(int(name.removeprefix("bbob-f")), dim)
    return DESIGNS.get(name) or seahha.get_problem(name, dim or None)


def error_of(case: Case) -> float:
    """How far above the optimum a run ends; infinite when it finds nothing feasible."""
    problem = problem_of(case.problem, case.dim)
    assert problem.optimum is not None
    if case.method in ABLATIONS:
        with ABLATIONS[case.method]():
            return error_of(case._replace(method="adaptive"))
    if case.method == "dycors":
        return dycors(problem, case.budget, case.seed) - problem.optimum
    run = seahha.minimize(problem, method=case.method, budget=case.budget, seed=case.seed)
    return run.fun - problem.optimum if run.success else math.inf


class Ledger:
    def __init__(self) -> None:
        self.errors: dict[Case, float] = {}
        if PATH.exists():
            for problem, dim, budget, method, seed, error in list(csv.reader(PATH.read_text("utf-8").splitlines()))[1:]:
                self.errors[Case(problem, int(dim), int(budget), method, int(seed))] = float(error)
        else:
            PATH.write_text(",".join([*Case._fields, "error"]) + "\n", "utf-8")

    def add(self, case: Case, error: float) -> None:
        self.errors[case] = float(f"{error:.7g}")
        with PATH.open("a", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerow([*case, f"{error:.7g}"])

    def error(self, case: Case) -> float:
        if case not in self.errors:
            with threadpool_limits(1):
                self.add(case, error_of(case))
        return self.errors[case]
