"""Plain-dict Plotly figures whose points come and go with the player's cursor.

The cursor is the number of evaluations shown, so step i appears at cursor i + 1. The dicts skip Plotly's validation,
which takes longer than the run does; the tests validate them.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seahha.common import Array
from seahha.figures.palette import GRID, INK, MUTED, PAPER, Look
from seahha.figures.text import number, scientific
from seahha.figures.visible_plane import Plane

Trace = dict[str, Any]
Figure = dict[str, Any]

FOREVER = 10**7
FONT_SIZE = 11.5
FONT = '"Source Sans", "Segoe UI", Arial, sans-serif'  # the fixed margins need a narrow face


def timed(trace: Trace, start: ArrayLike, end: ArrayLike | None = None, only: str = "") -> Trace:
    """Shows item j while start[j] <= cursor < end[j], and with `only`, just when stepping by that unit.

    An item is one point, or an equal share of the points when there are more points than starts.
    """
    window: dict[str, Any] = {"from": np.asarray(start, dtype=int), "only": only}
    if end is not None:
        window["until"] = np.asarray(end, dtype=int)
    return trace | {"meta": window}


def scatter(name: str, places: ArrayLike, mode: str = "markers", **style: Any) -> Trace:
    x, y = np.asarray(places, dtype=float).reshape(-1, 2).T
    return {"type": "scatter", "name": name, "mode": mode, "x": x, "y": y, "hoverinfo": "skip"} | style


def crowd(name: str, places: ArrayLike, **style: Any) -> Trace:
    """Very many dots or rings that all look alike. The player draws them, beneath the rest; Plotly only hovers them."""
    return scatter(name, places, "none", **style)


def strokes(shapes: ArrayLike) -> Array:
    """Shapes of equally many corners as one list of points, with a gap after each shape."""
    corners = np.asarray(shapes, dtype=float)
    if not corners.size:
        return np.empty((0, 2))
    return np.concatenate([corners, np.full((len(corners), 1, corners.shape[2]), np.nan)], axis=1)


def mark(look: Look, size: float) -> dict[str, Any]:
    grown = size * (1.2 if look.symbol.startswith("triangle") else 0.9 if look.symbol == "square" else 1)
    return {"symbol": look.symbol, "color": look.colour, "size": grown, "line": {"color": PAPER, "width": 1}}


def star(size: float) -> dict[str, Any]:
    return {"symbol": "star", "color": INK, "size": size, "line": {"color": PAPER, "width": 1.2}}


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    style = {"gridcolor": GRID, "zeroline": False, "fixedrange": True, "exponentformat": "e", "automargin": False}
    return style | {"title": {"text": title, "standoff": 4, "font": {"size": FONT_SIZE}}} | options


def log_axis(title: str, values: ArrayLike) -> dict[str, Any]:
    """With a few round ticks: Plotly's own crowd a small chart."""
    logs = np.log10(np.asarray(values, dtype=float))
    logs = logs[np.isfinite(logs)]
    low, high = (logs.min(), logs.max()) if logs.size else (0.0, 1.0)
    margin = max(0.06 * (high - low), 0.25 - (high - low) / 2)
    low, high = low - margin, min(high + margin, 308)
    stride = int(np.ceil((high - low) / 5))
    powers = range(int(np.floor(low / stride)) * stride, int(high) + 1, stride)
    ticks = [digit * 10.0**power for power in powers for digit in ((1, 2, 5) if high - low < 2 else (1,))]
    labels = [_in_words(tick) if low >= 0 and high < 9 else _in_powers(tick) for tick in ticks]
    return axis(title, type="log", range=[float(low), float(high)], tickvals=np.array(ticks), ticktext=labels)


def _in_powers(tick: float) -> str:
    return number(tick) if 1e-3 <= tick < 1e5 else scientific(tick, 0)


def _in_words(tick: float) -> str:
    """For everyday amounts, such as a cost."""
    return f"{tick / 1e6:g}M" if tick >= 1e6 else f"{tick / 1e3:g}k" if tick >= 1e3 else _in_powers(tick)


def plane_axes(plane: Plane, *, labelled: bool = True, **options: Any) -> dict[str, Any]:
    style = {"showgrid": False, "showline": True, "mirror": True, "linecolor": GRID, "showticklabels": labelled}
    titles = plane.titles if labelled else ("", "")
    return {
        "xaxis": axis(titles[0], range=list(plane.across), **style | options),
        "yaxis": axis(titles[1], range=list(plane.up), **style | options),
    }


def figure(traces: list[Trace], margin: tuple[int, int, int, int] = (44, 8, 4, 32), **layout: Any) -> Figure:
    """`margin` is left, right, top, bottom. Legends are written in the board's HTML, where they can wrap."""
    common = {
        "margin": dict(zip("lrtb", margin, strict=True)),
        "font": {"family": FONT, "size": FONT_SIZE, "color": MUTED},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": MUTED, "font": {"family": FONT, "color": INK, "size": 12}},
        "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": MUTED, "activecolor": INK},
        "hovermode": "closest",
        "showlegend": False,
    }
    return {"data": [trace for trace in traces if len(trace["x"])], "layout": common | layout}


def note(text: str) -> list[dict[str, Any]]:
    """Annotations for a chart that has nothing to show, saying why."""
    return [{"text": text, "xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5, "showarrow": False}]
