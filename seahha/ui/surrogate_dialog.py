"""The dialog that shows the inside of a surrogate step, on Explore and in the lessons."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from seahha.figures.surrogate.rebuilt_step import inspect
from seahha.player.step_film import step_film
from seahha.search.run import Run
from seahha.search.settings import RULES
from seahha.search.surrogate_step import RULE_LABELS
from seahha.ui.components.player import show_player
from seahha.ui.state.widgets import choice, dialog

FIRST_PHASE = {"serial": 0, "cursor": 1, "unit": "phase", "autoplay": True}


@dataclass
class SurrogateDialog:
    cursor: int  # where the player stood when it was asked for
    rule: str = ""  # the data rule to try instead of the step's own


def show_surrogate_dialog(asked: SurrogateDialog, run: Run, axes: tuple[int, ...], close: Callable[[], object]) -> None:
    """The latest surrogate step on screen, or else the first to come."""
    indices = [step.index for step in run.steps if step.surrogate]
    if not indices:
        close()
        st.toast("This run has no surrogate step. Give the surrogate archive some probability, or more budget.")
        return
    index = max((index for index in indices if index < asked.cursor), default=indices[0])
    dialog(f"Inside surrogate step #{index + 1}", partial(_inside, asked, run, index, axes), close, "large")


def _inside(asked: SurrogateDialog, run: Run, index: int, axes: tuple[int, ...]) -> None:
    contest = run.steps[index].surrogate
    assert contest is not None
    names = {contest.rule: f"What happened: {RULE_LABELS[contest.rule]}"}
    names |= {name: f"What if: {RULE_LABELS[name]}" for name in RULES if name != contest.rule}
    rule = asked.rule if asked.rule in names else contest.rule
    choice(
        st.segmented_control,
        "Data rule",
        f"rule-{contest.rule}",
        names,
        rule,
        partial(setattr, asked, "rule"),
        required=True,
        label_visibility="collapsed",
    )
    show_player("inside", step_film(inspect(run, index, rule), axes).to_json(), FIRST_PHASE)
