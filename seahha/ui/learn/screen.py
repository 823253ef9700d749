"""One lesson: read, predict, watch."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from seahha.figures.run.hidden_map import hidden_landscape
from seahha.figures.text import amount, markdown_text, plural
from seahha.lessons.facts import Facts, fill, holds
from seahha.lessons.lesson import Lesson
from seahha.lessons.library import read_library
from seahha.player.film import Film
from seahha.player.markup import card, plot
from seahha.player.viewpoint import Viewpoint
from seahha.search.record import GIVEN, Step
from seahha.search.run import Run
from seahha.ui.components.player import film_of, show_player
from seahha.ui.controls import open_in_explore
from seahha.ui.learn.results import Results, results
from seahha.ui.learn.state import LearnState, Progress
from seahha.ui.state.widgets import button, choice, entry, listen
from seahha.ui.surrogate_dialog import SurrogateDialog, show_surrogate_dialog


def learn_screen(state: LearnState) -> None:
    library = read_library()
    for fault in library.faults:
        st.warning(markdown_text(fault))
    names = [name for name, lesson in library.lessons.items() if lesson.question]
    if not names:
        st.info("The lessons folder holds no lesson.")
        return
    current, go_to = state.lesson, partial(setattr, state, "lesson")
    if current not in names:
        st.warning(markdown_text(f"There is no lesson called {current[:60]}, so here is the first."))
        current = names[0]
    titles = {name: f"**{place}** {markdown_text(library.lessons[name].title)}" for place, name in enumerate(names, 1)}
    choice(st.pills, "Lesson", "lesson_choice", titles, current, go_to, required=True, label_visibility="collapsed")
    following = names[names.index(current) + 1 :]
    _lesson(state, current, library.lessons[current], partial(go_to, following[0]) if following else None)


def _lesson(state: LearnState, name: str, lesson: Lesson, go_on: Callable[[], None] | None) -> None:
    progress = state.progress_in(name)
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
            _ways_on(state, name, lesson, result, go_on)
        else:
            st.markdown(fill(lesson.intro, result.facts, lesson.problem))
            if guesses is not None and clicks_left > 0:
                _click_controls(state, lesson, progress, guesses, clicks_left)
            else:
                _question(name, lesson, progress)

    with picture:
        if guesses is not None and not answered:
            _hidden(lesson, progress, guesses)
        else:
            _play(state, name, lesson, result, answered)


def _question(name: str, lesson: Lesson, progress: Progress) -> None:
    st.markdown(f"**Predict: {markdown_text(lesson.question)}**")
    for place, option in enumerate(lesson.options):
        answer = partial(setattr, progress, "answer", place)
        button(markdown_text(option.text), f"{name}-{place}", answer, width="stretch")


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


def _ways_on(state: LearnState, name: str, lesson: Lesson, result: Results, go_on: Callable[[], None] | None) -> None:
    with st.container(horizontal=True):
        if go_on:
            button("Next lesson", f"after-{name}", go_on, type="primary")
        explore = partial(open_in_explore, lesson.problem, result.main.settings, Viewpoint(unit=lesson.step_by))
        button("Open in Explore", f"explore-{name}", explore)
        button("Start again", f"again-{name}", lambda: state.progress.update({name: Progress()}), type="tertiary")


def _right_answers(lesson: Lesson, facts: Facts) -> list[str]:
    return [option.text for option in lesson.options if option.right_if and holds(option.right_if, facts)]


def _play(state: LearnState, name: str, lesson: Lesson, result: Results, answered: bool) -> None:
    if answered:
        film = film_of(result.main, result.board, result.other, shared=not lesson.clicks)
    else:  # the rest of the run is not sent, so nothing gives the answer away
        charts = tuple(chart for chart in lesson.charts if chart != "seeds")
        opening = replace(result.main, steps=result.main.steps[: lesson.pause_at])
        film = film_of(opening, replace(result.board, requests=(), spread=(), charts=charts), shared=False)
    start = {"serial": f"{name} {answered}", "cursor": lesson.pause_at, "unit": lesson.step_by, "autoplay": answered}

    def requested(message: dict[str, Any]) -> None:
        state.dialog = SurrogateDialog(int(message["cursor"]))

    show_player("lesson", film, start, listen("lesson", {"request": requested}))
    if state.dialog:
        show_surrogate_dialog(state.dialog, result.main, (), partial(setattr, state, "dialog", None))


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


def _click_controls(state: LearnState, lesson: Lesson, progress: Progress, guesses: Run, left: int) -> None:
    best = f" Best so far: {amount(lesson.problem, guesses.fun, 3)}." if guesses.steps else ""
    st.progress(1 - left / lesson.main.settings.budget, markdown_text(f"{plural(left, 'look')} left.{best}"))
    variables = lesson.problem.variables

    def typed(place: int) -> float:
        variable = variables[place]
        return float(np.clip(state.typed.get(place, (variable.low + variable.high) / 2), variable.low, variable.high))

    with st.expander("Type a point instead"):
        for place, (column, variable) in enumerate(zip(st.columns(2), variables, strict=True)):
            limits = {"min_value": float(variable.low), "max_value": float(variable.high), "step": 0.1}
            note = partial(state.typed.__setitem__, place)
            entry(column.number_input, variable.name, f"typed-{place}", typed(place), note, **limits)
        button("Measure", "measure", lambda: progress.spend(lesson, (typed(0), typed(1))))


def _hidden(lesson: Lesson, progress: Progress, guesses: Run) -> None:
    def picked(message: dict[str, Any]) -> None:
        progress.spend(lesson, (float(message["x"]), float(message["y"])))

    square = card("hha-stage", "", plot("hidden", "A hidden landscape; click to measure a point"))
    film = Film(
        f'<div class="hha-board lesson hidden">{square}</div>', 1, figures={"hidden": hidden_landscape(guesses)}
    )
    show_player("hidden", film.to_json(), {"serial": 0}, listen("hidden", {"pick": picked}))
