"""Compare's state: the paper's experiment, a study of the visitor's own or a folder's, and how each is looked at."""

import os
from dataclasses import dataclass
from typing import Self

from seahha.common import SeahhaError
from seahha.methods import METHODS
from seahha.problems import Problem
from seahha.search.settings import Settings
from seahha.study.folder import FOLDER_VARIABLE
from seahha.study.plan import PAPER_DIMS, PAPER_METHODS
from seahha.study.tuning import Changes
from seahha.ui.jobs import MAX_BUDGET, MAX_SEEDS
from seahha.ui.links import checked, read_changes, read_problem, same_problem, write_changes, write_problem
from seahha.ui.state.link import Link, Values
from seahha.ui.state.page_state import ChosenProblem, PageState
from seahha.ui.study_state import GROUPS, MAX_PINS, StudyOrders, read_group_dim, read_pin

SCREENS = {"paper": "The paper's experiment", "own": "Your own study"}
VIEWS = {"tables": "Tables", "ranks": "Ranks and targets", "problem": "One problem"}
SUITES = {**{f"cec2013-{dim}": f"CEC2013 in {dim}-D" for dim in PAPER_DIMS}, "engineering": "Engineering designs"}
REFERENCE, *RIVALS = METHODS
MIN_BUDGET = 10
MIN_SEEDS = 3

_FIRST_RIVALS = ("adaptive", "random", "scipy-de", "cma-es")
_MAX_ID = 60
_MAX_LABEL = 320
_BASE_IDS = ("k", "population", "radius")
_UNCHANGED = "paper"  # in a link, the pin that changes nothing


def study_folder() -> str:
    """Only whoever starts the server can name one; no link can."""
    return os.environ.get(FOLDER_VARIABLE, "")


def screens() -> dict[str, str]:
    return ({"folder": "Your folder"} if study_folder() else {}) | SCREENS


def write_pins(pins: list[Changes], base: Settings) -> Values:
    return {
        "pins": "~".join(write_changes(pin) or _UNCHANGED for pin in pins) or None,
        "base": write_changes({name: getattr(base, name) for name in _BASE_IDS}) if pins else None,
    }


def _read_pins(text: str) -> list[Changes]:
    if len(parts := [part for part in text.split("~") if part]) > MAX_PINS + 1:  # with Tune's sidebar setting
        raise SeahhaError(f"Up to {MAX_PINS + 1} settings can be compared.")
    return [{} if part == _UNCHANGED else read_pin(part) for part in parts]


@dataclass
class CompareState(PageState):
    page = "compare"

    screen: str
    deviations: bool
    shown: str  # the id of the problem on show, among several
    control: str  # the label that the others are tested against; empty to test all pairs
    everything: bool  # of the folder, and not only its latest command's runs
    # The paper's experiment:
    suite: str
    paper_rivals: list[str]
    paper_view: str
    # The visitor's own study:
    group: str
    problem: Problem
    group_dim: int
    rivals: list[str]
    pins: list[Changes]  # settings from Tune
    base: Settings  # what they change
    budget: int
    seeds: int
    view: str  # empty for the one that suits the number of problems
    orders: StudyOrders

    @classmethod
    def read(cls, link: Link) -> Self:
        installed = [name for name in RIVALS if METHODS[name].installed]
        return cls(
            screen=link.choice("screen", screens(), next(iter(screens()))),
            deviations=bool(link.choice("deviations", (0, 1), 0)),
            shown=link.values.get("shown", "")[:_MAX_ID],
            control=link.values.get("control", "")[:_MAX_LABEL],
            everything=bool(link.choice("everything", (0, 1), 0)),
            pins=link.read("pins", _read_pins, []),
            base=link.read("base", lambda text: checked(Settings(**read_changes(text, _BASE_IDS))), Settings()),
            suite=link.choice("suite", SUITES, "cec2013-10"),
            paper_rivals=link.choices("paper_rivals", RIVALS, [name for name in RIVALS if name in PAPER_METHODS]),
            paper_view=link.choice("paper_view", VIEWS, "tables"),
            group=link.choice("group", GROUPS, "one"),
            problem=read_problem(link),
            group_dim=read_group_dim(link),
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
            **write_pins(self.pins, self.base),
            "budget": self.budget,
            "seeds": self.seeds,
            "view": self.view or None,
            "shown": self.shown or None,
            "control": self.control or None,
            "everything": 1 if self.everything else None,
            "deviations": 1 if self.deviations else None,
            **self.orders.write(),
        }

    def enter(self, chosen: ChosenProblem) -> None:
        if chosen.current and not same_problem(chosen.current, self.problem):
            self.problem = chosen.current
            if not self.problem.id and self.screen != "folder":  # the paper's tables say nothing of it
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

    def choose_group(self, group: str | None = None, dim: int | None = None) -> None:
        if group and (group == "one") != (self.group == "one"):
            self.view = ""
        self.group, self.group_dim = group or self.group, dim or self.group_dim
