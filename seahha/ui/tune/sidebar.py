"""The sidebar of the Tune page."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from seahha.search.settings import MIN_POPULATION
from seahha.study.tuning import label_of
from seahha.study.verdict import listed
from seahha.ui.components.probabilities import probability_control
from seahha.ui.controls import PRESETS, k_slider, preset_picker, problem_picker, radius_input
from seahha.ui.jobs import MAX_BUDGET, MAX_SEEDS
from seahha.ui.recipe import MAX_POPULATION
from seahha.ui.state.widgets import button, entry
from seahha.ui.study_parts import group_picker
from seahha.ui.study_state import GROUPS
from seahha.ui.tune.state import MIN_BUDGET, MIN_SEEDS, TuneState


def tune_controls(state: TuneState) -> None:
    if state.group == "one":
        problem_picker("tune_problem", lambda: state.problem, partial(setattr, state, "problem"))
    else:
        suite = state.suite
        st.markdown(f"**{GROUPS[state.group]}**  \n{len(suite.tuned)} to tune on, {len(suite.left_out)} left out")
    _draft(state)
    with st.expander("Seeds, budget, population"):
        _conditions(state)
    with st.expander("Tune for several problems"):
        group_picker("Score over", "tune", state.group, state.group_dim, state.choose_group)
        left_out = listed([problem.name.partition(":")[0] for problem in state.suite.left_out])
        st.caption(
            "A suite ranks the settings on each of its problems, so that none is fitted to one function. "
            + (f"Left out, to check the winner: {left_out}." if left_out else "")
        )


def _draft(state: TuneState) -> None:
    settings = state.settings(state.draft)
    probability_control("tune_probabilities", settings.probabilities, lambda shares: state.edit(probabilities=shares))
    k_slider("tune_k", settings.k, lambda k: state.edit(k=k))
    radius_input("tune_radius", settings.radius, lambda radius: state.edit(radius=radius))
    is_pinned = label_of(state.draft) in state.pins
    button(
        "Pinned" if is_pinned else "Pin this setting",
        "pin_draft",
        lambda: state.pin(state.draft),
        type="primary",
        width="stretch",
        disabled=is_pinned,
        help="Move a slider to try another setting."
        if is_pinned
        else "Keep it in the comparison while you try others.",
    )


def _conditions(state: TuneState) -> None:
    def change(**changes: Any) -> None:
        state.base = replace(state.base, **changes)

    preset_picker(
        "Size of every run",
        "tune_preset",
        next((name for name, preset in PRESETS.items() if preset == state.base), None),
        partial(setattr, state, "base"),
    )
    entry(
        st.slider,
        "Seeds",
        "tune_seeds",
        state.seed_count,
        partial(setattr, state, "seeds"),
        min_value=MIN_SEEDS,
        max_value=MAX_SEEDS,
        help="How many times each setting runs, in every view. More seeds can show a smaller difference.",
    )
    entry(
        st.number_input,
        "Budget",
        "tune_budget",
        state.base.budget,
        lambda budget: change(budget=budget),
        min_value=MIN_BUDGET,
        max_value=MAX_BUDGET,
        step=50,
    )
    entry(
        st.number_input,
        "Population",
        "tune_population",
        state.base.population,
        lambda size: change(population=size),
        min_value=MIN_POPULATION,
        max_value=MAX_POPULATION,
    )
