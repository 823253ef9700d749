"""Beside a measured problem: the results so far go in, and the next experiments come out."""

import re
from dataclasses import dataclass
from pathlib import PurePath

import streamlit as st

from seahha.common import SeahhaError
from seahha.experiments.sheets.column_guess import guess_columns
from seahha.experiments.sheets.reading import MAX_BYTES
from seahha.experiments.sheets.writing import table_csv_bytes, table_xlsx
from seahha.experiments.suggestions import MAX_SUGGESTIONS, Suggestions, describe_best, suggest
from seahha.experiments.table import Table, read_table
from seahha.figures.experiments.progress import progress_figure
from seahha.figures.experiments.validation import validation_figure
from seahha.figures.text import html_text, markdown_text, number
from seahha.problems import Problem
from seahha.problems.definition import Definition
from seahha.ui.recipe import MAX_SEED
from seahha.ui.your_problem.desk import EXAMPLES, EXPERIMENTS, Desk, example
from seahha.ui.your_problem.formula_panel import CHART_CONFIG
from seahha.ui.your_problem.toolbar import file_stem

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class _Round:
    inputs: tuple[object, ...]
    table: Table
    suggestions: Suggestions


def experiments_panel(desk: Desk, problem: Problem | None) -> None:
    with st.container(border=True):
        _upload(desk, problem)
        table = _table(desk, problem) if problem else None
    if table is None:
        return
    with st.container(border=True):
        heading = st.container(horizontal=True)
        heading.html('<h3 class="own-heading">Next experiments</h3>')
        with heading.container(horizontal=True, width=280):
            desk.count = st.number_input("How many", 1, MAX_SUGGESTIONS, desk.count, key="own-count", width=130)
            help = "Another seed gives other suggestions."
            desk.seed = st.number_input("Seed", 0, MAX_SEED, desk.seed, key="own-seed", help=help, width=130)
        try:
            suggestions = _suggestions(desk, table)
        except SeahhaError as error:
            st.error(markdown_text(str(error)))
            return
        st.html(_suggestion_table(table, suggestions))
        _downloads(desk, table.extended(suggestions.experiments))
        trusted = suggestions.predictor is None or suggestions.predictor.verdict != "poor"
        (st.info if trusted else st.warning)(markdown_text(suggestions.quality))
        for note in suggestions.notes:
            st.warning(markdown_text(note))
        _charts(table, suggestions)


def _upload(desk: Desk, problem: Problem | None) -> None:
    key = desk.key("results")

    def keep(results: tuple[str, bytes] | None) -> None:
        desk.results = results
        desk.refresh()

    def keep_upload() -> None:
        if upload := st.session_state[key]:
            keep((upload.name, upload.getvalue()))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.html('<h3 class="own-heading">Results so far</h3>')
        if desk.results:
            st.text(desk.results[0][:60])
            st.button("Remove", type="tertiary", on_click=keep, args=(None,))
        elif problem and problem.variables == example(EXPERIMENTS).variables:
            sample = EXAMPLES / "reaction-yield.csv"
            st.button("Try made-up results", on_click=lambda: keep((sample.name, sample.read_bytes())))
    st.file_uploader(
        "Results so far",
        type=["csv", "tsv", "txt", "xlsx"],
        max_upload_size=MAX_BYTES // 10**6,
        label_visibility="collapsed",
        key=key,
        on_change=keep_upload,
    )


def _table(desk: Desk, problem: Problem) -> Table | None:
    last: _Round | None = st.session_state.get("own-round")
    try:
        if last and last.inputs[:2] == (problem.source, desk.results):
            table = last.table
        else:
            table = read_table(desk.results[1] if desk.results else b"", problem)
    except SeahhaError as error:
        st.error(markdown_text(str(error)))
        _offer_columns(desk, problem)
        return None
    if desk.results:
        st.markdown(markdown_text(f"{table.summary()} {describe_best(table)}"))
    else:
        st.caption(
            "None yet is fine: download the first experiments below, fill in their results, and upload the file."
        )
    return table


def _offer_columns(desk: Desk, problem: Problem) -> None:
    """For a table about something else than the form: fill the form from the table."""
    try:
        columns = guess_columns(desk.results[1]) if desk.results else []
    except SeahhaError:
        return  # the file cannot be read at all, which the page has already said
    known = {variable.name.casefold() for variable in problem.variables}
    if not columns or known <= {column.name.casefold() for column in columns}:
        return
    *variables, result = columns
    guess = Definition(tuple(variables), measure=result.name, unit=result.unit, maximize=problem.maximize)
    st.button("Take the variables from this file", type="primary", on_click=desk.load, args=(guess,))
    st.caption(
        markdown_text(
            f"This takes {result.name} as the result, and the ranges that the file covers. "
            "Then check the goal and widen the ranges."
        )
    )


def _suggestions(desk: Desk, table: Table) -> Suggestions:
    inputs = (table.problem.source, desk.results, desk.count, desk.seed)
    last: _Round | None = st.session_state.get("own-round")
    if last is None or last.inputs != inputs:
        with st.spinner("Choosing experiments…"):
            st.session_state["own-round"] = last = _Round(inputs, table, suggest(table, desk.count, desk.seed))
    return last.suggestions


def _suggestion_table(table: Table, suggestions: Suggestions) -> str:
    problem = table.problem
    headings = ["No.", *(variable.title for variable in problem.variables)]
    if suggestions.predictor:
        headings.append(f"Predicted {problem.measure}" + (f" ({problem.unit})" if problem.unit else ""))
    rows = []
    for count, row in enumerate(suggestions.experiments, start=len(table.experiments) + 1):
        values = [count, *row.x, *([] if row.predicted is None else [row.predicted])]
        rows.append("<tr>" + "".join(f"<td>{number(value, 12)}</td>" for value in values) + "</tr>")
    head = "".join(f"<th>{html_text(heading)}</th>" for heading in headings)
    return f'<div class="own-next"><table><thead><tr>{head}</tr></thead><tbody>{"".join(rows)}</tbody></table></div>'


def _downloads(desk: Desk, whole: Table) -> None:
    """Named by their number of rows, so that a download never takes the name of the file that it came from."""
    stem = file_stem(PurePath(desk.results[0]).stem if desk.results else whole.problem.name)
    name = re.sub(r"-\d+-rows$", "", stem) + f"-{len(whole.lines)}-rows"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.download_button(
            "Download xlsx", lambda: table_xlsx(whole), f"{name}.xlsx", _XLSX, type="primary", on_click="ignore"
        )
        st.download_button("Download CSV", lambda: table_csv_bytes(whole), f"{name}.csv", "text/csv", on_click="ignore")
        st.caption("Your whole table, with these rows to fill in.", width="content")


def _charts(table: Table, suggestions: Suggestions) -> None:
    if not len(table.results()[1]):
        return
    figures = [progress_figure(table, suggestions)]
    if suggestions.predictor:
        figures.append(validation_figure(table.problem, suggestions.predictor))
    for column, figure in zip(st.columns(len(figures)), figures, strict=True):
        column.plotly_chart(figure, config=CHART_CONFIG, height=280)
