"""SEA-HHA against its rivals: the paper's experiment, or a study of the visitor's own."""

import streamlit as st

from seahha.ui.compare.own import own_screen
from seahha.ui.compare.paper import paper_screen
from seahha.ui.study_parts import load_style, refusals_shown

SCREENS = {"The paper's experiment": paper_screen, "Your own study": own_screen}

load_style()
screen = st.sidebar.radio(
    "Show",
    list(SCREENS),
    captions=["Already computed", "Any problem, run here and now"],
    label_visibility="collapsed",
    key="compare_screen",
    persist_state="session",
)
with refusals_shown():
    SCREENS[screen]()
