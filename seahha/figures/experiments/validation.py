"""Predicted against measured, on rows left out."""

import numpy as np

from seahha.experiments.prediction import Predictor
from seahha.figures.experiments.parts import PREDICTED, finished, measure_title
from seahha.figures.palette import GREY
from seahha.figures.plotly_parts import Figure, scatter
from seahha.figures.visible_plane import padded
from seahha.problems.problem import Problem


def validation_figure(problem: Problem, predictor: Predictor) -> Figure:
    """Each result against its prediction by a model that had not seen it. A perfect model lies on the diagonal."""
    both = np.concatenate([predictor.measured, predictor.held_out])
    span = padded(np.nanmin(both), np.nanmax(both), 0.05)
    marker = {"color": PREDICTED.colour, "symbol": PREDICTED.symbol, "size": 8}
    traces = [
        scatter("Perfect", np.column_stack([span, span]), "lines", line={"color": GREY, "width": 1, "dash": "dot"}),
        scatter("Left out, then predicted", np.column_stack([predictor.measured, predictor.held_out]), marker=marker),
    ]
    return finished(traces, f"Measured {measure_title(problem)}", "Predicted")
