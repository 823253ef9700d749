"""The sidebar of the Tune page."""

from dataclasses import replace
from typing import Any

import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.text import markdown_text
from seahha.problems import Problem
from seahha.search.settings import MIN_POPULATION
from seahha.study.tuning import label_of
from seahha.ui.components.probabilities import probability_control
from seahha.ui.controls import bound, problem_picker
from seahha.ui.explore.sidebar import PRESETS, k_slider, radius_input
from seahha.ui.jobs import MAX_BUDGET, MAX_SEEDS
from seahha.ui.recipe import MAX_POPULATION
from seahha.ui.tune.bench import Bench


def tune_controls(bench: Bench) -> Problem:
    problem = problem_picker()
    _draft(bench)
    with st.expander("Seeds, budget, population"):
        _conditions(bench)
    return problem


def _draft(bench: Bench) -> None:
    def edit(**changes: Any) -> None:
        try:
            bench.edit(**changes)
        except SeahhaError as error:
            bench.notice = str(error)

    settings = bench.settings(bench.draft)
    probability_control("tune_probabilities", settings.probabilities, lambda shares: edit(probabilities=shares))
    k_slider("tune_k", settings.k, lambda k: edit(k=k))
    radius_input("tune_radius", settings.radius, lambda radius: edit(radius=radius))
    is_pinned = label_of(bench.draft) in bench.pins
    st.button(
        "Pinned" if is_pinned else "Pin this setting",
        key="pin_draft",
        type="primary",
        width="stretch",
        disabled=is_pinned,
        help="Move a slider to try another setting."
        if is_pinned
        else "Keep it in the comparison while you try others.",
        on_click=lambda: bench.pin(bench.draft),
    )


def _conditions(bench: Bench) -> None:
    def change(**changes: Any) -> None:
        bench.base = replace(bench.base, **changes)

    matching = next((name for name, preset in PRESETS.items() if preset == bench.base), None)
    st.segmented_control(
        "Size of every run",
        list(PRESETS),
        width="stretch",
        help="Classroom: 20 individuals, 300 evaluations, k = 30 and R = 5%. Paper: 100, 1,000, k = 100 and R = 2.",
        **bound("tune_preset", matching, lambda name: change(**vars(PRESETS[name])) if name else None),
    )
    st.slider(
        "Seeds",
        3,
        MAX_SEEDS,
        help="How many times each pinned setting runs. More seeds can show a smaller difference.",
        **bound("tune_seeds", bench.seeds, lambda seeds: setattr(bench, "seeds", seeds)),
    )
    st.number_input(
        "Budget", 10, MAX_BUDGET, step=50, **bound("tune_budget", bench.base.budget, lambda n: change(budget=n))
    )
    st.number_input(
        "Population",
        MIN_POPULATION,
        MAX_POPULATION,
        **bound("tune_population", bench.base.population, lambda size: change(population=size)),
    )


def show_notice(bench: Bench) -> None:
    if bench.notice:
        st.toast(markdown_text(bench.notice), duration="long")
    bench.notice = ""
