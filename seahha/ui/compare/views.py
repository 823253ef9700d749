"""The views of a comparison, whether it shipped with seahha or the visitor ran it."""

import io
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from seahha.figures.study.paper_files import figure_files
from seahha.figures.study.parts import colours_for
from seahha.figures.study.result_tables import effect_table, mark_key, our_table, pairs_table
from seahha.figures.study.vector_files import NEEDS_MATPLOTLIB, can_draw
from seahha.figures.text import html_text, markdown_text
from seahha.methods import METHODS
from seahha.problems import Problem
from seahha.search.settings import Settings
from seahha.study.comparison import Comparison
from seahha.study.means import quantity
from seahha.study.results import has_gap
from seahha.study.tables import FEW_PROBLEMS, table_files
from seahha.study.trial import problem_key
from seahha.study.verdict import p_text
from seahha.ui.compare.state import REFERENCE, VIEWS, CompareState
from seahha.ui.state.link import digest
from seahha.ui.state.widgets import choice, choices, download_button, entry
from seahha.ui.study_parts import choose_view, heading, show_ranks, show_spread

Entrants = Mapping[str, Settings | None]


def entrants_for(methods: Sequence[str], budget: int) -> dict[str, Settings]:
    """Each method with its own defaults, by its label."""
    return {METHODS[name].label: Settings(method=name, budget=budget) for name in methods}


def rival_picker(key: str, offered: Sequence[str], chosen: Sequence[str], apply: Callable[[list[str]], object]) -> None:
    summaries = "\n".join(f"- **{METHODS[name].label}**: {METHODS[name].summary}" for name in offered)
    labels = {name: METHODS[name].label for name in offered}
    choices(f"{METHODS[REFERENCE].label} against", key, labels, chosen, apply, help=summaries)


def control_picker(state: CompareState, labels: Sequence[str]) -> str:
    """Returns the control's label, or nothing for all pairs."""
    control = state.control if state.control in labels else ""
    with st.expander("Statistics"):
        names = {"": "Over all pairs"} | {label: f"Against {label}" for label in labels}
        choice(
            st.selectbox,
            "Holm's correction",
            f"control-{digest(str(names))}",
            names,
            control,
            partial(setattr, state, "control"),
            help="Testing against one control needs fewer seeds, but says nothing of the other pairs. "
            "Choose the control before you look at the results.",
        )
    return control


def view_picker(state: CompareState, problem_count: int) -> str:
    order = ("ranks", "tables", "problem") if problem_count > 1 else ("problem", "tables", "ranks")
    view, names = state.view or order[0], {name: VIEWS[name] for name in order}
    choose_view("own_view", names, view, partial(setattr, state, "view"), "Which method does best?")
    return view


def show(
    view: str, state: CompareState, comparison: Comparison, entrants: Entrants, problems: Sequence[Problem]
) -> None:
    {
        "tables": lambda: _tables_view(state, comparison),
        "ranks": lambda: _overall_view(comparison),
        "problem": lambda: _problem_view(state, comparison, entrants, problems),
    }[view]()


def table_options(state: CompareState, comparison: Comparison) -> None:
    """The key to the marks, and whether to show standard deviations."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f"<div class='study-key'>{mark_key(comparison.reference)}</div>")
        entry(st.toggle, "Standard deviations", "deviations", state.deviations, partial(setattr, state, "deviations"))


def table_notes(comparison: Comparison) -> None:
    descriptions = [one for contest in comparison.contests.values() for one in contest.descriptions.values()]
    partial = any(0 < one.feasible < one.runs for one in descriptions)
    problems = comparison.contests
    values = " (under it, the mean value)" * (len(problems) <= FEW_PROBLEMS and any(map(has_gap, problems)))
    st.caption(
        f"Each cell is the mean {quantity(problems)}{values}, with the best in bold. Marks come from "
        f"{markdown_text(comparison.test_name)}. They compare ranks, so a mark can disagree with the means."
        + " \\* The mean of the feasible runs only; in the tests, the others rank last."
        * partial
    )


def _tables_view(state: CompareState, comparison: Comparison) -> None:
    table_options(state, comparison)
    st.html(our_table(comparison, spread=state.deviations))
    table_notes(comparison)


def _overall_view(comparison: Comparison) -> None:
    _legend(comparison.results.labels)
    show_ranks(comparison, colours_for(comparison.results.labels))
    st.html(heading("Effect size", "how often a run of the row's method beats the column's") + effect_table(comparison))


def _problem_view(state: CompareState, comparison: Comparison, entrants: Entrants, problems: Sequence[Problem]) -> None:
    labels = comparison.results.labels
    by_id = {one.id: one for one in problems}
    if len(by_id) < len(problems) or "" in by_id:  # in a folder, which may hold several dimensions and users' own
        by_id = {problem_key(one): one for one in problems}
    shown = state.shown if state.shown in by_id else next(iter(by_id))
    problem = by_id[shown]
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(problems) > 1:
            names: dict[str, str] = {}
            for id, one in by_id.items():
                name = one.name if id == one.id else f"{one.name}, {one.dim}-D"
                names[id] = f"{name} ({len(names) + 1})" if name in names.values() else name
            key, show = f"shown-{digest(str(names))}", partial(setattr, state, "shown")
            choice(st.selectbox, "Problem on show", key, names, shown, show, label_visibility="collapsed", width=340)
        _legend(labels)
    show_spread(comparison.results, problem, colours_for(labels), {label: entrants[label] for label in labels})
    if problem in comparison.contests and comparison.others:
        with st.expander("The test of each against the control" if comparison.control else "The test of every pair"):
            friedman = p_text(comparison.contests[problem].friedman)
            st.caption(
                f"Friedman across the methods: {friedman}. Each cell is a Mann-Whitney p-value after Holm's correction."
            )
            st.html(f"{pairs_table(comparison, problem)}<div class='study-key'>{mark_key('the row')}</div>")


def download_buttons(comparison: Comparison, saved: Callable[[], object] | None = None) -> None:
    """Two, since a suite's figures take far longer to make than its tables."""

    def packed(*makers: Callable[[Comparison], dict[str, bytes]]) -> bytes:
        contents = io.BytesIO()
        with zipfile.ZipFile(contents, "w", zipfile.ZIP_DEFLATED) as archive:
            for make in makers:
                for name, data in make(comparison).items():
                    archive.writestr(name, data)
        return contents.getvalue()

    with st.container(horizontal=True):
        hint = "CSV, Markdown and LaTeX, with every run's final value."
        download_button("Download the tables", "tables", partial(packed, table_files), "tables.zip", saved, help=hint)
        hint = "The charts as PDF and SVG, the tables, and a LaTeX report of both. A suite's take a while to draw."
        options: dict[str, Any] = {"help": hint} if can_draw() else {"help": NEEDS_MATPLOTLIB, "disabled": True}
        everything = partial(packed, table_files, figure_files)
        download_button("Download the figures", "figures", everything, "figures.zip", saved, **options)


def _legend(labels: Sequence[str]) -> None:
    colours = colours_for(labels)
    entries = "".join(f"<span><i style='color:{colours[label]}'>●</i> {html_text(label)}</span>" for label in labels)
    st.html(f"<div class='study-key'>{entries}</div>")
