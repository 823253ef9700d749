"""The launcher. Start it with `seahha`, or with `streamlit run app.py`."""

import streamlit as st

from seahha.ui.server import SHELL, lifespan, routes, show_failure

app = st.App(SHELL, routes=routes(), lifespan=lifespan, on_script_error=show_failure)
