"""The form in which a problem is written, with each fault shown under the field that holds it."""

import json
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.text import html_text, markdown_text
from seahha.problems import Problem
from seahha.problems.definition import MAX_NAME
from seahha.problems.operations import FUNCTIONS
from seahha.problems.tokens import FormulaError
from seahha.problems.toml_file import MAX_DESCRIPTION, MAX_TEXT
from seahha.ui.state.widgets import Widget, button, choice, entry, on_edit
from seahha.ui.your_problem.draft import COLUMNS, edited_rows
from seahha.ui.your_problem.state import YourProblemState

_PAUSE = "600ms"  # of typing, before the preview follows
_ONE_LINE = 60  # characters
# Limits are text, because the table's number cells drop the e of 1e-5 as it is typed.
_TYPES = dict.fromkeys(COLUMNS, "string") | {"integer": "boolean"}
_FORMULA_HELP = (
    f"Use `+ - * / ^`, brackets, `pi`, `e` and {', '.join(f'`{name}`' for name in FUNCTIONS)}. "
    "Angles are in radians, and `log` means `ln`."
)


def problem_form(state: YourProblemState) -> Problem | None:
    """Draws the form. Returns its problem, or None while there is a fault."""
    draft = state.draft
    _field(state, st.text_input, "Name", "name", max_chars=MAX_TEXT)
    _variables(state)
    general_fault = st.container()
    _goal(state)
    if draft.formula is not None:
        _formula(state)
    formula_fault = st.container()
    _field(
        state,
        st.text_area,
        "Constraints, one a line",
        "constraints",
        height="content",
        help="Such as `a + b <= 10` or `1 <= x <= 2`. To name one, put the name and a colon in front.",
        placeholder="Optional, such as a + b <= 10",
    )
    constraint_fault = st.container()
    _extras(state)
    try:
        return draft.checked_problem()
    except FormulaError as error:
        with formula_fault if error.place == "Objective" else constraint_fault:
            _formula_fault(state, error)
    except SeahhaError as error:
        general_fault.error(markdown_text(str(error)))
    return None


def _field(state: YourProblemState, widget: Widget, label: str, name: str, **options: Any) -> None:
    key = f"own-{name}-{state.mode}-{widget.__name__}"
    entry(widget, label, key, getattr(state.draft, name), partial(state.edit, state.mode, name), **options)


def _variables(state: YourProblemState) -> None:
    key, column, draft, mode = f"own-variables-{state.edition}", st.column_config, state.draft, state.mode
    rows = state.table_rows = draft.rows if state.table_rows is None else state.table_rows

    def edit(sent: str | None) -> None:
        edited = edited_rows(rows, json.loads(sent or "{}"))
        if draft is state.drafts[mode] and edited != draft.rows:
            state.edit(mode, "rows", edited)

    on_edit(key, edit)
    st.html('<p class="own-label">Variables <span>Click the last row to add one</span></p>')
    st.data_editor(
        pd.DataFrame(rows, columns=COLUMNS).astype(_TYPES),
        key=key,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        row_height=32,
        column_config={
            "name": column.TextColumn("Name", max_chars=MAX_NAME, help="As formulas and column headings spell it."),
            "low": column.TextColumn("Min", alignment="right", help="A number, such as 0.5, 1e-5 or -pi."),
            "high": column.TextColumn("Max", alignment="right"),
            "unit": column.TextColumn("Unit", max_chars=MAX_TEXT),
            "label": column.TextColumn("Label", max_chars=MAX_TEXT, help="A longer name for charts."),
            "integer": column.CheckboxColumn("Whole", default=False, help="Only whole numbers are allowed."),
        },
    )


def _goal(state: YourProblemState) -> None:
    draft, goals = state.draft, {False: "Minimise", True: "Maximise"}
    with st.container(horizontal=True):
        choose = partial(state.edit, state.mode, "maximize")
        choice(st.segmented_control, "Goal", f"own-goal-{state.mode}", goals, draft.maximize, choose, required=True)
        with st.container(horizontal=True, key="own-measure"):
            label = "Result column" if draft.formula is None else "Quantity"
            _field(state, st.text_input, label, "measure", max_chars=MAX_NAME)
            _field(state, st.text_input, "Unit", "unit", max_chars=MAX_TEXT, width=90)


def _formula(state: YourProblemState) -> None:
    """A one-line field previews as you type, which a taller one cannot; a long formula needs the room more."""
    draft = state.draft
    field: dict[str, Any] = {"help": _FORMULA_HELP, "placeholder": "Such as x^2 + sin(y)"}
    if len(draft.origin.formula or "") > _ONE_LINE:
        _field(state, st.text_area, "Formula", "formula", height="content", **field)
    else:
        _field(state, st.text_input, "Formula", "formula", live=_PAUSE, autocomplete="off", **field)


def _extras(state: YourProblemState) -> None:
    draft = state.draft
    with st.expander("Constants and description", expanded=bool(draft.origin.constants or draft.constants)):
        _field(state, st.text_area, "Constants, one a line", "constants", height="content", placeholder="g = 9.81")
        _field(state, st.text_input, "Description", "description", max_chars=MAX_DESCRIPTION)


def _formula_fault(state: YourProblemState, error: FormulaError) -> None:
    def repair() -> None:
        state.draft.repair(error)
        state.edit(state.mode, "formula", state.draft.formula)

    if error.place == "Objective" and not (state.draft.formula or "").strip():
        st.caption("Type a formula of the variables, and its landscape will appear.")
        return
    st.error(markdown_text(error.summary))
    if not error.text.strip():
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(_marked(error))
        if error.fixed is not None:
            button("Make this fix", "own-fix", repair)


def _marked(error: FormulaError) -> str:
    """The formula round the fault, with the fault highlighted."""
    text, first, last = error.text, max(0, error.start - 60), error.end + 60
    before = "…" * (first > 0) + text[first : error.start]
    after = text[error.end : last] + "…" * (last < len(text))
    fault = text[error.start : error.end] or "\u00a0"
    return f'<p class="own-fault">{html_text(before)}<mark>{html_text(fault)}</mark>{html_text(after)}</p>'
