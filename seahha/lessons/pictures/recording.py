"""The picture of a version-1 lesson: the median run, with the views and charts that the file names."""

from dataclasses import dataclass, replace

import numpy as np

from seahha.common import SeahhaError
from seahha.figures.run.camera import filmed, whole_shot
from seahha.figures.run.map_background import MapBackground
from seahha.figures.visible_plane import Plane
from seahha.lessons.facts import FACTS, final_gap, measure, median_run
from seahha.lessons.lesson import Lesson
from seahha.lessons.pictures.hidden_landscapes import click_table, hidden_square, lattice, student_traces
from seahha.lessons.pictures.parts import clickable, status
from seahha.lessons.pictures.picture import Drawing, Picture, Point
from seahha.methods import finish
from seahha.player.board import Board
from seahha.player.markup import pane
from seahha.player.run_film import run_film
from seahha.problems.problem import Problem
from seahha.search.record import GIVEN, Step
from seahha.search.run import Run
from seahha.search.settings import Settings

LATTICE = 61  # places a side at which a click can land; without a server, each needs a verdict made ahead
MAX_BUDGET = 5000  # as in Explore
_BY_BEST_CLICK = ("best", "gap", "smallest_gap", "largest_gap", "evaluations", "saved", "seeds_won")


@dataclass(frozen=True)
class Recording(Picture):
    lesson: Lesson
    clicks: tuple[Point, ...] | None = None  # the student's; None where nothing can be computed once they are known

    facts = FACTS

    def __post_init__(self) -> None:
        for side in filter(None, (self.lesson.main, self.lesson.other)):
            if side.settings.budget > MAX_BUDGET:
                raise SeahhaError(f"budget can be at most {MAX_BUDGET:,} in a lesson, not {side.settings.budget:,}.")

    @property
    def max_clicks(self) -> int:
        return self.lesson.main.settings.budget * self.lesson.clicks

    @property
    def click_bounds(self) -> tuple[tuple[float, float], ...]:
        return tuple((variable.low, variable.high) for variable in self.lesson.problem.variables)

    def run_at(self, position: int) -> tuple[Problem, Settings]:
        return self.lesson.problem, self.lesson.main.settings

    def draw(self) -> Drawing:
        lesson = self.lesson
        main, other = (
            [finish(Run(lesson.problem, settings)) for settings in lesson.settings(side)] if side else []
            for side in (lesson.main, None if lesson.clicks else lesson.other)
        )
        other_name = "you" if lesson.clicks else lesson.other.label if lesson.other else ""
        if self.clicks:
            other = [self._as_run(self.clicks)]
        shown, sides = median_run(main), ((lesson.main.label, main), (other_name, other))
        board = Board(
            views=lesson.views,
            charts=lesson.charts,
            requests=("inside",) * any(step.surrogate for step in shown.steps),
            style="lesson",
            name=lesson.main.label,
            other_name=other_name,
            other_on_map=lesson.clicks,
            spread=tuple((label, tuple(map(final_gap, runs))) for label, runs in sides if runs),
        )
        film = run_film(shown, board, median_run(other) if other else None)
        play = {"kind": "runs", "seeds": [shown.settings.seed], "pause": lesson.pause_at, "unit": lesson.step_by}
        drawing = Drawing(film, measure(main, other), play)
        return self._with_clicks(drawing, main) if lesson.clicks else drawing

    def _with_clicks(self, drawing: Drawing, main: list[Run]) -> Drawing:
        problem, film = self.lesson.problem, drawing.film
        film.figures["hidden"] = hidden_square(Plane.whole(problem, (0, 1), (0, 0)))
        if "map" in film.figures:  # a camera that followed the optimiser would lose the student's points
            film.figures["map"] |= filmed(whole_shot(MapBackground(main[0])))
            film.add_text("title-map", [(0, "<b>The true landscape</b>")])
            film.figures["map"]["data"] += student_traces(numbered=False)[:1]
        hidden = pane("scene", "hidden", status() + clickable("hidden", "A hidden landscape."), "hha-square")
        film.board = hidden + pane("scene", "revealed", film.board)

        places = lattice(problem, LATTICE)
        heights = problem(places)
        heights = np.where(np.isfinite(heights), heights, heights[np.isfinite(heights)].max())
        blocked = ~(problem.constraints(places) <= 0).all(axis=1) if problem.constraints else np.zeros(len(places))
        play = drawing.play | click_table(problem, LATTICE, self.max_clicks, heights[None])
        play |= {"sign": problem.sign, "blocked": np.flatnonzero(blocked), "awaitsClicks": self.clicks == ()}
        outcomes = []
        if self.clicks is None:
            unknown = {name: np.nan for name in FACTS if name.startswith("other_") and name[6:] not in _BY_BEST_CLICK}
            spent = {"other_evaluations": float(self.max_clicks)}
            outcomes = [measure(main, [self._as_run((tuple(place),))]) | unknown | spent for place in places]
        return replace(drawing, play=play, outcomes=outcomes)

    def _as_run(self, clicks: tuple[Point, ...]) -> Run:
        problem = self.lesson.problem
        steps = [
            Step(
                x=x,
                heuristic=GIVEN,
                index=index,
                f=problem(x),
                g=tuple(problem.constraints(np.array(x))) if problem.constraints else (),
            )
            for index, x in enumerate(clicks)
        ]
        return Run(problem, self.lesson.main.settings, tuple(steps))
