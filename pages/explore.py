"""The home page: one run, step by step."""

import streamlit as st

from seahha.ui.explore.dialogs import show_dialog
from seahha.ui.explore.screen import explore_screen, follow_link
from seahha.ui.explore.sidebar import explore_controls, show_notices
from seahha.ui.state import visit

state = visit()
follow_link(state)
with st.sidebar:
    explore_controls(state)
with st.container(key="notices"):  # always there, so that a notice does not remount the player below it
    show_notices(state)
explore_screen(state)
show_dialog(state)
