"""The home page: one run, step by step."""

import streamlit as st

from seahha.ui.explore.dialogs import show_dialog
from seahha.ui.explore.screen import ask_for_file, explore_screen
from seahha.ui.explore.sidebar import explore_controls
from seahha.ui.explore.state import ExploreState
from seahha.ui.state.page import page

with page(ExploreState) as state:
    if state.awaited:
        ask_for_file(state)
    else:
        explore_screen(state)  # first, so that the run is computed while the sidebar is drawn
        with st.sidebar:
            explore_controls(state)
        show_dialog(state)
