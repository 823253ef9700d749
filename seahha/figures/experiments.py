"""Pictures of a table of experiments: progress so far, and how well the model predicts."""

import numpy as np
import plotly.graph_objects as go

from seahha.figures.palette import ACCENT, ARCHIVE_LOOKS, GREY
from seahha.figures.plane import padded
from seahha.figures.text import plotly_text
from seahha.files.experiments import Table
from seahha.files.prediction import Predictor
from seahha.files.suggestions import Suggestions, meets_constraints
from seahha.problems.problem import Problem

_PREDICTED = ARCHIVE_LOOKS["surrogate"]


def progress_figure(table: Table, suggestions: Suggestions) -> go.Figure:
    """Results in the table's order, then the predictions for the new rows with their typical error."""
    problem, rows = table.problem, table.experiments
    numbers = np.arange(1, len(rows) + 1)
    results = np.array([row.result for row in rows], dtype=float)
    allowed = np.array([meets_constraints(problem, row.x) for row in rows], dtype=bool)
    figure = go.Figure()
    for name, chosen, marker in (
        ("Measured", allowed, {"color": ACCENT, "size": 8}),
        ("Breaks a constraint", ~allowed, {"color": GREY, "size": 8, "symbol": "x"}),
    ):
        if (shown := chosen & np.isfinite(results)).any():
            figure.add_scatter(x=numbers[shown], y=results[shown], name=name, mode="markers", marker=marker)
    if suggestions.predictor:
        figure.add_scatter(
            x=len(rows) + 1 + np.arange(len(suggestions.experiments)),
            y=[row.predicted for row in suggestions.experiments],
            error_y={"type": "constant", "value": suggestions.predictor.typical_error, "thickness": 1.2, "width": 3},
            name="Predicted ± typical miss",
            mode="markers",
            marker={"color": _PREDICTED.colour, "symbol": _PREDICTED.symbol, "size": 9},
        )
    return _finished(figure, "Experiment", _measure(problem))


def validation_figure(problem: Problem, predictor: Predictor) -> go.Figure:
    """Each result against its prediction by a model that had not seen it. A perfect model lies on the diagonal."""
    both = np.concatenate([predictor.measured, predictor.held_out])
    span = padded(np.nanmin(both), np.nanmax(both), 0.05)
    figure = go.Figure()
    line = {"color": GREY, "width": 1, "dash": "dot"}
    figure.add_scatter(x=span, y=span, name="Perfect", mode="lines", line=line, hoverinfo="skip")
    figure.add_scatter(
        x=predictor.measured,
        y=predictor.held_out,
        name="Left out, then predicted",
        mode="markers",
        marker={"color": _PREDICTED.colour, "symbol": _PREDICTED.symbol, "size": 8},
    )
    return _finished(figure, f"Measured {_measure(problem)}", "Predicted")


def _measure(problem: Problem) -> str:
    return plotly_text(problem.measure + (f" ({problem.unit})" if problem.unit else ""))


def _finished(figure: go.Figure, across: str, up: str) -> go.Figure:
    figure.update_xaxes(title_text=across, zeroline=False).update_yaxes(title_text=up, zeroline=False)
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    return figure.update_layout(margin={"l": 0, "r": 0, "t": 28, "b": 0}, showlegend=True, legend=legend)
