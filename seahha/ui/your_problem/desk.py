"""What a visitor has typed and uploaded on the page. It outlives the widgets, so leaving the page loses nothing."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from seahha.common import APP_ROOT
from seahha.problems import Problem, get_problem
from seahha.problems.definition import Definition
from seahha.problems.toml_file import read_definition
from seahha.ui.your_problem.draft import Draft

EXAMPLES = APP_ROOT / "problems" / "examples"
FORMULA, EXPERIMENTS = "formula", "experiments"


def example(mode: str) -> Definition:
    name = "drinks-can" if mode == FORMULA else "reaction-yield"
    return read_definition(get_problem(EXAMPLES / f"{name}.toml").source)


@dataclass
class Desk:
    mode: str = FORMULA
    drafts: dict[str, Draft] = field(
        default_factory=lambda: {mode: Draft.of(example(mode)) for mode in (FORMULA, EXPERIMENTS)}
    )
    revision: int = 0  # part of every widget's key: raising it makes the widgets show the draft afresh
    editor_rows: list[dict[str, Any]] = field(default_factory=list)  # what the table's edits are counted from
    previewed: Problem | None = None  # the last formula problem that could be read
    arriving: bool = True  # merely opening the page must not replace the run in Explore
    shared: str = ""  # the source last handed to, or taken from, the other pages
    refusal: str = ""  # why the last problem file was not opened
    results: tuple[str, bytes] | None = None  # the uploaded table's name and contents
    count: int = 4
    seed: int = 0

    @property
    def draft(self) -> Draft:
        return self.drafts[self.mode]

    def key(self, name: str) -> str:
        return f"own-{name}-{self.mode}-{self.revision}"

    def refresh(self) -> None:
        self.revision += 1

    def load(self, definition: Definition) -> None:
        self.mode = EXPERIMENTS if definition.formula is None else FORMULA
        self.drafts[self.mode], self.refusal = Draft.of(definition), ""
        if self.mode == FORMULA:
            self.previewed = None
        self.refresh()


def desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state["desk"] = Desk()
    return st.session_state["desk"]
