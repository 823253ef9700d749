"""Predicted against measured, on rows left out."""

import numpy as np
import plotly.graph_objects as go

from seahha.experiments.prediction import Predictor
from seahha.figures.experiments.parts import PREDICTED, finished, measure_title
from seahha.figures.palette import GREY
from seahha.figures.visible_plane import padded
from seahha.problems.problem import Problem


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
        marker={"color": PREDICTED.colour, "symbol": PREDICTED.symbol, "size": 8},
    )
    return finished(figure, f"Measured {measure_title(problem)}", "Predicted")
