"""The best value so far, against evaluations spent."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from seahha.common import Array
from seahha.figures.canvas import Figure, Trace, axis, figure, mark, note, scatter
from seahha.figures.landscape import describe
from seahha.figures.palette import ARCHIVE_LOOKS, INK, MUTED
from seahha.figures.text import plotly_text
from seahha.figures.timeline import Timeline
from seahha.search.run import Run

FLOOR = 1e-8  # CEC2013's own threshold for "solved"; a log axis cannot show zero


def gaps(run: Run) -> Array:
    """The best value's distance from the known optimum, held at the floor; NaN until a point is feasible."""
    return np.maximum(run.problem.sign * (run.best_values - run.problem.optimum), FLOOR)


def evaluations_axis(timeline: Timeline, *others: Run) -> dict[str, Any]:
    """The shared x axis of the charts that the cursor uncovers, with a line at each fork."""
    span = max([timeline.span, *(len(other.steps) for other in others)])
    forks = [
        {
            "type": "line",
            **{"x0": fork.at, "x1": fork.at, "yref": "paper", "y0": 0, "y1": 1},
            "line": {"color": INK, "width": 1, "dash": "dash"},
            "label": {"text": " fork", "textposition": "end", "textangle": 0, "xanchor": "left", "yanchor": "top"},
        }
        for fork in timeline.run.forks
    ]
    return {"xaxis": axis("Evaluations", range=[0, span * 1.02], showgrid=False, nticks=6), "shapes": forks}


def convergence(timeline: Timeline, others: Mapping[str, Run], *, as_gap: bool = True) -> Figure:
    """`others` are drawn dotted, for comparison."""
    run, problem = timeline.run, timeline.run.problem
    as_gap = as_gap and problem.optimum is not None

    def curve(name: str, of: Run, **line: Any) -> Trace:
        values = gaps(of) if as_gap else of.best_values
        corners = np.append(np.unique(of.best_so_far), len(of.steps) - 1)
        places = np.column_stack([corners + 1, values[corners]])
        return scatter(name, places, "lines", line={"shape": "hv", **line})

    values = gaps(run) if as_gap else run.best_values
    traces = [curve(name, other, color=MUTED, width=2, dash="dot") for name, other in others.items()]
    traces.append(curve("Best so far", run, color=INK, width=1.6))
    for archive, look in ARCHIVE_LOOKS.items():
        rows = timeline.best.rows[timeline.archives[timeline.best.rows] == archive]
        text = [describe(run, run.steps[row]) for row in rows]
        places = np.column_stack([rows + 1, values[rows]])
        traces.append(
            scatter(look.label, places, marker=mark(look, 7), text=text, customdata=rows + 1, hoverinfo="text")
        )

    known = values[np.isfinite(values)]
    if as_gap:
        y_axis = axis("Gap to optimum", type="log", nticks=6, minorloglabels="complete")
    else:
        wide = known.size > 0 and known.min() > 0 and known.max() > 20 * known.min()
        title = plotly_text(problem.measure + (f" ({problem.unit})" if problem.unit else ""))
        y_axis = axis(title, type="log" if wide else "linear", nticks=5, minorloglabels="complete", exponentformat="B")
    layout = evaluations_axis(timeline, *others.values())
    if not known.size:
        return figure([], yaxis=axis(visible=False), annotations=note("No feasible point yet"), **layout)
    return figure(traces, (52, 8, 4, 32), yaxis=y_axis, **layout) | {"curtain": True}
