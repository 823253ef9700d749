"""A comparison that the visitor sets up and runs."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from seahha.methods import METHODS
from seahha.problems import Problem, cec2013
from seahha.study.comparison import Comparison
from seahha.study.plan import Study, named_problems
from seahha.study.results import Results, checkpoints
from seahha.study.trial import Outcome
from seahha.study.verdict import verdict
from seahha.ui.compare import views
from seahha.ui.compare.state import GROUPS, MIN_BUDGET, MIN_SEEDS, REFERENCE, RIVALS, VIEWS, CompareState
from seahha.ui.controls import problem_picker
from seahha.ui.jobs import MAX_BUDGET, MAX_SEEDS
from seahha.ui.state.widgets import choice, entry
from seahha.ui.study_parts import choose_view, live, show_status, study_job


def own_screen(state: CompareState) -> None:
    with st.sidebar:
        study = _controls(state)
    order = ("ranks", "tables", "problem") if len(study.problems) > 1 else ("problem", "tables", "ranks")
    view, names = state.view or order[0], {name: VIEWS[name] for name in order}
    choose_view("own_view", names, view, partial(setattr, state, "view"), "Which method does best?")
    job = study_job(state.orders, "compare", study.trials)

    def draw(outcomes: Mapping[str, Outcome]) -> None:
        comparison = Comparison(Results.of(study, outcomes))
        evaluations = checkpoints(comparison.results.budget, 50)
        show_status(state.orders, job, "compare", lambda: verdict(comparison))
        if view == "problem":
            views.problem_view(state, comparison, study.entrants, study.problems, evaluations)
        elif view == "ranks":
            views.overall_view(comparison, evaluations)
        else:
            views.tables_view(state, comparison)
        if outcomes and not job.running:
            views.tables_button(comparison, state.orders.unsaved.clear if state.unsaved else None)

    live(job, draw)


def _controls(state: CompareState) -> Study:
    problems = _problems(state)
    installed = [name for name in RIVALS if METHODS[name].installed]
    views.rival_picker("own_methods", installed, state.rivals, partial(setattr, state, "rivals"))
    if lacking := [method.label for method in METHODS.values() if not method.installed]:
        st.caption(f"{' and '.join(lacking)} need the cma package.")
    entry(
        st.number_input,
        "Budget",
        "own_budget",
        state.budget,
        partial(setattr, state, "budget"),
        min_value=MIN_BUDGET,
        max_value=MAX_BUDGET,
        step=50,
        help="Every method gets exactly this many evaluations, and runs with its default settings.",
    )
    entry(
        st.slider,
        "Seeds",
        "own_seeds",
        state.seeds,
        partial(setattr, state, "seeds"),
        min_value=MIN_SEEDS,
        max_value=MAX_SEEDS,
        help="How many times each method runs on each problem.",
    )
    return Study(problems, views.entrants_for([REFERENCE, *state.rivals], state.budget), range(state.seeds))


def _problems(state: CompareState) -> tuple[Problem, ...]:
    choice(st.selectbox, "Problems", "own_group", GROUPS, state.group, state.choose_group)
    if state.group == "one":
        problem_picker("own_problem", lambda: state.problem, partial(setattr, state, "problem"))
        return (state.problem,)
    if state.group != "cec2013":
        return named_problems([state.group])
    dims = {dim: str(dim) for dim in cec2013.DIMS}
    choice(st.select_slider, "Dimension", "own_dim", dims, state.group_dim, partial(setattr, state, "group_dim"))
    return named_problems([state.group], [state.group_dim])
