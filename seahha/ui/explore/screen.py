"""The main area of the Explore page: the visitor's run in the player."""

from typing import Any

import streamlit as st

from seahha.figures.text import markdown_text
from seahha.player.viewpoint import UNITS, views_for
from seahha.ui.components.player import show_run
from seahha.ui.explore.board import explore_board
from seahha.ui.explore.sidebar import run_file_input
from seahha.ui.explore.state import ExploreState
from seahha.ui.recipe import Recipe
from seahha.ui.state.widgets import button, listen


def explore_screen(state: ExploreState) -> None:
    def moved(message: dict[str, Any]) -> None:
        known = message["unit"] in UNITS and message["view"] in views_for(state.recipe.problem)
        if message["serial"] == state.seek and known:
            state.look(cursor=max(1, int(message["cursor"])), unit=message["unit"], view=message["view"])
            state.autoplay = False

    def requested(message: dict[str, Any]) -> None:
        moved(message)
        state.open_dialog(message["name"])

    start = {"serial": state.seek, "autoplay": state.autoplay, **vars(state.viewpoint)}
    listeners = listen("player", {"viewpoint": moved, "request": requested})
    show_run("player", state.recipe, explore_board(state.recipe, state.viewpoint), start, listeners)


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
