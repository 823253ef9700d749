"""Beside a measured problem: the results so far go in, and the next experiments come out."""

import re
from dataclasses import dataclass
from functools import partial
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
from seahha.ui.components.charts import Chart, show_charts
from seahha.ui.recipe import MAX_SEED
from seahha.ui.state.link import Attachment
from seahha.ui.state.widgets import button, download_button, entry, file_input
from seahha.ui.your_problem.state import EXAMPLES, EXPERIMENTS, YourProblemState, example
from seahha.ui.your_problem.toolbar import file_stem


@dataclass(frozen=True)
class _Round:
    inputs: tuple[object, ...]
    table: Table
    suggestions: Suggestions


def experiments_panel(state: YourProblemState, problem: Problem | None) -> None:
    with st.container(border=True):
        _upload(state, problem)
        if state.results and state.results.contents is None:
            st.info(
                markdown_text(f"This tab does not have {state.results.name}, as no link holds a file. Upload it again.")
            )
            return
        table = _table(state, problem) if problem else None
    if table is None:
        return
    with st.container(border=True):
        heading = st.container(horizontal=True)
        heading.html('<h3 class="own-heading">Next experiments</h3>')
        with heading.container(horizontal=True, width=280):
            entry(
                st.number_input,
                "How many",
                "own-count",
                state.count,
                partial(setattr, state, "count"),
                min_value=1,
                max_value=MAX_SUGGESTIONS,
                width=130,
            )
            entry(
                st.number_input,
                "Seed",
                "own-seed",
                state.seed,
                partial(setattr, state, "seed"),
                min_value=0,
                max_value=MAX_SEED,
                help="Another seed gives other suggestions.",
                width=130,
            )
        try:
            suggestions = _suggestions(state, table)
        except SeahhaError as error:
            st.error(markdown_text(str(error)))
            return
        st.html(_suggestion_table(table, suggestions))
        _downloads(state, table.extended(suggestions.experiments))
        trusted = suggestions.predictor is None or suggestions.predictor.verdict != "poor"
        (st.info if trusted else st.warning)(markdown_text(suggestions.quality))
        for note in suggestions.notes:
            st.warning(markdown_text(note))
        _charts(table, suggestions)


def _upload(state: YourProblemState, problem: Problem | None) -> None:
    def keep(results: Attachment | None) -> None:
        state.results = results
        state.renew_widgets()

    with st.container(horizontal=True, vertical_alignment="center"):
        st.html('<h3 class="own-heading">Results so far</h3>')
        if state.results:
            st.text(state.results.name[:60])
            button("Remove", "own-remove", partial(keep, None), type="tertiary")
        elif problem and problem.variables == example(EXPERIMENTS).variables:
            sample = EXAMPLES / "reaction-yield.csv"
            button("Try made-up results", "own-sample", lambda: keep(Attachment.of(sample.name, sample.read_bytes())))
    file_input(
        "Results so far",
        f"own-results-{state.edition}",
        keep,
        type=["csv", "tsv", "txt", "xlsx"],
        max_upload_size=MAX_BYTES // 10**6,
        label_visibility="collapsed",
    )


def _contents(state: YourProblemState) -> bytes:
    return (state.results and state.results.contents) or b""


def _table(state: YourProblemState, problem: Problem) -> Table | None:
    last: _Round | None = st.session_state.get("own-round")
    try:
        if last and last.inputs[:2] == (problem.source, state.results):
            table = last.table
        else:
            table = read_table(_contents(state), problem)
    except SeahhaError as error:
        st.error(markdown_text(str(error)))
        _offer_columns(state, problem)
        return None
    if state.results:
        st.markdown(markdown_text(f"{table.summary()} {describe_best(table)}"))
    else:
        st.caption(
            "None yet is fine: download the first experiments below, fill in their results, and upload the file."
        )
    return table


def _offer_columns(state: YourProblemState, problem: Problem) -> None:
    """For a table about something else than the form: fill the form from the table."""
    try:
        columns = guess_columns(_contents(state)) if state.results else []
    except SeahhaError:
        return  # the file cannot be read at all, which the page has already said
    known = {variable.name.casefold() for variable in problem.variables}
    if not columns or known <= {column.name.casefold() for column in columns}:
        return
    *variables, result = columns
    guess = Definition(tuple(variables), measure=result.name, unit=result.unit, maximize=problem.maximize)
    button("Take the variables from this file", "own-take", partial(state.load, guess), type="primary")
    st.caption(
        markdown_text(
            f"This takes {result.name} as the result, and the ranges that the file covers. "
            "Then check the goal and widen the ranges."
        )
    )


def _suggestions(state: YourProblemState, table: Table) -> Suggestions:
    inputs = (table.problem.source, state.results, state.count, state.seed)
    last: _Round | None = st.session_state.get("own-round")
    if last is None or last.inputs != inputs:
        with st.spinner("Choosing experiments…"):
            st.session_state["own-round"] = last = _Round(inputs, table, suggest(table, state.count, state.seed))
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


def _downloads(state: YourProblemState, whole: Table) -> None:
    """Named by their number of rows, so that a download never takes the name of the file that it came from."""
    stem = file_stem(PurePath(state.results.name).stem if state.results else whole.problem.name)
    name = re.sub(r"-\d+-rows$", "", stem) + f"-{len(whole.lines)}-rows"
    with st.container(horizontal=True, vertical_alignment="center"):
        download_button("Download xlsx", "own-xlsx", lambda: table_xlsx(whole), f"{name}.xlsx", type="primary")
        download_button("Download CSV", "own-csv", lambda: table_csv_bytes(whole), f"{name}.csv")
        st.caption("Your whole table, with these rows to fill in.", width="content")


def _charts(table: Table, suggestions: Suggestions) -> None:
    if not len(table.results()[1]):
        return
    charts = [Chart("Results", "", progress_figure(table, suggestions), "280px")]
    if suggestions.predictor:
        charts.append(
            Chart("How well it predicts", "", validation_figure(table.problem, suggestions.predictor), "280px")
        )
    show_charts("own-charts", *charts)
