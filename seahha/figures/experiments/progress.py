"""The results so far, and the predictions for the next experiments."""

import numpy as np

from seahha.experiments.suggestions import Suggestions, meets_constraints
from seahha.experiments.table import Table
from seahha.figures.experiments.parts import PREDICTED, finished, measure_title
from seahha.figures.palette import ACCENT, GREY
from seahha.figures.plotly_parts import Figure, scatter


def progress_figure(table: Table, suggestions: Suggestions) -> Figure:
    """Results in the table's order, then the predictions for the new rows with their typical error."""
    problem, rows = table.problem, table.experiments
    numbers = np.arange(1, len(rows) + 1)
    results = np.array([row.result for row in rows], dtype=float)
    allowed = np.array([meets_constraints(problem, row.x) for row in rows], dtype=bool)
    places, known = np.column_stack([numbers, results]), np.isfinite(results)
    traces = [
        scatter("Measured", places[allowed & known], marker={"color": ACCENT, "size": 8}),
        scatter("Breaks a constraint", places[~allowed & known], marker={"color": GREY, "size": 8, "symbol": "x"}),
    ]
    if suggestions.predictor:
        predicted = list(enumerate((row.predicted for row in suggestions.experiments), start=len(rows) + 1))
        miss = {"type": "constant", "value": suggestions.predictor.typical_error, "thickness": 1.2, "width": 3}
        marker = {"color": PREDICTED.colour, "symbol": PREDICTED.symbol, "size": 9}
        traces.append(scatter("Predicted ± typical miss", np.array(predicted), marker=marker, error_y=miss))
    return finished(traces, "Experiment", measure_title(problem))
