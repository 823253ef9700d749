"""One-click stories for an audience."""

from seahha.ui.demo.state import DemoState
from seahha.ui.demo.stories import demo_screen
from seahha.ui.state.page import page

with page(DemoState) as state:
    demo_screen(state)
