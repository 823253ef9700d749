"""The launcher. Start it with `seahha`, or with `streamlit run app.py`."""

import streamlit as st

from seahha.ui.routes import routes
from seahha.ui.server import SHELL, lifespan, show_failure

app = st.App(SHELL, routes=routes(st.get_option("server.baseUrlPath")), lifespan=lifespan, on_script_error=show_failure)
