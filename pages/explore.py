import streamlit as st

from seahha.ui.controls import problem_picker
from seahha.ui.probabilities import probability_control

with st.sidebar:
    problem_picker()
    probability_control("p", (0.33, 0.33, 0.33, 0.01), print)
