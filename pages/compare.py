"""SEA-HHA against its rivals: the paper's experiment, or a study of the visitor's own."""

from functools import partial

import streamlit as st

from seahha.ui.compare.own import own_screen
from seahha.ui.compare.paper import paper_screen
from seahha.ui.compare.state import SCREENS, CompareState
from seahha.ui.state.page import page
from seahha.ui.state.widgets import choice
from seahha.ui.study_parts import load_style, refusals_shown

with page(CompareState) as state, refusals_shown():
    load_style()
    with st.sidebar:
        choice(
            st.radio,
            "Show",
            "compare_screen",
            SCREENS,
            state.screen,
            partial(setattr, state, "screen"),
            captions=["Already computed", "Any problem, run here and now"],
            label_visibility="collapsed",
        )
    (own_screen if state.screen == "own" else paper_screen)(state)
