"""The main area of the Explore page: the visitor's run in the player, kept in step with the address bar."""

from typing import Any

import streamlit as st

from seahha.player.board import Board
from seahha.player.viewpoint import UNITS, VIEWS
from seahha.search.optimizer import SEARCHES
from seahha.ui.components.player import film_of, show_in_address_bar, show_player
from seahha.ui.links import fits_in_link, query_string, read_link
from seahha.ui.runs import computation, runs_waiting
from seahha.ui.state import Visit

POLL_SECONDS = 0.7
RUNS_A_POLL = 8  # the longer the queue, the less often a page asks: answering takes time from computing
SHORT_RUN = 400  # evaluations; such a run is worth a moment's wait, to be drawn only once
CHEAP_VIEWS = ("map", "design")


def follow_link(state: Visit) -> None:
    """Adopt the address bar's run on arrival. From then on the address follows the visit, always a little behind."""
    link = st.query_params.to_dict()
    if link and not state.film and not state.seeks:
        opened = read_link(link)
        state.show(opened.recipe, opened.viewpoint)
        state.notices = opened.notices


def board_for(state: Visit) -> Board:
    recipe, viewpoint = state.recipe, state.viewpoint
    can_fork = recipe.problem.objective is not None and recipe.settings.method in SEARCHES
    return Board(
        ready=tuple(dict.fromkeys((*CHEAP_VIEWS, viewpoint.view))),
        requests=("inside", "share", *["fork"] * can_fork),
        axes=viewpoint.axes,
        through=viewpoint.through,
    )


def explore_screen(state: Visit) -> None:
    work = computation(state.recipe)
    _, complete = work.look(wait=1.0 if work.size <= SHORT_RUN else 0.2)
    original = state.recipe.original
    complete = complete and (original is None or computation(original).look()[1])
    state.subject = None  # the player may be mounted afresh, and must then start where the visitor is
    pause = POLL_SECONDS * (1 + runs_waiting() // RUNS_A_POLL)
    st.fragment(_screen, run_every=None if complete else pause)(state, complete, state.dialog)


def _screen(state: Visit, was_complete: bool, dialog: str) -> None:
    recipe, viewpoint = state.recipe, state.viewpoint
    run, complete = computation(recipe).look()
    original, original_complete = computation(recipe.original).look() if recipe.original else (None, True)
    if state.dialog != dialog or (complete and original_complete and not was_complete):
        st.rerun()  # the whole page, which opens the dialog or ends the polling

    if run.steps:
        subject = (run, board_for(state), original if original_complete else None)
        if subject != state.subject:
            state.film, state.subject = film_of(*subject, complete=complete), subject
            # Left alone while the visitor merely steps, or the whole film would be sent with each new cursor.
            state.start = {"serial": state.seeks, "autoplay": state.autoplay, **vars(viewpoint)}
    if not state.film:  # otherwise the last film stays up until this run's first step is in
        st.caption("Starting the run…")
        return

    def moved(message: dict[str, Any]) -> None:
        if message["serial"] == state.seeks and message["unit"] in UNITS and message["view"] in VIEWS:
            state.look(cursor=max(1, int(message["cursor"])), unit=message["unit"], view=message["view"])
            state.autoplay = False

    def requested(message: dict[str, Any]) -> None:
        moved(message)
        state.dialog = message["name"]

    show_player("player", state.film, state.start, {"viewpoint": moved, "request": requested})
    show_in_address_bar(query_string(recipe, viewpoint) if fits_in_link(recipe) else "")
