"""The layout of the Your problem page."""

import streamlit as st

from seahha.ui.your_problem import STYLE
from seahha.ui.your_problem.experiments_panel import experiments_panel
from seahha.ui.your_problem.form import problem_form
from seahha.ui.your_problem.formula_panel import formula_panel
from seahha.ui.your_problem.state import FORMULA, YourProblemState
from seahha.ui.your_problem.toolbar import mode_switch, offer_undo, open_button, save_button, start_menu


def your_problem_screen(state: YourProblemState) -> None:
    st.html(STYLE)
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    with toolbar:
        st.header("Your problem", anchor=False, width="content")
        mode_switch(state)
        st.space("stretch")
        start_menu(state)
        open_button(state)
    with st.container(key="own-replaced"):
        offer_undo(state)

    left, right = st.columns([5, 6], gap="medium")
    with left, st.container(key="own-form", gap="xsmall"):
        problem = problem_form(state)
    with toolbar:
        save_button(state, problem)
    with right:
        (formula_panel if state.mode == FORMULA else experiments_panel)(state, problem)
