"""The hidden landscape on which a student spends their clicks."""

import numpy as np

from seahha.figures.palette import GREY, INK, PAPER, translucent
from seahha.figures.plotly_parts import Figure, Trace, figure, plane_axes, scatter, star
from seahha.figures.text import number
from seahha.figures.visible_plane import Plane
from seahha.search.run import Run

CELLS = 151


def guesses_trace(name: str, guesses: Run, *, labelled: bool) -> Trace:
    marker = {"size": 9, "color": PAPER, "line": {"color": INK, "width": 2}}
    text = [number(value, 3) for value in guesses.values]
    style = {"textposition": "top center", "textfont": {"color": INK, "size": 13}, "cliponaxis": False}
    return scatter(name, guesses.points, "markers+text" if labelled else "markers", marker=marker, text=text, **style)


def hidden_landscape(guesses: Run) -> Figure:
    """Holds nothing of the function but the values already paid for."""
    plane = Plane.whole(guesses.problem, (0, 1), (0, 0))
    grid = plane.grid(CELLS)
    fog = translucent(GREY, 0.16)
    # Plotly reports clicks only on data, so a blank sheet of cells covers the square.
    sheet = {
        **{"type": "heatmap", "x": grid[:CELLS, 0], "y": grid[::CELLS, 1], "z": np.zeros((CELLS, CELLS), dtype=int)},
        **{"colorscale": [[0, fog], [1, fog]], "showscale": False, "hoverinfo": "none"},
    }
    traces = [sheet, guesses_trace("Your clicks", guesses, labelled=True)]
    if guesses.steps:
        traces.append(scatter("Best", guesses.x, marker=star(17)))
    return figure(traces, (48, 16, 16, 36), **plane_axes(plane))
