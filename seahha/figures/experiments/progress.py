"""The results so far, and the predictions for the next experiments."""

import numpy as np
import plotly.graph_objects as go

from seahha.experiments.suggestions import Suggestions, meets_constraints
from seahha.experiments.table import Table
from seahha.figures.experiments.parts import PREDICTED, finished, measure_title
from seahha.figures.palette import ACCENT, GREY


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
            marker={"color": PREDICTED.colour, "symbol": PREDICTED.symbol, "size": 9},
        )
    return finished(figure, "Experiment", measure_title(problem))
