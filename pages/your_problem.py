"""Your problem: type a formula to optimise, or get the next experiments from a spreadsheet."""

import streamlit as st

from seahha.ui.your_problem import STYLE
from seahha.ui.your_problem.desk import FORMULA, desk
from seahha.ui.your_problem.experiments_panel import experiments_panel
from seahha.ui.your_problem.form import problem_form
from seahha.ui.your_problem.formula_panel import adopt_visitors_problem, formula_panel
from seahha.ui.your_problem.toolbar import mode_switch, open_button, save_button, start_menu

state = desk()
adopt_visitors_problem(state)
st.html(STYLE)

toolbar = st.container(horizontal=True, vertical_alignment="center")
with toolbar:
    st.header("Your problem", anchor=False, width="content")
    mode_switch(state)
    st.space("stretch")
    start_menu(state)
    open_button(state)

left, right = st.columns([5, 6], gap="medium")
with left, st.container(key="own-form", gap="xsmall"):
    problem = problem_form(state)
with toolbar:
    save_button(problem)
with right:
    (formula_panel if state.mode == FORMULA else experiments_panel)(state, problem)
