"""The choice of lesson, and the player that leads the student through it."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any

import streamlit as st

from seahha.figures.text import markdown_text
from seahha.lessons.explorable import Explorable
from seahha.lessons.library import read_library
from seahha.player.viewpoint import Viewpoint
from seahha.search.settings import whole_number
from seahha.ui.components.player import show_document
from seahha.ui.controls import open_in_explore
from seahha.ui.learn.films import lesson_document
from seahha.ui.learn.state import LearnState, Progress, checked_clicks
from seahha.ui.recipe import Recipe
from seahha.ui.runs import computation
from seahha.ui.state.widgets import choice, listen
from seahha.ui.surrogate_dialog import SurrogateDialog, show_surrogate_dialog


def learn_screen(state: LearnState) -> None:
    library = read_library()
    for fault in library.faults:
        st.warning(markdown_text(fault))
    names = list(library.lessons)
    if not names:
        st.info("The lessons folder holds no lesson.")
        return
    current, go_to = state.lesson, partial(setattr, state, "lesson")
    if current not in names:
        st.warning(markdown_text(f"There is no lesson called {current[:60]}, so here is the first."))
        current = names[0]
    titles = {name: f"**{place}** {markdown_text(library.lessons[name].title)}" for place, name in enumerate(names, 1)}
    choice(st.pills, "Lesson", "lesson_choice", titles, current, go_to, required=True, label_visibility="collapsed")
    _lesson(state, current, library.lessons)


def _lesson(state: LearnState, name: str, lessons: dict[str, Explorable]) -> None:
    lesson, progress = lessons[name], state.progress_in(name)
    following = list(lessons)[list(lessons).index(name) + 1 :]
    run = lesson.picture.run_at(0)

    def progressed(message: dict[str, Any]) -> None:
        # Its serial names the lesson on screen, which is the one before while another is being fetched.
        if message["serial"] in lessons:
            state.progress[message["serial"]] = _progress(lessons[message["serial"]], message)

    def requested(message: dict[str, Any]) -> None:
        if message["serial"] != name:
            return
        if message["name"] == "next" and following:
            state.lesson = following[0]
        elif message["name"] == "inside":
            state.dialog, state.dialog_seed = SurrogateDialog(int(message["cursor"])), int(message["seed"])
        elif shown := lesson.picture.run_at(state.progress_in(name).position or 0):
            open_in_explore(shown[0], replace(shown[1], seed=message["seed"]), Viewpoint(unit=message["unit"]))

    offers = ["next"] * bool(following) + ["explore", "inside"] * bool(run)
    start = {"serial": name, "progress": asdict(progress), "offers": offers}
    listeners = listen("lesson", {"progress": progressed, "request": requested})
    show_document("lesson", lesson_document(lesson, tuple(progress.clicks)), start, listeners)
    if state.dialog and run:
        whole = computation(Recipe(run[0], replace(run[1], seed=state.dialog_seed))).whole()
        show_surrogate_dialog(state.dialog, whole, (), partial(setattr, state, "dialog", None))


def _progress(lesson: Explorable, message: dict[str, Any]) -> Progress:
    answer, picture = message["answer"], lesson.picture
    position = whole_number("The control's position", message["position"], 0, picture.positions - 1)
    return Progress(
        None if answer is None else whole_number("The answer", answer, 0, len(lesson.options) - 1),
        None if position == picture.opening else position,
        checked_clicks(lesson, message["clicks"]),
        bool(message["verdict"]),
    )
