"""SEA-HHA against its rivals: the paper's experiment, a study of the visitor's own, or one in a folder."""

from functools import partial
from pathlib import Path

import streamlit as st

from seahha.figures.text import markdown_text
from seahha.ui.compare.folder import folder_screen
from seahha.ui.compare.own import own_screen
from seahha.ui.compare.paper import paper_screen
from seahha.ui.compare.state import CompareState, screens, study_folder
from seahha.ui.state.page import page
from seahha.ui.state.widgets import choice
from seahha.ui.study_parts import load_style, refusals_shown

CAPTIONS = {
    "folder": markdown_text(Path(study_folder()).name),
    "paper": "Already computed",
    "own": "Any problem, run here and now",
}

with page(CompareState) as state, refusals_shown():
    load_style()
    with st.sidebar:
        choice(
            st.radio,
            "Show",
            "compare_screen",
            screens(),
            state.screen,
            partial(setattr, state, "screen"),
            captions=[CAPTIONS[name] for name in screens()],
            label_visibility="collapsed",
        )
    {"folder": folder_screen, "paper": paper_screen, "own": own_screen}[state.screen](state)
