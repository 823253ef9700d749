"""Guided lessons, each on a real run."""

import streamlit as st

from seahha.figures.text import markdown_text
from seahha.lessons.library import read_library
from seahha.ui.controls import bound
from seahha.ui.learn.screen import lesson_screen

library = read_library()
for fault in library.faults:
    st.warning(markdown_text(fault))
names = [name for name, lesson in library.lessons.items() if lesson.question]
if not names:
    st.info("The lessons folder holds no lesson.")
    st.stop()


def go_to(name: str) -> None:
    st.query_params["lesson"] = name


current = st.query_params.get("lesson", st.session_state.get("last_lesson", names[0]))
if current not in names:
    st.warning(markdown_text(f"There is no lesson called {current[:60]}, so here is the first."))
    current = names[0]
st.session_state["last_lesson"] = current

st.pills(
    "Lesson",
    names,
    required=True,
    format_func=lambda name: f"**{names.index(name) + 1}** {markdown_text(library.lessons[name].title)}",
    label_visibility="collapsed",
    **bound("lesson_choice", current, go_to),
)
following = names[names.index(current) + 1 :]
lesson_screen(current, library.lessons[current], (lambda: go_to(following[0])) if following else None)
