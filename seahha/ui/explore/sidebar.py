"""The sidebar of the Explore page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.text import markdown_text
from seahha.figures.visible_plane import default_axes
from seahha.files.run_file import run_from_bytes
from seahha.methods import METHODS
from seahha.player.export import check_playable
from seahha.player.viewpoint import THROUGH
from seahha.search.settings import MIN_K, MIN_POPULATION, Settings
from seahha.ui.components.probabilities import probability_control
from seahha.ui.controls import bound, problem_picker
from seahha.ui.recipe import CLASSROOM, MAX_BUDGET, MAX_K, MAX_POPULATION, MAX_SEED, PAPER, check_limits
from seahha.ui.runs import computation
from seahha.ui.state import Visit

PRESETS = {"Classroom": CLASSROOM, "Paper": PAPER}


def explore_controls(state: Visit) -> None:
    problem_picker(formula_only=False)
    if state.recipe.problem.objective is None:
        st.caption("This run's function is not in the file, so its settings cannot be changed here.")
    else:
        _settings(state)
    if state.recipe.problem.dim > 2:
        with st.expander("Slice"):
            _slice(state)
    with st.expander("Open a run file"):
        st.file_uploader("Run file", key="run_file", on_change=_open_file, args=(state,), label_visibility="collapsed")


def k_slider(key: str, k: int, apply: Callable[[int], object]) -> None:
    st.slider(
        "k, points a local model learns from",
        MIN_K,
        max(200, min(k, MAX_K)),
        help="Recent Data takes the last k points; Neighbor takes the k nearest the best.",
        **bound(key, min(k, MAX_K), apply),
    )


def radius_input(key: str, radius: float | str, apply: Callable[[str], object]) -> None:
    st.text_input(
        "Radius R",
        help="How far exploitation may step: a distance such as 2, or a share of each range such as 5%.",
        **bound(key, radius if isinstance(radius, str) else f"{radius:.12g}", apply),
    )


def _settings(state: Visit) -> None:
    settings = state.recipe.settings
    heeded = METHODS[settings.method].options

    def change(**changes: Any) -> None:
        try:
            recipe = state.recipe.changed(**changes)
            check_limits(recipe.settings)
        except SeahhaError as error:
            state.notices = (str(error),)
        else:
            computation(state.recipe).set_aside()
            state.show(recipe)

    def use_preset(name: str | None) -> None:
        if name:
            change(**vars(replace(PRESETS[name], seed=settings.seed)))

    matching = next((name for name, preset in PRESETS.items() if replace(preset, seed=settings.seed) == settings), None)
    st.segmented_control(
        "Settings",
        list(PRESETS),
        width="stretch",
        help="Classroom: 20 individuals and 300 evaluations. Paper: 100 individuals, 1,000 evaluations and k = 100.",
        **bound("preset", matching, use_preset),
    )
    if "probabilities" in heeded:
        probability_control("probabilities", settings.probabilities, lambda shares: change(probabilities=shares))
    if "k" in heeded:
        k_slider("k", settings.k, lambda k: change(k=k))
    st.number_input(
        "Seed",
        0,
        MAX_SEED,
        help="Another seed makes other random choices. One run proves little: Tune compares many.",
        **bound("seed", min(settings.seed, MAX_SEED), lambda seed: change(seed=seed)),
    )
    st.selectbox(
        "Method",
        [name for name, method in METHODS.items() if method.installed or name == settings.method],
        format_func=lambda name: METHODS[name].label,
        help=METHODS[settings.method].summary,
        **bound("method", settings.method, lambda method: change(**_for_method(settings, method))),
    )
    if (settings.models, settings.rules) != (PAPER.models, PAPER.rules) and "models" in heeded:
        st.caption(f"Limited to models {', '.join(settings.models)} and rules {', '.join(settings.rules)}.")
    with st.expander("Population, budget, radius"):
        if "population" in heeded:
            st.number_input(
                "Population",
                MIN_POPULATION,
                MAX_POPULATION,
                placeholder="automatic",
                help="How many points are kept, and how many offspring each generation makes.",
                **bound(
                    "population",
                    settings.population and min(settings.population, MAX_POPULATION),
                    lambda size: change(population=size),
                ),
            )
        st.number_input(
            "Budget",
            1,
            MAX_BUDGET,
            step=50,
            help="How many true evaluations the run may spend.",
            **bound("budget", min(settings.budget, MAX_BUDGET), lambda budget: change(budget=budget)),
        )
        if "radius" in heeded:
            radius_input("radius", settings.radius, lambda radius: change(radius=radius))


def _for_method(settings: Settings, method: str) -> dict[str, Any]:
    """Other methods size their own populations; SEA-HHA gets back the one that suits its budget."""
    population = {preset.budget: preset.population for preset in PRESETS.values()}.get(settings.budget)
    own_size = method in ("adaptive", "scipy-de", "cma-es", "lq-cma-es")
    return {"method": method, "population": None if own_size else settings.population or population}


def _slice(state: Visit) -> None:
    problem = state.recipe.problem
    axes = state.viewpoint.axes or default_axes(problem)

    def name_of(variable: int) -> str:
        return problem.variables[variable].name

    def choose(place: int, variable: int) -> None:
        other = axes[place] if variable == axes[1 - place] else axes[1 - place]  # picking the other axis swaps them
        state.look(axes=(variable, other) if place == 0 else (other, variable))

    for place, (column, label) in enumerate(zip(st.columns(2), ("Across", "Up"), strict=True)):
        column.selectbox(
            label,
            range(problem.dim),
            format_func=name_of,
            **bound(f"axis{place}", axes[place], partial(choose, place)),
        )
    if problem.optimum_at:
        st.radio(
            "Through",
            list(THROUGH),
            format_func=THROUGH.__getitem__,
            help="The variables that are not on show are held at this point's values.",
            **bound("through", state.viewpoint.through, lambda through: state.look(through=through)),
        )


def _open_file(state: Visit) -> None:
    upload = st.session_state["run_file"]
    if upload is None:
        return
    try:
        run = run_from_bytes(upload.getvalue())
        check_playable(run)
    except SeahhaError as error:
        state.notices = (f"{upload.name} was not opened. {error}",)
    else:
        state.open_run(run)


def show_notices(state: Visit) -> None:
    for notice in state.notices:
        st.warning(markdown_text(notice))
