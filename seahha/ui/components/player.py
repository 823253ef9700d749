"""The player as a Streamlit component. Streamlit only names the film; the player fetches it from a route."""

import secrets
import weakref
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from seahha.files.memory_cache import Cache
from seahha.player.board import Board
from seahha.player.run_film import run_film
from seahha.search.run import Run
from seahha.ui.documents import Document, film_document, ready_made
from seahha.ui.recipe import Recipe
from seahha.ui.routes import component_script, player_address

CACHE_BYTES = 40_000_000

_SCRIPT = component_script("player_loader.js")
_films: Cache[str] = Cache(CACHE_BYTES, str.__sizeof__)

Listener = Callable[[dict[str, Any]], object]


def film_of(run: Run, board: Board, other: Run | None = None, *, complete: bool = True, shared: bool = True) -> str:
    """Films are cached by the identity of their runs, so one of a run that nobody else holds is not `shared`."""

    def make() -> str:
        return run_film(run, board, other, complete=complete).to_json()

    return _films.get((weakref.ref(run), board, other and weakref.ref(other)), make) if complete and shared else make()


def show_run(
    key: str,
    recipe: Recipe,
    board: Board,
    start: Mapping[str, Any],
    listeners: Mapping[str, Listener] | None = None,
    overlays: Mapping[str, Document] | None = None,
    other: Recipe | None = None,
) -> None:
    """The recipe's run as it grows, beside `other` or a fork's original. The page need neither wait nor poll.

    The player follows the `overlays` as it does the film. The rest is as in `show_player`.
    """
    _mount(key, {"film": film_document(recipe, board, other), **(overlays or {})}, start, listeners or {})


def show_player(key: str, film: str, start: Mapping[str, Any], listeners: Mapping[str, Listener] | None = None) -> None:
    """`start` holds the cursor, unit, view and autoplay; the player obeys it whenever its `serial` changes.

    `listeners`, from `widgets.listen`, name the player's messages that the page hears, such as "viewpoint".
    """
    _mount(key, {"film": ready_made(film)}, start, listeners or {})


def _mount(
    key: str, documents: Mapping[str, Document], start: Mapping[str, Any], listeners: Mapping[str, Listener]
) -> None:
    data: dict[str, Any] = {
        "documents": {name: document.token for name, document in documents.items()},
        "viewer": _watch(key, set(documents.values())),
        "start": dict(start),
        "script": player_address(),
        "heard": list(listeners),
    }
    component = st.components.v2.component("seahha_player", js=_SCRIPT, isolate_styles=False)
    callbacks: dict[str, Any] = {f"on_{name}_change": lambda: None for name in (*listeners, "lost")}
    component(key=key, data=[data], **callbacks)  # Streamlit would import pandas to look into a bare dictionary


def _watch(key: str, documents: set[Document]) -> str:
    """Returns this player's name as a viewer. The session holds its documents, so no cache can evict them."""
    players = st.session_state.setdefault("players", {})
    viewer, before = players.get(key) or (secrets.token_hex(8), set())
    players[key] = viewer, documents
    for document in before - documents:
        document.leave(viewer)
    for document in documents:
        document.watch(viewer)
    return viewer
