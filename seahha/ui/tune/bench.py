"""What one visitor is tuning: the conditions that every run shares, their pins, and the sidebar's setting."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from seahha.figures.palette import SERIES
from seahha.search.settings import Settings
from seahha.study.tuning import ABLATIONS, Changes, changed, label_of
from seahha.ui.recipe import CLASSROOM

MAX_PINS = 8


@dataclass(frozen=True)
class Pin:
    changes: Changes
    colour: str


@dataclass
class Bench:
    base: Settings = CLASSROOM
    seeds: int = 12
    pins: dict[str, Pin] = field(default_factory=dict)  # by label
    draft: Changes = field(default_factory=dict)  # the sidebar's setting
    steps: int = 6  # along a side of the triangle
    chosen: dict[str, str] = field(default_factory=dict)  # the label last clicked in each view
    checked: object = None  # the triangle whose best mix the visitor asked to have checked
    notice: str = ""

    @property
    def entrants(self) -> dict[str, Pin]:
        """The pins, then the sidebar's setting if it is something else."""
        draft = {label_of(self.draft): Pin(self.draft, self._free_colour())} if self.draft or not self.pins else {}
        return self.pins | {label: pin for label, pin in draft.items() if label not in self.pins}

    def settings(self, changes: Changes) -> Settings:
        return changed(self.base, changes)

    def changes_of(self, settings: Settings) -> Changes:
        return {name: value for name, value in vars(settings).items() if value != getattr(self.base, name)}

    def edit(self, **changes: Any) -> None:
        self.draft = self.changes_of(replace(self.settings(self.draft), **changes))

    def pin(self, changes: Changes) -> None:
        label = label_of(changes)
        if label not in self.pins and len(self.pins) >= MAX_PINS:
            self.notice = f"Up to {MAX_PINS} settings can be pinned. Unpin one first."
        else:
            self.pins.setdefault(label, Pin(changes, self._free_colour()))

    def unpin(self, label: str) -> None:
        self.pins.pop(label, None)
        if label == label_of(self.draft):
            self.draft = {}

    def _free_colour(self) -> str:
        return next(colour for colour in SERIES if all(pin.colour != colour for pin in self.pins.values()))


def current_bench() -> Bench:
    """A newcomer finds the paper's mix pinned against the same search with no surrogate."""
    if "bench" not in st.session_state:
        st.session_state["bench"] = bench = Bench()
        bench.pin({})
        bench.pin(ABLATIONS[0])
    return st.session_state["bench"]
