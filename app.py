"""The launcher. Start it with `seahha`, or with `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from seahha.ui.routes import routes
from seahha.ui.server import SHELL, lifespan, show_failure
from seahha.ui.state.requests import RequestLog

app = st.App(
    SHELL,
    routes=routes(st.get_option("server.baseUrlPath")),
    middleware=[Middleware(RequestLog)],
    lifespan=lifespan,
    on_script_error=show_failure,
)
