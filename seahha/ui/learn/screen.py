"""One lesson: read, predict, watch."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import streamlit as st

from seahha.figures.run.hidden_map import hidden_landscape
from seahha.figures.text import amount, markdown_text, plural
from seahha.lessons.facts import Facts, fill, holds
from seahha.lessons.lesson import Lesson
from seahha.player.film import Film
from seahha.player.markup import card, plot
from seahha.player.viewpoint import Viewpoint
from seahha.search.record import GIVEN, Step
from seahha.search.run import Run
from seahha.ui.components.player import film_of, show_player
from seahha.ui.explore.dialogs import show_inside
from seahha.ui.learn.results import Results, results
from seahha.ui.state import open_in_explore


@dataclass
class Progress:
    answer: int | None = None
    clicks: list[tuple[float, float]] = field(default_factory=list)
    inside_at: int | None = None  # the cursor at which the surrogate view was asked for


def lesson_screen(name: str, lesson: Lesson, go_on: Callable[[], None] | None) -> None:
    progress: Progress = st.session_state.setdefault("lessons", {}).setdefault(name, Progress())
    guesses = _guesses(lesson, progress) if lesson.clicks else None
    clicks_left = lesson.main.settings.budget - len(progress.clicks) if lesson.clicks else 0
    answered = progress.answer is not None and progress.answer < len(lesson.options)
    words, picture = st.columns([3, 7], gap="medium")

    with words, st.container(key="lesson-words"):
        st.subheader(markdown_text(lesson.title), anchor=False)
        with st.spinner("Running the lesson…"):
            result = results(lesson, guesses if progress.clicks else None)
        if answered:
            _verdict(lesson, progress, result)
            _ways_on(name, lesson, result, go_on)
        else:
            st.markdown(fill(lesson.intro, result.facts, lesson.problem))
            if guesses is not None and clicks_left > 0:
                _click_controls(lesson, progress, guesses, clicks_left)
            else:
                _question(name, lesson, progress)

    with picture:
        if guesses is not None and not answered:
            _hidden(lesson, progress, guesses)
        else:
            _play(name, lesson, progress, result, answered)


def _question(name: str, lesson: Lesson, progress: Progress) -> None:
    st.markdown(f"**Predict: {markdown_text(lesson.question)}**")
    for place, option in enumerate(lesson.options):
        arguments = (progress, "answer", place)
        st.button(markdown_text(option.text), f"{name}-{place}", on_click=setattr, args=arguments, width="stretch")


def _verdict(lesson: Lesson, progress: Progress, result: Results) -> None:
    assert progress.answer is not None
    right = _right_answers(lesson, result.facts)
    chosen = lesson.options[progress.answer].text
    st.caption(markdown_text(lesson.question))
    if chosen in right:
        st.success(f"**Right.** {markdown_text(chosen)}.")
    else:
        st.info(f"**Not this time.** {markdown_text(right[0])}." if right else "**Not this time.**")
    st.markdown(fill(lesson.explanation, result.facts, lesson.problem))
    if not all(holds(claim, result.facts) for claim in lesson.claims):
        st.warning("This run came out differently from what the text expects. Trust the numbers.")


def _ways_on(name: str, lesson: Lesson, result: Results, go_on: Callable[[], None] | None) -> None:
    with st.container(horizontal=True):
        if go_on:
            st.button("Next lesson", type="primary", on_click=go_on)
        if st.button("Open in Explore"):
            open_in_explore(lesson.problem, result.main.settings, Viewpoint(unit=lesson.step_by))
        st.button("Start again", type="tertiary", on_click=st.session_state["lessons"].pop, args=(name,))


def _right_answers(lesson: Lesson, facts: Facts) -> list[str]:
    return [option.text for option in lesson.options if option.right_if and holds(option.right_if, facts)]


def _play(name: str, lesson: Lesson, progress: Progress, result: Results, answered: bool) -> None:
    if answered:
        film = film_of(result.main, result.board, result.other, shared=not lesson.clicks)
    else:  # the rest of the run is not sent, so nothing gives the answer away
        charts = tuple(chart for chart in lesson.charts if chart != "seeds")
        opening = replace(result.main, steps=result.main.steps[: lesson.pause_at])
        film = film_of(opening, replace(result.board, requests=(), spread=(), charts=charts), shared=False)
    start = {"serial": f"{name} {answered}", "cursor": lesson.pause_at, "unit": lesson.step_by, "autoplay": answered}
    show_player("lesson", film, start, {"request": lambda message: setattr(progress, "inside_at", message["cursor"])})
    if progress.inside_at is not None:
        show_inside(result.main, int(progress.inside_at), (), lambda: setattr(progress, "inside_at", None))


def _guesses(lesson: Lesson, progress: Progress) -> Run:
    problem = lesson.problem
    steps = [
        Step(
            x=x,
            heuristic=GIVEN,
            index=index,
            f=problem(x),
            g=tuple(problem.constraints(np.array(x))) if problem.constraints else (),
        )
        for index, x in enumerate(progress.clicks)
    ]
    return Run(problem, lesson.main.settings, tuple(steps))


def _spend(lesson: Lesson, progress: Progress, x: float, y: float) -> None:
    if len(progress.clicks) < lesson.main.settings.budget:
        inside = np.clip([float(x), float(y)], *lesson.problem.bounds.T)
        progress.clicks.append((float(inside[0]), float(inside[1])))


def _click_controls(lesson: Lesson, progress: Progress, guesses: Run, left: int) -> None:
    best = f" Best so far: {amount(lesson.problem, guesses.fun, 3)}." if guesses.steps else ""
    st.progress(1 - left / lesson.main.settings.budget, markdown_text(f"{plural(left, 'look')} left.{best}"))
    with st.expander("Type a point instead"), st.form("typed_point", border=False):
        for column, variable in zip(st.columns(2), lesson.problem.variables, strict=True):
            middle = (variable.low + variable.high) / 2
            column.number_input(variable.name, variable.low, variable.high, middle, 0.1, key=f"typed_{variable.name}")
        keys = [f"typed_{variable.name}" for variable in lesson.problem.variables]
        st.form_submit_button(
            "Measure", on_click=lambda: _spend(lesson, progress, *map(st.session_state.__getitem__, keys))
        )


def _hidden(lesson: Lesson, progress: Progress, guesses: Run) -> None:
    def picked(message: dict[str, Any]) -> None:
        _spend(lesson, progress, message["x"], message["y"])

    square = card("hha-stage", "", plot("hidden", "A hidden landscape; click to measure a point"))
    film = Film(
        f'<div class="hha-board lesson hidden">{square}</div>', 1, figures={"hidden": hidden_landscape(guesses)}
    )
    show_player("hidden", film.to_json(), {"serial": 0}, {"pick": picked})
