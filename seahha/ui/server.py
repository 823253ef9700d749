"""The server's start and end, and what a visitor sees of a fault."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from streamlit import runtime

from seahha.common import SeahhaError
from seahha.figures.text import markdown_text
from seahha.ui.pool import scheduler, shut_down
from seahha.ui.warm_up import begin_home_film, warm_up

SHELL = Path(__file__).with_name("shell.py")


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    scheduler().is_present = runtime.get_instance().is_active_session
    begin_home_film()
    threading.Thread(target=warm_up, daemon=True).start()
    try:
        yield
    finally:
        shut_down()


def show_failure(error: Exception) -> bool:
    """Stands in for Streamlit's traceback."""
    cause = (
        str(error) if isinstance(error, SeahhaError) else f"Something went wrong: {error!r}. Reload to start afresh."
    )
    st.error(markdown_text(cause))
    return True
