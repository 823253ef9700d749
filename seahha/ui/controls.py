"""Controls that several pages share."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from seahha.problems import Problem, builtin_problem, catalogue
from seahha.ui.state import visit

OWN = "own"


def bound(key: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value`, and hand what the visitor enters to `apply`."""
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: apply(st.session_state[key])}


def problem_picker(*, formula_only: bool = True) -> Problem:
    """The visitor's problem, the same on every page. An opened run without a formula counts only where allowed."""
    state = visit()
    problem = state.recipe.problem
    if formula_only and problem.objective is None:
        problem = state.own_problem or state.recipe.home().problem
    entries = {entry.id: entry for entry in catalogue()}
    own = state.own_problem if problem.id else problem
    names = {OWN: f"Yours: {own.name}"} if own else {}
    names |= {entry.id: entry.name for entry in entries.values()}

    def choose(name: str, dim: int) -> None:
        if name != OWN:
            dims = entries[name].dims
            state.choose_problem(builtin_problem(name, dim if dim in dims else dims[0]))
        elif own:
            state.choose_problem(own)

    st.selectbox(
        "Problem",
        list(names),
        format_func=names.__getitem__,
        help="The function to optimise: classic landscapes, engineering designs, then the CEC2013 benchmark.",
        **bound("problem", problem.id or OWN, lambda name: choose(name, problem.dim)),
    )
    dims = entries[problem.id].dims if problem.id in entries else ()
    if len(dims) > 1:
        st.select_slider(
            "Dimension",
            dims,
            help="How many variables the function has. The paper uses 5, 10 and 30.",
            **bound("dim", problem.dim, lambda dim: choose(problem.id, dim)),
        )
    return problem
