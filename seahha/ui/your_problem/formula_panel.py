"""Beside a formula: how it was understood, its landscape, and the way on to the other pages."""

import numpy as np
import streamlit as st

from seahha.figures.problem_preview import landscape_preview
from seahha.figures.text import markdown_text, number
from seahha.figures.visible_plane import default_axes
from seahha.problems import Problem
from seahha.problems.latex import formula_latex, inequality_latex
from seahha.problems.toml_file import read_definition
from seahha.search.space import Space
from seahha.ui.navigation import PAGES, page_path
from seahha.ui.state import open_in_explore, visit
from seahha.ui.your_problem.desk import Desk

CHART_CONFIG = {"showSendToCloud": False, "displayModeBar": False}
_SAMPLE = 4000
_MAX_LATEX = 4000  # characters; more would fill the page and stall the browser
_MAX_TYPESET_CONSTRAINTS = 12


def adopt_visitors_problem(desk: Desk) -> None:
    """A problem that came by link or run file takes the place of the formula in the form."""
    own = visit().own_problem
    if own and own.source and own.source != desk.shared:
        desk.shared, desk.arriving = own.source, True
        desk.load(read_definition(own.source))


def formula_panel(desk: Desk, problem: Problem | None) -> None:
    """While the form has a fault, the last good version stays in view, so typing does not make the page jump."""
    if problem and (desk.previewed is None or problem.source != desk.previewed.source):
        if not desk.arriving:
            _share(desk, problem)
        desk.previewed = problem
    shown, desk.arriving = desk.previewed, False
    if shown is None:
        return
    with st.container(border=True, key="own-preview" if problem else "own-stale"):
        _typeset(shown)
        _landscape(desk, shown)
        with st.container(horizontal=True):
            if st.button("Optimise it in Explore", type="primary", disabled=problem is None) and problem:
                _share(desk, shown)
                open_in_explore(shown)
            for name in ("tune", "compare"):
                if st.button(PAGES[name], disabled=problem is None) and problem:
                    _share(desk, shown)
                    st.switch_page(page_path(name))


def _share(desk: Desk, problem: Problem) -> None:
    visit().choose_problem(problem)
    desk.shared = problem.source


def _typeset(problem: Problem) -> None:
    objective, constraints = read_definition(problem.source).read_formulas()
    assert objective is not None
    rows = [("**Maximise**" if problem.maximize else "**Minimise**", formula_latex(objective))]
    for index, (_, inequality) in enumerate(constraints[:_MAX_TYPESET_CONSTRAINTS]):
        rows.append(("and" if index else "subject to", inequality_latex(inequality)))
    # Inline mathematics wraps on a narrow screen, which displayed mathematics does not.
    parts = [
        f"{word} &nbsp;" + (rf"$\displaystyle {latex}$" if len(latex) <= _MAX_LATEX else "a formula too long to show")
        for word, latex in rows
    ]
    if (hidden := len(constraints) - _MAX_TYPESET_CONSTRAINTS) > 0:
        parts.append(f"and {hidden} more")
    with st.container(key="own-typeset"):
        st.markdown(f"{parts[0]}\n\n{'&ensp; '.join(parts[1:])}")
    formulas = [objective, *(side for _, rule in constraints for side in (rule.small, rule.large))]
    used = {step.payload for formula in formulas for step in formula.steps if step.kind == "variable"}
    if unused := [variable.name for index, variable in enumerate(problem.variables) if index not in used]:
        st.caption(markdown_text(f"No formula uses {', '.join(unused[:10])}{' and others' * (len(unused) > 10)}."))


def _landscape(desk: Desk, problem: Problem) -> None:
    axes, notes = default_axes(problem), []
    if problem.dim > 2:
        names = [variable.name for variable in problem.variables]
        with st.container(horizontal=True):
            across = st.selectbox("Across", names, axes[0], key=desk.key("across"))
            others = [name for name in names if name != across]
            up = st.selectbox("Up", others, key=desk.key("up"))
        axes = names.index(across), names.index(up)
        notes.append(f"A slice, with the other variables at {'the optimum' if problem.optimum_at else 'mid-range'}.")
    st.plotly_chart(landscape_preview(problem, axes), config=CHART_CONFIG, height=300 if problem.dim > 2 else 410)
    if problem.dim > 1:
        notes.append("Stronger blue is better" + ("; hatching breaks a constraint." if problem.constraints else "."))
    st.caption(" ".join([*notes, *_survey(problem)]))


def _survey(problem: Problem) -> list[str]:
    """What random points reveal: a formula that is often undefined, or constraints that leave no room."""
    space = Space(problem)
    points = space.snap(space.latin_hypercube(_SAMPLE, np.random.default_rng(0)))
    notes = []
    if undefined := np.isnan(problem(points)).mean():
        notes.append(
            f"The formula is undefined at {number(100 * undefined, 3)}% of random points, which count as failures."
        )
    if problem.constraints is not None:
        feasible = (problem.constraints(points) <= 0).all(axis=1).mean()
        notes.append(
            f"About {number(100 * feasible, 2)}% of random points meet every constraint."
            if feasible
            else f"**None of {_SAMPLE:,} random points meets every constraint.** Check them against the ranges."
        )
    return notes
