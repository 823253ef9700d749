"""What every kind of picture offers, and the values that several kinds read."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seahha.common import Array, SeahhaError, quoted
from seahha.lessons.facts import Facts
from seahha.lessons.fields import Table, get, get_list
from seahha.player.film import Film
from seahha.problems.formula import Formula, FormulaReader
from seahha.problems.problem import Problem, Variable
from seahha.search.settings import Settings

MAX_CHOICES = 8
MAX_EVALUATIONS = 50_000  # over all of a lesson's runs: at most a minute or two of one worker
CURVE_SPAN = (0.0, 10.0)  # of x, in every picture of one variable
_NAME = re.compile(r"[a-z][a-z0-9]{0,19}")

Point = tuple[float, ...]


@dataclass(frozen=True)
class Drawing:
    """`play` tells scripts/lesson.js how the control works: its `kind`, and whatever that kind looks up."""

    film: Film
    facts: Facts
    play: dict[str, Any]
    outcomes: list[Facts] = field(default_factory=list)  # if facts depend on the student: for each best click


class Picture(ABC):
    @property
    def positions(self) -> int:
        """Of its control."""
        return 1

    @property
    def opening(self) -> int:
        """The position at which its control starts."""
        return 0

    @property
    def max_clicks(self) -> int:
        return 0

    @property
    def click_bounds(self) -> tuple[tuple[float, float], ...]:
        return ()

    @property
    @abstractmethod
    def facts(self) -> tuple[str, ...]:
        """The names of the numbers that its lesson may quote."""

    @abstractmethod
    def draw(self) -> Drawing: ...

    def run_at(self, position: int) -> tuple[Problem, Settings] | None:
        """But for its seed, the run that Explore can open."""
        return None


def by_typicality(scores: Array) -> list[int]:
    """The columns (seeds), first the one that lies nearest the median of every row."""
    own, others = scores[:, :, None], scores[:, None, :]
    beyond = np.maximum((others < own).sum(axis=2), (others > own).sum(axis=2)) - scores.shape[1] // 2
    return np.argsort((np.maximum(beyond, 0) ** 2).sum(axis=0), kind="stable").tolist()


def read_formula(table: Table, variables: tuple[str, ...] = ("x",)) -> Formula:
    return FormulaReader(variables).objective(get(table, "formula", str))


def curve_problem(formula: Formula) -> Problem:
    problem = Problem("A curve", (Variable("x", *CURVE_SPAN),), objective=formula)
    check_drawable(formula(np.linspace(*CURVE_SPAN, 2001)[:, None]), "x from 0 to 10")
    return problem


def check_drawable(values: Array, where: str) -> None:
    if not (np.abs(values) < 1e12).all():
        raise SeahhaError(f"formula must have a value within ±10¹² for all {where}.")
    if np.ptp(values) == 0:
        raise SeahhaError("formula has the same value everywhere, so there is nothing to find.")


def read_choices(table: Table) -> dict[str, Table]:
    """By their names, which begin the names of their facts."""
    listed = get_list(table, "choices", dict)
    if not 2 <= len(listed) <= MAX_CHOICES:
        raise SeahhaError(f"The picture needs 2 to {MAX_CHOICES} choices, not {len(listed)}.")
    choices: dict[str, Table] = {}
    for choice in listed:
        name = get(choice, "name", str)
        if not _NAME.fullmatch(name) or name in choices:
            raise SeahhaError(f"Each choice needs a short name of its own, in a to z and digits, not {quoted(name)}.")
        choices[name] = {"label": name} | {key: value for key, value in choice.items() if key != "name"}
    return choices


def check_cost(evaluations: int) -> None:
    if evaluations > MAX_EVALUATIONS:
        raise SeahhaError(
            f"Its runs come to {evaluations:,} evaluations, and a lesson may have {MAX_EVALUATIONS:,}. "
            "Lower the budget or the seeds."
        )
