"""Settings compared over many seeds, so that luck does not pass for skill."""

from functools import partial

import streamlit as st

from seahha.ui.state.page import page
from seahha.ui.study_parts import choose_view, load_style, refusals_shown
from seahha.ui.tune.mixes import mixes_view
from seahha.ui.tune.pins import pins_view
from seahha.ui.tune.sidebar import tune_controls
from seahha.ui.tune.state import VIEWS, TuneState
from seahha.ui.tune.sweeps import sweeps_view

with page(TuneState) as state, refusals_shown():
    load_style()
    with st.sidebar:
        tune_controls(state)
    choose_view("tune_view", VIEWS, state.view, partial(setattr, state, "view"), "Is it better, or was it lucky?")
    {"pins": pins_view, "triangle": mixes_view, "sweeps": sweeps_view}[state.view](state)
