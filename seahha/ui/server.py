"""The server's start and end, and what a visitor sees of a fault."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from pathlib import Path

import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.text import markdown_text
from seahha.ui.pool import shut_down
from seahha.ui.warm_up import begin_home_film, warm_up

SHELL = Path(__file__).with_name("shell.py")
_HOME_PAGE_MODULES = ("state.page", "explore.screen", "explore.dialogs")


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    begin_home_film()
    threading.Thread(target=_prepare, daemon=True).start()
    try:
        yield
    finally:
        shut_down()


def _prepare() -> None:
    """While the first browser loads Streamlit's scripts."""
    for module in _HOME_PAGE_MODULES:
        import_module(f"seahha.ui.{module}")
    warm_up()


def show_failure(error: Exception) -> bool:
    """Stands in for Streamlit's traceback."""
    cause = (
        str(error) if isinstance(error, SeahhaError) else f"Something went wrong: {error!r}. Reload to start afresh."
    )
    st.error(markdown_text(cause))
    return True
