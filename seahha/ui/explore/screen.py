"""The main area of the Explore page: the visitor's run in the player."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from seahha.figures.text import markdown_text
from seahha.player.viewpoint import UNITS, views_for
from seahha.ui.components.player import show_run
from seahha.ui.explore.board import explore_board
from seahha.ui.explore.overlays import overlays, seeds_job
from seahha.ui.explore.sidebar import run_file_input
from seahha.ui.explore.state import ExploreState
from seahha.ui.pool import scheduler
from seahha.ui.recipe import Recipe
from seahha.ui.state.session import current_session
from seahha.ui.state.widgets import button, listen


def explore_screen(state: ExploreState) -> None:
    def moved(message: dict[str, Any]) -> None:
        known = message["unit"] in UNITS and message["view"] in views_for(state.recipe.problem)
        if message["serial"] == state.seek and known:
            state.look(cursor=max(1, int(message["cursor"])), unit=message["unit"], view=message["view"])
            state.autoplay = False

    seeds = seeds_job(state)
    acts: dict[str, Callable[[], object]] = {
        "pin": lambda: state.pin_ghost(True),
        "unpin": lambda: state.pin_ghost(False),
        "drop": state.drop_ghost,
        "seeds": lambda: scheduler().start(seeds) if seeds else None,
        "lesson": lambda: current_session().go_to("learn", {}),
    }

    def requested(message: dict[str, Any]) -> None:
        moved(message)
        acts.get(message["name"], partial(state.open_dialog, message["name"]))()

    ghost = ("pinned" if state.ghost.pinned else "passing") if state.ghost and state.compared else ""
    board = explore_board(state.recipe, state.viewpoint, ghost)
    start = {"serial": state.seek, "autoplay": state.autoplay, **vars(state.viewpoint)}
    listeners = listen("player", {"viewpoint": moved, "request": requested})
    show_run("player", state.recipe, board, start, listeners, overlays(state, seeds), other=state.compared)


def ask_for_file(state: ExploreState) -> None:
    assert state.file is not None
    st.info(
        markdown_text(
            f"This page shows the run file {state.file.name}. A file is not part of a link, "
            "and this tab does not have it. Open it again to go on."
        )
    )
    run_file_input(state, "awaited-file")
    button("Start a new run instead", "new-run", lambda: state.show(Recipe.home()))
