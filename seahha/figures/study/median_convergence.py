"""The median best so far of many runs, in a band."""

from collections.abc import Sequence

import numpy as np

from seahha.figures.palette import translucent
from seahha.figures.plotly_parts import Figure, axis, figure
from seahha.figures.study.parts import Colours, Samples, band, empty, line
from seahha.figures.study.score_scale import ScoreScale
from seahha.figures.text import number, plotly_text
from seahha.problems import Problem
from seahha.study.results import loss_curves, quantiles

MOST_BANDS = 6  # more would hide each other
_SETTLED = 0.15  # of the budget; the wild values before this may run off the top of a linear axis


def median_convergence(problem: Problem, samples: Samples, colours: Colours, evaluations: Sequence[int]) -> Figure:
    """A line for each label's median run, in a band that holds the middle half of its runs."""
    scale, x = ScoreScale(problem), np.array(evaluations)
    curves = np.array([scale.shown(quantiles(loss_curves(problem, one, x))) for one in samples.values()])
    if not samples or np.isnan(curves[:, 1]).all():
        return empty("Half the runs or more found nothing feasible" if samples else "")
    bands, lines = [], []
    for label, (best, median, worst) in zip(samples, curves, strict=True):
        whole = np.isfinite(worst)
        if len(samples) <= MOST_BANDS:
            opacity = 0.17 if len(samples) < 4 else 0.1
            bands.append(band(label, x[whole], best[whole], worst[whole], translucent(colours[label], opacity)))
        hover = f"{plotly_text(label)}<br>median %{{text}} after %{{x:,}} evaluations<extra></extra>"
        readings = [number(float(value), 5) for value in median]
        lines.append(line(label, x, median, colours[label]) | {"text": readings, "hovertemplate": hover})

    y_axis = scale.axis(np.concatenate([trace["y"] for trace in (*bands, *lines)]))
    settled = curves[..., x >= _SETTLED * x[-1]]
    low, high = np.nanmin(settled), np.nanmax(settled)
    if not scale.is_gap and low < high:
        y_axis["range"] = [low - 0.05 * (high - low), high + 0.05 * (high - low)]
    x_axis = axis("Evaluations", range=[0, x[-1] * 1.01], showgrid=False, nticks=6)
    return figure([*bands, *lines], (48, 16, 6, 36), xaxis=x_axis, yaxis=y_axis)
