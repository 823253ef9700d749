"""A comparison that the visitor sets up and runs."""

from collections.abc import Mapping

import streamlit as st

from seahha.methods import METHODS
from seahha.problems import Problem, cec2013
from seahha.study.comparison import Comparison
from seahha.study.plan import Study, named_problems
from seahha.study.results import Results, checkpoints
from seahha.study.trial import Outcome
from seahha.study.verdict import verdict
from seahha.ui.compare import views
from seahha.ui.controls import problem_picker
from seahha.ui.jobs import MAX_BUDGET, MAX_SEEDS, job_for
from seahha.ui.study_parts import choose_view, live, show_status

_GROUPS = {
    "One problem": "",
    "Classic landscapes": "classic",
    "Engineering designs": "engineering",
    "CEC2013": "cec2013",
}
_FIRST_RIVALS = ("Adaptive", "Random search", "SciPy DE", "CMA-ES")


def own_screen() -> None:
    with st.sidebar:
        study = _controls()
    many = len(study.problems) > 1
    choices = (
        [views.OVERALL, views.TABLES, views.ONE_PROBLEM] if many else [views.ONE_PROBLEM, views.TABLES, views.OVERALL]
    )
    view = choose_view(f"own_view_{many}", choices, "Which method does best?")
    job = job_for("compare", study.trials)

    def draw(outcomes: Mapping[str, Outcome]) -> None:
        comparison = Comparison(Results.of(study, outcomes))
        evaluations = checkpoints(comparison.results.budget, 50)
        show_status(job, "compare", lambda: verdict(comparison))
        if view == views.ONE_PROBLEM:
            views.problem_view(comparison, study.entrants, study.problems, evaluations)
        elif view == views.OVERALL:
            views.overall_view(comparison, evaluations)
        else:
            views.tables_view(comparison)
        if outcomes and not job.running:
            views.download_button(comparison)

    live(job, draw)


def _controls() -> Study:
    problems = _problems()
    labels = views.method_picker("own_methods", [one.label for one in METHODS.values() if one.installed], _FIRST_RIVALS)
    if lacking := [method.label for method in METHODS.values() if not method.installed]:
        st.caption(f"{' and '.join(lacking)} need the cma package.")
    hint = "Every method gets exactly this many evaluations, and runs with its default settings."
    budget = st.number_input("Budget", 10, MAX_BUDGET, 200, 50, help=hint, key="own_budget", persist_state="session")
    hint = "How many times each method runs on each problem."
    seeds = st.slider("Seeds", 3, MAX_SEEDS, 10, help=hint, key="own_seeds", persist_state="session")
    return Study(problems, views.entrants_for(labels, budget), range(seeds))


def _problems() -> tuple[Problem, ...]:
    group = _GROUPS[st.selectbox("Problems", list(_GROUPS), key="own_group", persist_state="session")]
    if not group:
        return (problem_picker(),)
    if group != "cec2013":
        return named_problems([group])
    dim = st.select_slider("Dimension", cec2013.DIMS, cec2013.DEFAULT_DIM, key="own_dim", persist_state="session")
    return named_problems([group], [dim])
