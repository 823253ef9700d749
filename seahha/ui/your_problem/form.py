"""The form in which a problem is written, with each fault shown under the field that holds it."""

from typing import Any

import pandas as pd
import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.text import html_text, markdown_text
from seahha.problems import Problem, parse_problem
from seahha.problems.definition import MAX_NAME
from seahha.problems.operations import FUNCTIONS
from seahha.problems.tokens import FormulaError
from seahha.problems.toml_file import MAX_DESCRIPTION, MAX_TEXT, write_definition
from seahha.ui.your_problem.desk import Desk
from seahha.ui.your_problem.draft import COLUMNS

_PAUSE = "600ms"  # of typing, before the preview follows
_ONE_LINE = 60  # characters
# Limits are text, because the table's number cells drop the e of 1e-5 as it is typed.
_TYPES = dict.fromkeys(COLUMNS, "string") | {"integer": "boolean"}
_FORMULA_HELP = (
    f"Use `+ - * / ^`, brackets, `pi`, `e` and {', '.join(f'`{name}`' for name in FUNCTIONS)}. "
    "Angles are in radians, and `log` means `ln`."
)


def problem_form(desk: Desk) -> Problem | None:
    """Draws the form. Returns its problem, or None while there is a fault."""
    draft = desk.draft
    draft.name = st.text_input("Name", draft.name, max_chars=MAX_TEXT, key=desk.key("name"))
    _variables(desk)
    general_fault = st.container()
    _goal(desk)
    if draft.formula is not None:
        _formula(desk)
    formula_fault = st.container()
    draft.constraints = st.text_area(
        "Constraints, one a line",
        draft.constraints,
        height="content",
        key=desk.key("constraints"),
        help="Such as `a + b <= 10` or `1 <= x <= 2`. To name one, put the name and a colon in front.",
        placeholder="Optional, such as a + b <= 10",
    )
    constraint_fault = st.container()
    _extras(desk)
    try:
        definition = draft.definition()
        definition.read_formulas()  # first as typed, so that a fault points into the visitor's own text
        return parse_problem(write_definition(definition))
    except FormulaError as error:
        with formula_fault if error.place == "Objective" else constraint_fault:
            _formula_fault(desk, error)
    except SeahhaError as error:
        general_fault.error(markdown_text(str(error)))
    return None


def _variables(desk: Desk) -> None:
    key, column = desk.key("variables"), st.column_config
    if key not in st.session_state:
        desk.editor_rows = desk.draft.rows
    st.html('<p class="own-label">Variables <span>Click the last row to add one</span></p>')
    edited = st.data_editor(
        pd.DataFrame(desk.editor_rows, columns=COLUMNS).astype(_TYPES),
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
    desk.draft.rows = [{name: _cell(value) for name, value in row.items()} for row in edited.to_dict("records")]


def _cell(value: Any) -> Any:
    return None if pd.isna(value) else value


def _goal(desk: Desk) -> None:
    draft = desk.draft
    with st.container(horizontal=True):
        goal = st.segmented_control(
            "Goal",
            ["Minimise", "Maximise"],
            default="Maximise" if draft.maximize else "Minimise",
            required=True,
            key=desk.key("goal"),
        )
        draft.maximize = goal == "Maximise"
        fields = st.container(horizontal=True, key="own-measure")
        draft.measure = fields.text_input(
            "Result column" if draft.formula is None else "Quantity",
            draft.measure,
            max_chars=MAX_NAME,
            key=desk.key("measure"),
        )
        draft.unit = fields.text_input("Unit", draft.unit, max_chars=MAX_TEXT, key=desk.key("unit"), width=90)


def _formula(desk: Desk) -> None:
    """A one-line field previews as you type, which a taller one cannot; a long formula needs the room more."""
    draft = desk.draft
    field: dict[str, Any] = {"key": desk.key("formula"), "help": _FORMULA_HELP, "placeholder": "Such as x^2 + sin(y)"}
    if len(draft.origin.formula or "") > _ONE_LINE:
        draft.formula = st.text_area("Formula", draft.formula or "", height="content", **field)
    else:
        draft.formula = st.text_input("Formula", draft.formula or "", live=_PAUSE, autocomplete="off", **field)


def _extras(desk: Desk) -> None:
    draft = desk.draft
    with st.expander("Constants and description", expanded=bool(draft.origin.constants)):
        draft.constants = st.text_area(
            "Constants, one a line",
            draft.constants,
            height="content",
            key=desk.key("constants"),
            placeholder="g = 9.81",
        )
        draft.description = st.text_input(
            "Description", draft.description, max_chars=MAX_DESCRIPTION, key=desk.key("description")
        )


def _formula_fault(desk: Desk, error: FormulaError) -> None:
    def repair() -> None:
        desk.draft.repair(error)
        desk.refresh()

    if error.place == "Objective" and not (desk.draft.formula or "").strip():
        st.caption("Type a formula of the variables, and its landscape will appear.")
        return
    st.error(markdown_text(error.summary))
    if not error.text.strip():
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(_marked(error))
        if error.fixed is not None:
            st.button("Make this fix", on_click=repair)


def _marked(error: FormulaError) -> str:
    """The formula round the fault, with the fault highlighted."""
    text, first, last = error.text, max(0, error.start - 60), error.end + 60
    before = "…" * (first > 0) + text[first : error.start]
    after = text[error.end : last] + "…" * (last < len(text))
    fault = text[error.start : error.end] or "\u00a0"
    return f'<p class="own-fault">{html_text(before)}<mark>{html_text(fault)}</mark>{html_text(after)}</p>'
