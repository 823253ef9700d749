"""The player as a Streamlit component. Streamlit only names the film; the player fetches it from a route."""

import secrets
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from seahha.player.board import Board
from seahha.ui.documents import Document, film_document, ready_made
from seahha.ui.recipe import Recipe
from seahha.ui.routes import component_script, player_address

_SCRIPT = component_script("player_loader.js")

Listener = Callable[[dict[str, Any]], object]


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


def show_document(key: str, film: Document, start: Mapping[str, Any], listeners: Mapping[str, Listener]) -> None:
    """As `show_player`, for a film that a worker makes."""
    _mount(key, {"film": film}, start, listeners)


def _mount(
    key: str, documents: Mapping[str, Document], start: Mapping[str, Any], listeners: Mapping[str, Listener]
) -> None:
    data: dict[str, Any] = {
        "documents": {name: document.token for name, document in documents.items()},
        "viewer": _watch(key, list(documents.values())),
        "start": dict(start),
        "script": player_address(),
        "heard": list(listeners),
    }
    component = st.components.v2.component("seahha_player", js=_SCRIPT, isolate_styles=False)
    callbacks: dict[str, Any] = {f"on_{name}_change": lambda: None for name in (*listeners, "lost")}
    component(key=key, data=[data], **callbacks)  # Streamlit would import pandas to look into a bare dictionary


def _watch(key: str, documents: list[Document]) -> str:
    """Returns this player's name as a viewer. The session holds its documents, so no cache can evict them."""
    players = st.session_state.setdefault("players", {})
    viewer, before = players.get(key) or (secrets.token_hex(8), [])
    players[key] = viewer, documents
    for document in set(before) - set(documents):
        document.leave(viewer)
    for document in documents:  # in order, as the film comes before its overlays
        document.watch(viewer)
    return viewer
