"""The paper's experiment: its published tables beside our rerun, with nothing to compute."""

from collections import Counter
from functools import cache, lru_cache, partial

import streamlit as st

from seahha.figures.study.result_tables import our_table, published_table
from seahha.methods import METHODS
from seahha.problems import Problem
from seahha.study.comparison import Comparison
from seahha.study.plan import PAPER_METHODS, PAPER_SEEDS, named_problems
from seahha.study.published import CREDIT, REFERENCE, verdicts
from seahha.study.summary import shipped_results
from seahha.study.tables import FEW_PROBLEMS
from seahha.study.verdict import Verdict, listed
from seahha.ui.compare import views
from seahha.ui.compare.state import RIVALS, SUITES, VIEWS, CompareState
from seahha.ui.state.widgets import choice
from seahha.ui.study_parts import choose_view, heading, show_verdict


def paper_screen(state: CompareState) -> None:
    shipped = shipped_results()
    offered = [name for name in RIVALS if METHODS[name].label in shipped.labels]
    with st.sidebar:
        choice(st.selectbox, "Problems", "paper_suite", SUITES, state.suite, partial(setattr, state, "suite"))
        views.rival_picker("paper_methods", offered, state.paper_rivals, partial(setattr, state, "paper_rivals"))
    group, *dims = state.suite.split("-")
    problems = named_problems([group], list(map(int, dims)))
    wanted = views.entrants_for([PAPER_METHODS[0], *state.paper_rivals], shipped.budget)
    labels = tuple(label for label in wanted if all(label in shipped.runs.get(problem, {}) for problem in problems))
    comparison = _comparison(problems, labels)
    with st.sidebar:
        if left_out := [label for label in wanted if label not in labels]:
            st.caption(f"We have not run {listed(left_out, 'or')} on these problems. You can, under Your own study.")
        views.download_buttons(comparison)

    view = state.paper_view
    choose_view("paper_view", VIEWS, view, partial(setattr, state, "paper_view"), "The paper's results, and ours")
    if view == "tables":
        show_verdict(_headline())
        _tables(state, comparison, problems)
        return
    st.caption(
        f"Our runs only: {_seeds(comparison)} of {shipped.budget:,} evaluations. The paper gives no single runs."
    )
    views.show(view, state, comparison, wanted, problems)


@lru_cache(maxsize=32)
def _comparison(problems: tuple[Problem, ...], labels: tuple[str, ...]) -> Comparison:
    return Comparison(shipped_results().only(problems, labels))


@cache
def _headline() -> Verdict:
    counts = Counter(verdicts(shipped_results()).values())
    return Verdict(
        f"Our SEA-HHA matches or beats the published mean on {counts['better'] + counts['level']} "
        f"of the paper's {counts.total()} cases.",
        f"Better on {counts['better']}, level on {counts['level']} and worse on {counts['worse']}. "
        "Level means within the paper's rounding plus two standard errors. "
        "The tables below show one suite, and their colours set SEA-HHA against its rivals.",
        REFERENCE,
    )


def _tables(state: CompareState, comparison: Comparison, problems: tuple[Problem, ...]) -> None:
    views.table_options(state, comparison)
    spread = state.deviations
    theirs = heading("Published", f"in 2023: the mean gap to the optimum, over {PAPER_SEEDS} runs") + published_table(
        problems, spread=spread
    )
    ours = heading("Ours", f"rerun with this program: the same, over {_seeds(comparison)}") + our_table(
        comparison, spread=spread
    )
    if comparison.caution:
        st.caption(comparison.caution)
    st.html(
        f"<div class='study-sources {'stacked' * (len(problems) <= FEW_PROBLEMS)}'>"
        f"<section class='study-source'>{theirs}</section>"
        f"<section class='study-source ours'>{ours}</section></div>"
    )
    views.table_notes(comparison)
    st.caption(
        f"The published figures are from {CREDIT}; its CEC2013 means have two significant digits, "
        "so a gap such as “<50” is all that some of them tell. "
        "aRBF-NFO appears only there: we found no specification to build it from. "
        "Our rivals follow their own papers, since the versions that its authors ran are not public."
    )


def _seeds(comparison: Comparison) -> str:
    fewest, *more = comparison.results.seed_counts()
    return f"{fewest} to {more[-1]} seeds" if more else f"{fewest} seeds"
