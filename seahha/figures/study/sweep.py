"""Results against one setting."""

import math
from collections.abc import Mapping

import numpy as np

from seahha.figures.palette import ACCENT, INK, MUTED, PAPER, translucent
from seahha.figures.plotly_parts import Figure, axis, figure
from seahha.figures.study.parts import band, empty, jitter, line, misses, split_axis
from seahha.figures.study.scores import Scores
from seahha.study.results import quantiles


def sweep(found: Scores, ticks: Mapping[str, str], title: str, chosen: str | None) -> Figure:
    """Results against one setting. `ticks` holds each label's value as the axis shows it, in order."""
    labels = [label for label in ticks if label in found.each]
    if not labels:
        return empty()
    scale = found.scale
    x = np.array([list(ticks).index(label) for label in labels], dtype=float)
    scores = [found.each[label] for label in labels]
    best, _, worst = scale.shown(np.array([quantiles(one) for one in scores])).T
    values = scale.shown(np.concatenate(scores))
    across = np.concatenate([place + 0.6 * jitter(len(one)) for place, one in zip(x, scores, strict=True)])
    runs = {"type": "scatter", "name": "Runs", "mode": "markers", "x": across, "y": values, "hoverinfo": "skip"}
    centres = [found.centre(label) for label in labels]
    centre_line = line("Centre", x, scale.shown(np.array(centres)), ACCENT) | {
        "mode": "lines+markers",
        "marker": {
            "size": [15 if label == chosen else 11 for label in labels],
            "color": [INK if label == chosen else ACCENT for label in labels],
            "line": {"color": PAPER, "width": 2},
            "opacity": 1,
        },
        "customdata": [[label] for label in labels],
        "text": [
            f"{label}<br>{scale.title}: {scale.reading(found.centre(label))}<br>{found.basis(label)}"
            for label in labels
        ],
        "hoverinfo": "text",
    }
    # Where a quartile is a miss, the band stops at the worst result that can be drawn.
    last = max((score for one in scores for score in one if score < math.inf), default=math.inf)
    edge = float(scale.shown(last))
    traces = [
        band("Quartiles", x, np.nan_to_num(best, nan=edge), np.nan_to_num(worst, nan=edge), translucent(ACCENT, 0.14)),
        runs | {"marker": {"size": 5, "color": translucent(ACCENT, 0.55)}},
        runs | {"name": "Misses", "y": misses(values), "yaxis": "y2", "marker": {"symbol": "x", "color": MUTED}},
        centre_line,
    ]
    places = {"tickvals": list(range(len(ticks))), "ticktext": list(ticks.values()), "range": [-0.4, len(ticks) - 0.6]}
    main, strip = split_axis(scale, values, 0.2)
    x_axis = axis(title, type="linear", showgrid=False, **places)
    return figure(traces, (48, 12, 6, 36), xaxis=x_axis, yaxis=main, yaxis2=strip, hoverdistance=60)
