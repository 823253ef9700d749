"""A story, or a visitor's run, filling the window."""

from functools import partial
from pathlib import Path

import streamlit as st

from seahha.player.film import Film
from seahha.ui.components.player import show_player
from seahha.ui.demo.state import DemoState
from seahha.ui.state.widgets import button, listen


def way_back(state: DemoState) -> None:
    st.html(Path(__file__).with_suffix(".css"))
    button("← All stories", "all-stories", partial(state.present, ""), type="tertiary")


def present(state: DemoState, film: Film) -> None:
    start = {"serial": state.serial, "story": {"beat": state.beat, **state.cost}}
    show_player("story", film.to_json(), start, listen("story", {"story": state.follow}))
