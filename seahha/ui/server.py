"""What the app adds to Streamlit's server: Plotly's script, start-up and shutdown."""

import gzip
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import cache
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from seahha.common import SeahhaError
from seahha.player.assets import PLOTLY_JS

SHELL = Path(__file__).with_name("shell.py")
STORY_DELAY_SECONDS = 5  # the first picture goes first


def plotly_url() -> str:
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"{'/' if base else ''}{base}/seahha/plotly.min.js"


def routes() -> list[Route]:
    def plotly_script(request: Request) -> Response:
        headers = {"Cache-Control": "max-age=86400", "Vary": "Accept-Encoding"}
        if "gzip" not in request.headers.get("Accept-Encoding", ""):
            return FileResponse(PLOTLY_JS, media_type="text/javascript", headers=headers)
        return Response(_packed_plotly(), media_type="text/javascript", headers=headers | {"Content-Encoding": "gzip"})

    return [Route(plotly_url(), plotly_script)]


@cache
def _packed_plotly() -> bytes:
    """Streamlit would compress it again for each visitor, while the others wait."""
    return gzip.compress(PLOTLY_JS.read_bytes(), 5)


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    threading.Thread(target=_warm_up, daemon=True).start()
    yield
    from seahha.ui.jobs import shut_down

    shut_down()


def _warm_up() -> None:
    """Make the home page's film while the browser starts, then the stories, so that none of them is waited for."""
    from seahha.player.viewpoint import Viewpoint
    from seahha.ui.components.player import film_of
    from seahha.ui.explore.board import explore_board
    from seahha.ui.recipe import Recipe
    from seahha.ui.runs import computation

    film_of(computation(Recipe.home()).whole(), explore_board(Recipe.home(), Viewpoint()))
    _packed_plotly()
    time.sleep(STORY_DELAY_SECONDS)

    from seahha.lessons.library import read_library
    from seahha.ui import jobs
    from seahha.ui.learn.results import results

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
