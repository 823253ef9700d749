"""The hidden landscape on which a student spends their clicks."""

from seahha.figures.palette import GREY, INK, PAPER, translucent
from seahha.figures.plotly_parts import Figure, Trace, on_plane, scatter, star
from seahha.figures.text import number
from seahha.figures.visible_plane import Plane
from seahha.search.run import Run


def guesses_trace(name: str, guesses: Run, *, labelled: bool) -> Trace:
    marker = {"size": 9, "color": PAPER, "line": {"color": INK, "width": 2}}
    text = [number(value, 3) for value in guesses.values]
    style = {"textposition": "top center", "textfont": {"color": INK, "size": 13}}
    return scatter(name, guesses.points, "markers+text" if labelled else "markers", marker=marker, text=text, **style)


def hidden_landscape(guesses: Run) -> Figure:
    """Holds nothing of the function but the values already paid for."""
    plane = Plane.whole(guesses.problem, (0, 1), (0, 0))
    traces = [guesses_trace("Your clicks", guesses, labelled=True)]
    if guesses.steps:
        traces.append(scatter("Best", guesses.x, marker=star(17)))
    drawn = on_plane(plane, traces, clickable=True)
    drawn["layout"]["plot_bgcolor"] = translucent(GREY, 0.16)
    return drawn
