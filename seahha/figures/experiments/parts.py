"""What the charts of experiments share."""

from seahha.figures.palette import ARCHIVE_LOOKS
from seahha.figures.plotly_parts import Figure, Trace, axis, figure
from seahha.figures.text import plotly_text
from seahha.problems.problem import Problem

PREDICTED = ARCHIVE_LOOKS["surrogate"]


def measure_title(problem: Problem) -> str:
    return plotly_text(problem.measure + (f" ({problem.unit})" if problem.unit else ""))


def finished(traces: list[Trace], across: str, up: str) -> Figure:
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    axes = {"xaxis": axis(across), "yaxis": axis(up, automargin=True)}
    hovered = [trace | {"hoverinfo": "x+y"} if trace["mode"] == "markers" else trace for trace in traces]
    return figure(hovered, (44, 8, 28, 36), showlegend=True, legend=legend, **axes)
