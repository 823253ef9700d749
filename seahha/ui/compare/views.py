"""The views of a comparison, whether it shipped with seahha or the visitor ran it."""

import io
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from seahha.figures.palette import SERIES
from seahha.figures.study.mean_ranks import mean_ranks
from seahha.figures.study.result_tables import effect_table, mark_key, our_table, pairs_table
from seahha.figures.study.targets_reached import targets
from seahha.figures.text import html_text
from seahha.methods import METHODS
from seahha.problems import Problem
from seahha.search.settings import Settings
from seahha.study.comparison import Comparison
from seahha.study.tables import table_files
from seahha.study.verdict import p_text
from seahha.ui.compare.state import REFERENCE, CompareState
from seahha.ui.components.charts import Chart, show_charts
from seahha.ui.state.link import digest
from seahha.ui.state.widgets import choice, choices, download_button, entry
from seahha.ui.study_parts import heading, show_spread

COLOURS = {method.label: SERIES[place % len(SERIES)] for place, method in enumerate(METHODS.values())}


def entrants_for(methods: Sequence[str], budget: int) -> dict[str, Settings]:
    """Each method with its own defaults, by its label."""
    return {METHODS[name].label: Settings(method=name, budget=budget) for name in methods}


def rival_picker(key: str, offered: Sequence[str], chosen: Sequence[str], apply: Callable[[list[str]], object]) -> None:
    summaries = "\n".join(f"- **{METHODS[name].label}**: {METHODS[name].summary}" for name in offered)
    labels = {name: METHODS[name].label for name in offered}
    choices(f"{METHODS[REFERENCE].label} against", key, labels, chosen, apply, help=summaries)


def table_options(state: CompareState, comparison: Comparison) -> None:
    """The key to the marks, and whether to show standard deviations."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f"<div class='study-key'>{mark_key(comparison.reference)}</div>")
        entry(st.toggle, "Standard deviations", "deviations", state.deviations, partial(setattr, state, "deviations"))


def table_notes(comparison: Comparison) -> None:
    descriptions = [one for contest in comparison.contests.values() for one in contest.descriptions.values()]
    partial = any(0 < one.feasible < one.runs for one in descriptions)
    st.caption(
        "Each cell is a mean final value. Marks come from Friedman's test, then Mann-Whitney U for every pair with "
        "Holm's correction, at 0.05. They compare ranks, so a mark can disagree with the means."
        + " \\* The mean of the feasible runs only; in the tests, the others rank last."
        * partial
    )


def tables_view(state: CompareState, comparison: Comparison) -> None:
    table_options(state, comparison)
    st.html(our_table(comparison, spread=state.deviations))
    table_notes(comparison)


def overall_view(comparison: Comparison, evaluations: Sequence[int]) -> None:
    results, count = comparison.results, len(comparison.rank_table)
    _legend(results.labels)
    test = f"over {count} problems; Friedman {p_text(comparison.friedman)}" if count > 1 else "by median result"
    height = f"max(clamp(250px, 38vh, 440px), {24 * len(results.labels) + 50}px)"
    reached = targets(results, COLOURS, evaluations)
    show_charts(
        "overall",
        Chart("Mean rank", html_text(test), mean_ranks(comparison, COLOURS), height, 4),
        Chart("Targets reached", "of 61 gaps to the optimum, from 10,000 down to 1e−8", reached, height, 5),
    )
    st.html(heading("Effect size", "how often a run of the row's method beats the column's") + effect_table(comparison))


def problem_view(
    state: CompareState,
    comparison: Comparison,
    entrants: Mapping[str, Settings],
    problems: Sequence[Problem],
    evaluations: Sequence[int],
) -> None:
    problem = next((one for one in problems if one.id == state.shown), problems[0])
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(problems) > 1:
            names = {one.id: one.name for one in problems}
            key, show = f"shown-{digest(str(names))}", partial(setattr, state, "shown")
            choice(
                st.selectbox, "Problem on show", key, names, problem.id, show, label_visibility="collapsed", width=340
            )
        _legend(list(entrants))
    show_spread(problem, comparison.results.runs.get(problem, {}), COLOURS, entrants, evaluations)
    if problem in comparison.contests and comparison.others:
        with st.expander("The test of every pair"):
            friedman = p_text(comparison.contests[problem].friedman)
            st.caption(
                f"Friedman across the methods: {friedman}. Each cell is a Mann-Whitney p-value after Holm's correction."
            )
            st.html(f"{pairs_table(comparison, problem)}<div class='study-key'>{mark_key('the row')}</div>")


def tables_button(comparison: Comparison, saved: Callable[[], object] | None = None) -> None:
    def packed() -> bytes:
        contents = io.BytesIO()
        with zipfile.ZipFile(contents, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in table_files(comparison).items():
                archive.writestr(name, data)
        return contents.getvalue()

    hint = "CSV, Markdown and LaTeX, with every run's final value."
    download_button("Download the tables", "tables", packed, "tables.zip", saved, help=hint)


def _legend(labels: Sequence[str]) -> None:
    entries = "".join(f"<span><i style='color:{COLOURS[label]}'>●</i> {label}</span>" for label in labels)
    st.html(f"<div class='study-key'>{entries}</div>")
