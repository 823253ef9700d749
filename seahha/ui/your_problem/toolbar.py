"""The top of the page: the kind of problem, where to start from, and its file."""

import re
from dataclasses import replace
from functools import partial

import streamlit as st

from seahha.figures.text import markdown_text
from seahha.problems import Problem, Variable, builtin_problem, catalogue, parse_problem
from seahha.problems.definition import Definition
from seahha.problems.toml_file import read_definition
from seahha.ui.state.link import Attachment
from seahha.ui.state.widgets import button, choice, download_button, file_input
from seahha.ui.your_problem.state import FORMULA, MODES, YourProblemState, example


def mode_switch(state: YourProblemState) -> None:
    choice(
        st.segmented_control,
        "Kind of problem",
        "own-mode",
        MODES,
        state.mode,
        state.choose_mode,
        required=True,
        label_visibility="collapsed",
    )


def start_menu(state: YourProblemState) -> None:
    blank = Definition((Variable("x", 0, 1), Variable("y", 0, 1)), formula="")
    first = example(state.mode)
    starts = {
        "A blank problem": blank if state.mode == FORMULA else replace(blank, formula=None, measure="result"),
        first.name: first,
    }
    if state.mode == FORMULA:
        sources = {entry.name: builtin_problem(entry.id).source for entry in catalogue() if entry.group != "CEC2013"}
        starts |= {name: read_definition(source) for name, source in sources.items()}
    choice(
        st.selectbox,
        "Start from",
        f"own-start-{state.mode}",
        {name: name for name in starts},
        None,
        lambda name: state.load(starts[name]),
        placeholder="Start from…",
        label_visibility="collapsed",
        width=215,
    )


def open_button(state: YourProblemState) -> None:
    def load(file: Attachment) -> None:
        state.load(read_definition(parse_problem(file.contents or b"").source))

    with st.popover("Open TOML", key=f"own-opener-{state.edition}"):
        file_input("A problem file", f"own-open-{state.edition}", load, type="toml", max_upload_size=1)


def offer_undo(state: YourProblemState) -> None:
    if state.replaced:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(markdown_text(f"This took the place of your unsaved edits to {state.replaced.name}."))
            button("Bring them back", "own-undo", state.bring_back)
            button("Discard them", "own-discard", partial(setattr, state, "replaced", None), type="tertiary")


def save_button(state: YourProblemState, problem: Problem | None) -> None:
    """Behind a second click, since a download made straight from a text field would miss its last edit."""
    with st.popover("Save TOML"):
        if problem is None:
            st.markdown("Mend the fault in the form first.")
            return
        name = f"{file_stem(problem.name)}.toml"
        saved = partial(setattr, state.draft, "edited", False)
        download_button("Download the file", "own-save", lambda: problem.source, name, saved, type="primary")
        st.code(problem.source, "toml", height=240, width=560)


def file_stem(name: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", name.lower()))[:60] or "problem"
