"""What the app adds to Streamlit's server: Plotly's script, start-up and shutdown."""

import importlib
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route

from seahha.common import SeahhaError
from seahha.player.assets import PLOTLY_JS

SHELL = Path(__file__).with_name("shell.py")


def plotly_url() -> str:
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"{'/' if base else ''}{base}/seahha/plotly.min.js"


def routes() -> list[Route]:
    def plotly_script(request: Request) -> FileResponse:
        return FileResponse(PLOTLY_JS, media_type="text/javascript", headers={"Cache-Control": "max-age=86400"})

    return [Route(plotly_url(), plotly_script)]


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    threading.Thread(target=_warm_up, daemon=True).start()
    yield
    importlib.import_module("seahha.ui.jobs").shut_down()


def _warm_up() -> None:
    pass


def show_failure(error: Exception) -> bool:
    """Stands in for Streamlit's traceback."""
    from seahha.figures.text import markdown_text

    cause = (
        str(error) if isinstance(error, SeahhaError) else f"Something went wrong: {error!r}. Reload to start afresh."
    )
    st.error(markdown_text(cause))
    return True
