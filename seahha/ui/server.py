"""What the app adds to Streamlit's server: Plotly's script, start-up and shutdown."""

import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route

from seahha.common import SeahhaError
from seahha.player.assets import PLOTLY_JS

SHELL = Path(__file__).with_name("shell.py")
STORY_DELAY_SECONDS = 4  # the first picture goes first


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
    from seahha.ui.jobs import shut_down

    shut_down()


def _warm_up() -> None:
    """Compute the home page's run while the browser starts, then the stories, so that none of them is waited for."""
    from seahha.ui.recipe import Recipe
    from seahha.ui.runs import computation

    computation(Recipe.home()).whole()
    time.sleep(STORY_DELAY_SECONDS)

    from seahha.lessons.library import read_library
    from seahha.ui import jobs
    from seahha.ui.lesson_runs import results
    from seahha.ui.player import film_of

    for story in read_library("stories").lessons.values():
        with suppress(SeahhaError):  # the Demo page says what is wrong
            result = results(story)
            film_of(result.main, result.board, result.other)
    jobs.warm_up()


def show_failure(error: Exception) -> bool:
    """Stands in for Streamlit's traceback."""
    from seahha.figures.text import markdown_text

    cause = (
        str(error) if isinstance(error, SeahhaError) else f"Something went wrong: {error!r}. Reload to start afresh."
    )
    st.error(markdown_text(cause))
    return True
