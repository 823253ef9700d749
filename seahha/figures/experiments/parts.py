"""What the charts of experiments share."""

import plotly.graph_objects as go

from seahha.figures.palette import ARCHIVE_LOOKS
from seahha.figures.text import plotly_text
from seahha.problems.problem import Problem

PREDICTED = ARCHIVE_LOOKS["surrogate"]


def measure_title(problem: Problem) -> str:
    return plotly_text(problem.measure + (f" ({problem.unit})" if problem.unit else ""))


def finished(figure: go.Figure, across: str, up: str) -> go.Figure:
    figure.update_xaxes(title_text=across, zeroline=False).update_yaxes(title_text=up, zeroline=False)
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    return figure.update_layout(margin={"l": 0, "r": 0, "t": 28, "b": 0}, showlegend=True, legend=legend)
