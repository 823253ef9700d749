"""Settings compared over many seeds, so that luck does not pass for skill."""

import streamlit as st

from seahha.ui.study_parts import choose_view, load_style, refusals_shown
from seahha.ui.tune.bench import current_bench
from seahha.ui.tune.mixes import mixes_view
from seahha.ui.tune.pins import pins_view
from seahha.ui.tune.sidebar import show_notice, tune_controls
from seahha.ui.tune.sweeps import sweeps_view

VIEWS = {"Side by side": pins_view, "Probability triangle": mixes_view, "k and radius": sweeps_view}

load_style()
bench = current_bench()
with st.sidebar:
    problem = tune_controls(bench)
view = choose_view("tune_view", list(VIEWS), "Is it better, or was it lucky?")
show_notice(bench)
with refusals_shown():
    VIEWS[view](bench, problem)
