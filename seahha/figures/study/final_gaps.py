"""Every seed's final gap, one row a method."""

from collections.abc import Sequence

import numpy as np

from seahha.figures.palette import PAPER, SERIES
from seahha.figures.plotly_parts import Figure, figure, log_axis, named_rows, scatter
from seahha.figures.text import plotly_text

Spread = Sequence[tuple[str, Sequence[float]]]


def seed_spread(spread: Spread) -> Figure:
    traces = []
    for row, (label, gaps) in enumerate(spread):
        offsets = np.linspace(-0.25, 0.25, len(gaps))  # so that equal results do not hide each other
        marker = {"size": 10, "color": SERIES[row], "line": {"color": PAPER, "width": 1}}
        traces.append(scatter(plotly_text(label), np.column_stack([gaps, row + offsets]), marker=marker, hoverinfo="x"))
    labels = [plotly_text(label) for label, _ in spread]
    return figure(
        traces,
        (12 + 6 * max(map(len, labels), default=0), 12, 4, 32),
        xaxis=log_axis("Final gap to optimum", [gap for _, gaps in spread for gap in gaps]),
        yaxis=named_rows(labels),
    )
