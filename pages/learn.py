"""Guided lessons, each on a real run."""

from seahha.ui.learn.screen import learn_screen
from seahha.ui.learn.state import LearnState
from seahha.ui.state.page import page

with page(LearnState) as state:
    learn_screen(state)
