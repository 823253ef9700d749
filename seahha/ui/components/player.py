"""The player as a Streamlit component, and the films that visitors share."""

import weakref
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import streamlit as st

from seahha.player.assets import PLAYER_CSS, player_script
from seahha.player.board import Board
from seahha.player.run_film import run_film
from seahha.search.run import Run
from seahha.ui.cache import Cache
from seahha.ui.recipe import Recipe
from seahha.ui.runs import computation
from seahha.ui.server import plotly_url

CACHE_CHARACTERS = 60_000_000

_SCRIPT = player_script() + "".join(
    Path(__file__).with_name(name).read_text(encoding="utf-8") for name in ("load_plotly.js", "player_mount.js")
)
_ADDRESS_SCRIPT = 'export default ({ data }) => history.replaceState(history.state, "", location.pathname + data.query)'
_STYLE = PLAYER_CSS.read_text(encoding="utf-8")
_films: Cache[str] = Cache(CACHE_CHARACTERS, len)

Listener = Callable[[dict[str, Any]], object]


def film_of(run: Run, board: Board, other: Run | None = None, *, complete: bool = True, shared: bool = True) -> str:
    """Films are shelved by the identity of their runs, so one of a run that nobody else holds is not `shared`."""

    def make() -> str:
        return run_film(run, board, other, complete=complete).to_json()

    return _films.get((weakref.ref(run), board, other and weakref.ref(other)), make) if complete and shared else make()


def show_run(
    key: str, recipe: Recipe, board: Board, start: Mapping[str, Any], listeners: Mapping[str, Listener] | None = None
) -> None:
    """The recipe's run, beside its original if it was forked. The rest is as in `show_player`."""
    original = computation(recipe.original).whole() if recipe.original else None
    show_player(key, film_of(computation(recipe).whole(), board, original), start, listeners)


def show_player(key: str, film: str, start: Mapping[str, Any], listeners: Mapping[str, Listener] | None = None) -> None:
    """`start` holds the cursor, unit, view and autoplay; the player obeys it whenever its `serial` changes.

    `listeners` hear the player's "viewpoint" and "request" messages before the rerun. While the arguments stay the
    same, the browser reuses its copy of the film.
    """

    def hear(name: str, listener: Listener) -> Callable[[], None]:
        def callback() -> None:
            if message := st.session_state[key].get(name):
                listener(message)

        return callback

    callbacks: dict[str, Any] = {f"on_{name}_change": hear(name, call) for name, call in (listeners or {}).items()}
    data: dict[str, Any] = {"film": film, "start": dict(start), "plotly": plotly_url(), "heard": list(listeners or {})}
    component = st.components.v2.component("seahha_player", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    component(key=key, data=data, **callbacks)


def show_in_address_bar(query: str) -> None:
    """`st.query_params` would add a page to the browser's history at every step."""
    st.components.v2.component("seahha_address", js=_ADDRESS_SCRIPT)(key="address", data={"query": query})
