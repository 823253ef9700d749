"""Your problem: type a formula to optimise, or get the next experiments from a spreadsheet."""

from seahha.ui.state.page import page
from seahha.ui.your_problem.screen import your_problem_screen
from seahha.ui.your_problem.state import YourProblemState

with page(YourProblemState) as state:
    your_problem_screen(state)
