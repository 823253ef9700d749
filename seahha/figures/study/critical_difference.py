"""Demšar's diagram: mean ranks along a line, with a bar under the methods that cannot be told apart."""

import math

import numpy as np

from seahha.figures.palette import INK, MUTED
from seahha.figures.plotly_parts import Figure, Trace, axis, figure, scatter
from seahha.figures.study.parts import Colours, empty
from seahha.figures.study.score_scale import shortened
from seahha.figures.text import plotly_text
from seahha.study.comparison import Comparison

_BAR_STEP = 0.45  # in rows of names
_LETTER_WIDTH = 6.2  # pixels


def critical_difference(comparison: Comparison, colours: Colours, least_rows: int = 0) -> Figure:
    """`least_rows` of names get room, so that a tall space does not stretch a small diagram."""
    ranks = dict(sorted(comparison.mean_ranks.items(), key=lambda item: item[1]))
    if len(ranks) < 2:
        return empty()
    count, half, groups = len(ranks), math.ceil(len(ranks) / 2), comparison.alike_groups
    difference = comparison.critical_difference
    end = max(count, 1 + difference)
    overhang, first_row = 0.03 * (end - 1), _BAR_STEP * len(groups) + 0.9
    ticks = range(1, count + 1, math.ceil(count / 12))
    traces = [
        _stroke(
            "Critical difference", [(1, 1.3), (1, 1.6), (1, 1.45), *((1 + difference, y) for y in (1.45, 1.6, 1.3))]
        ),
        _words(1 + difference / 2, 1.6, f"CD = {difference:.2f}", "top center", MUTED),
        _stroke("Axis", [(1, 0), *((x, y) for x in range(1, count + 1) for y in (0, 0.18, 0))]),
        *(_words(tick, 0.2, str(tick), "top center", MUTED) for tick in ticks),
    ]
    for place, (label, rank) in enumerate(ranks.items()):
        is_left = place < half
        x, y = 1 - overhang if is_left else count + overhang, -first_row - (place if is_left else count - 1 - place)
        name = plotly_text(shortened(label))
        traces += [
            _stroke(label, [(rank, 0), (rank, y), (x, y)], colours[label], 1.8),
            _words(x, y, f"{name}  {rank:.2f} " if is_left else f" {rank:.2f}  {name}", _side(is_left), INK),
        ]
    for row, group in enumerate(groups, start=1):
        ends = (ranks[group[0]] - overhang / 2, ranks[group[-1]] + overhang / 2)
        traces.append(_stroke("Alike", [(x, -_BAR_STEP * row) for x in ends], INK, 3.5))
    labels = [shortened(label) for label in ranks]
    left, right = (round(_LETTER_WIDTH * (8 + max(map(len, side)))) for side in (labels[:half], labels[half:]))
    return figure(
        traces,
        (left, right, 6, 6),
        xaxis=axis(visible=False, range=[1 - overhang, end + overhang]),
        yaxis=axis(visible=False, range=[-first_row - max(half, least_rows) + 0.5, 2.4]),
    )


def rows_needed(comparison: Comparison) -> float:
    """The diagram's height, in rows of names."""
    return 3 + _BAR_STEP * len(comparison.alike_groups) + math.ceil(len(comparison.results.labels) / 2)


def _side(is_left: bool) -> str:
    return "middle left" if is_left else "middle right"


def _stroke(name: str, corners: list[tuple[float, float]], colour: str = MUTED, width: float = 1.2) -> Trace:
    return scatter(name, corners, "lines", line={"color": colour, "width": width})


def _words(x: float, y: float, text: str, position: str, colour: str) -> Trace:
    style = {"textposition": position, "textfont": {"color": colour, "size": 12}, "cliponaxis": False}
    return scatter("Words", np.array([x, y]), "text", text=[text], **style)
