"""The runs behind a lesson or a story."""

from dataclasses import dataclass

from seahha.lessons.facts import Facts, final_gap, measure, median_run
from seahha.lessons.fields import Side
from seahha.lessons.lesson import Lesson
from seahha.player.board import Board
from seahha.search.run import Run
from seahha.ui.recipe import Recipe, check_limits
from seahha.ui.runs import Computation, computation


@dataclass(frozen=True)
class Results:
    main: Run  # the median run of its side
    other: Run | None
    facts: Facts
    board: Board


def start(lesson: Lesson, side: Side | None) -> list[Computation]:
    """Sets a side's runs going, without waiting for them."""
    if side is None:
        return []
    check_limits(side.settings)
    runs = [computation(Recipe(lesson.problem, settings)) for settings in lesson.settings(side)]
    for run in runs:
        run.look()
    return runs


def results(lesson: Lesson, guesses: Run | None = None) -> Results:
    """`guesses` are the student's own evaluations, which stand in for the other side."""
    started = [start(lesson, side) for side in (lesson.main, lesson.other)]
    main, other = ([run.whole() for run in side] for side in started)
    other_name = lesson.other.label if lesson.other else ""
    if guesses is not None:
        other, other_name = [guesses], "you"
    sides = ((lesson.main.label, main), (other_name, other))
    board = Board(
        views=lesson.views,
        charts=lesson.charts,
        requests=("inside",),
        style="lesson" if lesson.question else "present",
        name=lesson.main.label,
        other_name=other_name,
        other_on_map=guesses is not None,
        spread=tuple(
            (label, tuple(map(final_gap, runs))) for label, runs in sides if runs and "seeds" in lesson.charts
        ),
    )
    return Results(median_run(main), median_run(other) if other else None, measure(main, other), board)
