"""Compare's state: the paper's experiment or a study of the visitor's own, and how each is looked at."""

from dataclasses import dataclass
from typing import Self

from seahha.methods import METHODS
from seahha.problems import Problem, cec2013
from seahha.study.plan import PAPER_DIMS, PAPER_METHODS
from seahha.ui.jobs import MAX_BUDGET, MAX_SEEDS
from seahha.ui.links import read_problem, same_problem, write_problem
from seahha.ui.state.link import Link, Values
from seahha.ui.state.page_state import ChosenProblem, PageState
from seahha.ui.study_state import StudyOrders

SCREENS = {"paper": "The paper's experiment", "own": "Your own study"}
VIEWS = {"tables": "Tables", "ranks": "Ranks and targets", "problem": "One problem"}
SUITES = {**{f"cec2013-{dim}": f"CEC2013 in {dim}-D" for dim in PAPER_DIMS}, "engineering": "Engineering designs"}
GROUPS = {
    "one": "One problem",
    "classic": "Classic landscapes",
    "engineering": "Engineering designs",
    "cec2013": "CEC2013",
}
REFERENCE, *RIVALS = METHODS
MIN_BUDGET = 10
MIN_SEEDS = 3

_FIRST_RIVALS = ("adaptive", "random", "scipy-de", "cma-es")
_MAX_ID = 60


@dataclass
class CompareState(PageState):
    page = "compare"

    screen: str
    deviations: bool
    shown: str  # the id of the problem on show, among several
    # The paper's experiment:
    suite: str
    paper_rivals: list[str]
    paper_view: str
    # The visitor's own study:
    group: str
    problem: Problem
    group_dim: int
    rivals: list[str]
    budget: int
    seeds: int
    view: str  # empty for the one that suits the number of problems
    orders: StudyOrders

    @classmethod
    def read(cls, link: Link) -> Self:
        installed = [name for name in RIVALS if METHODS[name].installed]
        return cls(
            screen=link.choice("screen", SCREENS, "paper"),
            deviations=bool(link.choice("deviations", (0, 1), 0)),
            shown=link.values.get("shown", "")[:_MAX_ID],
            suite=link.choice("suite", SUITES, "cec2013-10"),
            paper_rivals=link.choices("paper_rivals", RIVALS, [name for name in RIVALS if name in PAPER_METHODS]),
            paper_view=link.choice("paper_view", VIEWS, "tables"),
            group=link.choice("group", GROUPS, "one"),
            problem=read_problem(link),
            group_dim=link.choice("group_dim", cec2013.DIMS, cec2013.DEFAULT_DIM),
            rivals=link.choices("rivals", installed, [name for name in installed if name in _FIRST_RIVALS]),
            budget=link.whole("budget", MIN_BUDGET, MAX_BUDGET, 200),
            seeds=link.whole("seeds", MIN_SEEDS, MAX_SEEDS, 10),
            view=link.choice("view", VIEWS, ""),
            orders=StudyOrders.read(link),
        )

    def write(self) -> Values:
        return {
            "screen": self.screen,
            "suite": self.suite,
            "paper_rivals": ",".join(self.paper_rivals),
            "paper_view": self.paper_view,
            "group": self.group,
            **write_problem(self.problem),
            "group_dim": self.group_dim,
            "rivals": ",".join(self.rivals),
            "budget": self.budget,
            "seeds": self.seeds,
            "view": self.view or None,
            "shown": self.shown or None,
            "deviations": 1 if self.deviations else None,
            **self.orders.write(),
        }

    def enter(self, chosen: ChosenProblem) -> None:
        if chosen.current and not same_problem(chosen.current, self.problem):
            self.problem = chosen.current
            if not self.problem.id:  # the paper's tables say nothing of it
                self.study(self.problem)

    @property
    def linked_problem(self) -> Problem:
        return self.problem

    @property
    def unsaved(self) -> bool:
        return self.problem.source in self.orders.unsaved

    def study(self, problem: Problem) -> None:
        self.screen, self.problem = "own", problem
        self.choose_group("one")

    def choose_group(self, group: str) -> None:
        if (group == "one") != (self.group == "one"):
            self.view = ""
        self.group = group
