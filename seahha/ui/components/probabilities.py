"""Four sliders that always sum to 1: as one is dragged, the others give way in proportion."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from seahha.figures.palette import ARCHIVE_HELP, ARCHIVE_LOOKS
from seahha.search.settings import ARCHIVES
from seahha.ui.state.widgets import listen

_ROWS = [{"id": name, "help": ARCHIVE_HELP[name], **vars(ARCHIVE_LOOKS[name])} for name in ARCHIVES]
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")

Shares = tuple[float, ...]
Label = tuple[str, str]  # and its help

PROBABILITIES = "Archive probabilities", "Each new point comes from one of four archives, drawn with these chances."
STARTING = "Starting probabilities", "The adaptive method starts from these, and moves to the archives that pay."
WEIGHTS = "Archive weights", "These scale the chances that the method has learnt; 33/33/33/1 leaves them as they are."


def probability_control(
    key: str, shares: Sequence[float], apply: Callable[[Shares], object], label: Label = PROBABILITIES
) -> None:
    """Shows `shares`, and calls `apply` with the new ones when the visitor lets go."""
    last_heard: dict[str, int] = st.session_state.setdefault("probabilities_heard", {})

    def changed(message: dict[str, Any]) -> None:
        last_heard[key] = message["serial"]
        apply(tuple(percent / 100 for percent in message["percents"]))

    listen(key, {"edit": changed})
    st.markdown(f"<small>{label[0]}</small>", unsafe_allow_html=True, help=label[1])
    component = st.components.v2.component("seahha_probabilities", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    component(
        key=key,
        data=[{"rows": _ROWS, "shares": list(shares), "heard": last_heard.get(key, 0)}],  # a list spares loading pandas
        on_edit_change=lambda: None,
    )
