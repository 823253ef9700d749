"""Where a viewer stands in a run, and how they look at it."""

from dataclasses import dataclass

from seahha.problems.problem import Problem

UNITS = {"generation": "Generation", "evaluation": "Evaluation"}
VIEWS = {"map": "Map", "follow": "Follow", "surface": "3-D", "parallel": "Parallel", "design": "Best design"}
THROUGH = {"optimum": "the known optimum", "best": "the best point found"}


@dataclass(frozen=True)
class Viewpoint:
    cursor: int | None = None  # evaluations shown; None plays from the start
    unit: str = "generation"
    view: str = "map"
    axes: tuple[int, ...] = ()  # empty for the first two variables
    through: str = "optimum"


def views_for(problem: Problem) -> dict[str, str]:
    needs = {"follow": 2, "surface": 2, "parallel": 3}
    return {view: label for view, label in VIEWS.items() if problem.dim >= needs.get(view, 1)}
