"""What the charts of many runs share."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from seahha.common import Array
from seahha.figures.palette import INK, SERIES
from seahha.figures.plotly_parts import Figure, Trace, axis, figure, note
from seahha.figures.study.score_scale import ScoreScale, shortened
from seahha.figures.text import plotly_text
from seahha.methods import METHODS
from seahha.study.results import Sample

Samples = Mapping[str, Sample]
Colours = Mapping[str, str]

_METHOD_COLOURS = {method.label: SERIES[place % len(SERIES)] for place, method in enumerate(METHODS.values())}


def colours_for(labels: Sequence[str]) -> dict[str, str]:
    """A built-in method always has its own colour. Other labels take those that are left, whatever their order."""
    known = {label: _METHOD_COLOURS[label] for label in labels if label in _METHOD_COLOURS}
    spare = cycle([colour for colour in SERIES if colour not in known.values()] or SERIES)
    return known | dict(zip(sorted(set(labels) - set(known)), spare, strict=False))


def rows_axis(labels: Sequence[str]) -> dict[str, Any]:
    """A row for each label, the first on top."""
    ticks = {"tickvals": list(range(len(labels))), "ticktext": [plotly_text(shortened(label)) for label in labels]}
    style = {"showgrid": False, "automargin": True, "ticklabelstandoff": 6, "tickfont": {"color": INK, "size": 12}}
    return axis(range=[len(labels) - 0.5, -0.5]) | ticks | style


def empty(reason: str = "") -> Figure:
    hidden = axis(visible=False)
    return figure([], xaxis=hidden, yaxis=hidden, annotations=note(reason or "No results yet"))


def split_axis(scale: ScoreScale, values: Array, share: float) -> tuple[dict[str, Any], dict[str, Any]]:
    """The axis for the values, and a strip beyond it for the runs that have none."""
    missed = np.isnan(values)
    split = 0.05 if missed.all() else 1 - share if missed.any() else 1.0
    main = scale.axis(values) | {"domain": [0, split - 0.03 * missed.any()], "visible": not missed.all()}
    strip = axis(scale.miss, domain=[min(split, 0.99), 1], range=[-0.6, 0.6], showgrid=False, showticklabels=False)
    return main, strip | {"visible": bool(missed.any())}


def misses(values: Array) -> Array:
    """Places in that strip."""
    return np.where(np.isnan(values), 0.0, np.nan)


def line(name: str, x: Array, y: Array, colour: str) -> Trace:
    return {"type": "scatter", "name": name, "mode": "lines", "x": x, "y": y, "line": {"color": colour, "width": 2.4}}


def band(name: str, x: Array, one_edge: Array, other_edge: Array, fill: str) -> Trace:
    outline = line(name, np.concatenate([x, x[::-1]]), np.concatenate([one_edge, other_edge[::-1]]), fill)
    return outline | {"fill": "toself", "fillcolor": fill, "line": {"width": 0}, "hoverinfo": "skip"}


def jitter(count: int) -> Array:
    """Offsets that keep equal values apart, and stay put as more runs arrive."""
    return 0.56 * ((0.5 + 0.618 * np.arange(count)) % 1 - 0.5)
