"""Methods over many problems: mean ranks, and the share of targets reached."""

from collections.abc import Sequence

from seahha.figures.canvas import Figure, axis, figure
from seahha.figures.palette import INK
from seahha.figures.spread import Colours, empty, rows_axis
from seahha.figures.text import plotly_text
from seahha.study.comparison import Comparison
from seahha.study.results import Results, targets_reached


def mean_ranks(comparison: Comparison, colours: Colours) -> Figure:
    ranks = dict(sorted(comparison.mean_ranks.items(), key=lambda item: item[1]))
    if not ranks:
        return empty()
    dots = {
        **{"type": "scatter", "name": "Mean rank", "x": list(ranks.values()), "y": list(range(len(ranks)))},
        **{"mode": "markers+text", "textposition": "middle right", "hoverinfo": "skip", "cliponaxis": False},
        "text": [f" {rank:.2f}" for rank in ranks.values()],
        "textfont": {"color": INK, "size": 12},
        "marker": {"size": 14, "color": [colours[label] for label in ranks]},
    }
    x_axis = axis("Mean rank (1 is best)", range=[0.7, len(ranks) + 0.6], dtick=1, showgrid=False, ticks="outside")
    return figure([dots], (8, 16, 6, 40), xaxis=x_axis, yaxis=rows_axis(list(ranks)) | {"showgrid": True})


def targets(results: Results, colours: Colours, evaluations: Sequence[int]) -> Figure:
    """The empirical distribution of the evaluations needed to reach a target."""
    traces = [
        {
            **{"type": "scatter", "name": label, "mode": "lines", "x": list(evaluations), "y": shares},
            "line": {"color": colours[label], "width": 2.4},
            "hovertemplate": f"{plotly_text(label)}<br>%{{y:.1%}} after %{{x:,}} evaluations<extra></extra>",
        }
        for label in results.labels
        if (shares := targets_reached(results, label, evaluations)) is not None
    ]
    if not traces:
        return empty("Targets need a built-in problem that every method has run" if results.runs else "")
    x_axis = axis("Evaluations", range=[0, evaluations[-1] * 1.01], showgrid=False, nticks=6)
    y_axis = axis("Targets reached", tickformat=".0%", rangemode="tozero", nticks=6)
    return figure(traces, (52, 12, 6, 40), xaxis=x_axis, yaxis=y_axis)
