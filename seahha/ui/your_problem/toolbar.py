"""The top of the page: the kind of problem, where to start from, and its file."""

import re
from dataclasses import replace

import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.text import markdown_text
from seahha.problems import Problem, Variable, builtin_problem, catalogue, parse_problem
from seahha.problems.definition import Definition
from seahha.problems.toml_file import read_definition
from seahha.ui.controls import bound
from seahha.ui.your_problem.desk import EXPERIMENTS, FORMULA, Desk, example

_MODES = {FORMULA: "I have a formula", EXPERIMENTS: "I run experiments"}


def mode_switch(desk: Desk) -> None:
    st.segmented_control(
        "Kind of problem",
        list(_MODES),
        format_func=_MODES.__getitem__,
        required=True,
        label_visibility="collapsed",
        **bound("own-mode", desk.mode, lambda mode: setattr(desk, "mode", mode)),
    )


def start_menu(desk: Desk) -> None:
    blank = Definition((Variable("x", 0, 1), Variable("y", 0, 1)), formula="")
    first = example(desk.mode)
    starts = {
        "A blank problem": blank if desk.mode == FORMULA else replace(blank, formula=None, measure="result"),
        first.name: first,
    }
    if desk.mode == FORMULA:
        sources = {entry.name: builtin_problem(entry.id).source for entry in catalogue() if entry.group != "CEC2013"}
        starts |= {name: read_definition(source) for name, source in sources.items()}
    key = desk.key("start")
    st.selectbox(
        "Start from",
        list(starts),
        index=None,
        placeholder="Start from…",
        label_visibility="collapsed",
        width=215,
        key=key,
        on_change=lambda: desk.load(starts.get(st.session_state[key], first)),
    )


def open_button(desk: Desk) -> None:
    key = desk.key("open")

    def load() -> None:
        if upload := st.session_state[key]:
            try:
                desk.load(read_definition(parse_problem(upload.getvalue()).source))
            except SeahhaError as error:
                desk.refusal = f"{upload.name} was not opened. {getattr(error, 'summary', error)}"
        else:
            desk.refusal = ""

    with st.popover("Open TOML", key=desk.key("opener")):
        st.file_uploader("A problem file", type="toml", max_upload_size=1, key=key, on_change=load)
        if desk.refusal:
            st.error(markdown_text(desk.refusal))


def save_button(problem: Problem | None) -> None:
    """Behind a second click, since a download made straight from a text field would miss its last edit."""
    with st.popover("Save TOML"):
        if problem is None:
            st.markdown("Mend the fault in the form first.")
            return
        name = f"{file_stem(problem.name)}.toml"
        st.download_button(
            "Download the file", problem.source, name, "application/toml", type="primary", on_click="ignore"
        )
        st.code(problem.source, "toml", height=240, width=560)


def file_stem(name: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", name.lower()))[:60] or "problem"
