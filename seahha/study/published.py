"""The paper's own tables, and how our means stand against them."""

import csv
import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path

from seahha.problems import Problem
from seahha.study.comparison import MARKS, Description
from seahha.study.plan import PAPER_BUDGET, PAPER_SEEDS
from seahha.study.results import Results

DATA = Path(__file__).with_name("data")
REFERENCE = "SEA-HHA"
LABELS = (REFERENCE, "SFO", "DSIDE", "POA", "SCSO", "SHEALED", "aRBF-NFO")
CREDIT = (
    "Zhong, Yu, Zhang and Munetomo (2023), International Journal of Computational Intelligence Systems 16, 169, "
    "CC BY 4.0"
)


@dataclass(frozen=True)
class Published:
    mean: float  # NaN where the paper gives none, because some runs found nothing feasible
    std: float
    rounding: float  # half a unit of the mean's last printed digit
    mark: str  # for SEA-HHA against this method; empty where there is none

    def tolerance(self, ours: Description) -> float:
        """Rounding, plus two standard errors of the difference between the two means."""
        our_variance = ours.std**2 / ours.runs if ours.runs > 1 else 0.0
        return self.rounding + 2 * math.sqrt(our_variance + self.std**2 / PAPER_SEEDS)

    def verdict(self, ours: Description) -> str:
        """Whether our mean is better, level or worse. Any infeasible run makes it worse."""
        if ours.feasible < ours.runs:
            return "worse"
        difference = ours.mean - self.mean
        return "level" if abs(difference) <= self.tolerance(ours) else "better" if difference < 0 else "worse"


def published(problem: Problem) -> dict[str, Published]:
    """By label; empty for a problem that is not in the paper."""
    return _tables().get((problem.id, problem.dim), {})


def verdicts(results: Results) -> dict[Problem, str]:
    """Our SEA-HHA against its published mean, wherever these results hold it on the paper's problems and budget."""
    return {
        problem: published(problem)[REFERENCE].verdict(Description.of(problem, samples[REFERENCE]))
        for problem, samples in results.runs.items()
        if REFERENCE in samples and published(problem) and results.budget == PAPER_BUDGET
    }


def published_totals(problems: list[Problem], label: str) -> tuple[int, ...]:
    marks = [published(problem)[label].mark for problem in problems]
    return tuple(marks.count(mark) for mark in MARKS)


@cache
def _tables() -> dict[tuple[str, int], dict[str, Published]]:
    tables: dict[tuple[str, int], dict[str, Published]] = {}
    with (DATA / "published_results.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rounding = 10.0 ** int(Decimal(row["mean"] or "0").as_tuple().exponent) / 2
            entry = Published(float(row["mean"] or "nan"), float(row["std"] or "nan"), rounding, row["verdict"])
            tables.setdefault((row["problem"], int(row["dim"])), {})[row["method"]] = entry
    return tables
