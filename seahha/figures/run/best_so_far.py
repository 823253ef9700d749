"""The best value so far, against evaluations spent."""

from typing import Any

import numpy as np

from seahha.common import Array
from seahha.figures.palette import ARCHIVE_LOOKS, INK, MUTED
from seahha.figures.plotly_parts import Figure, Trace, axis, figure, log_axis, mark, note, scatter
from seahha.figures.run.map import describe
from seahha.figures.run.timeline import Timeline
from seahha.figures.text import plotly_text
from seahha.search.run import Run

FLOOR = 1e-8  # CEC2013's own threshold for "solved"; a log axis cannot show zero


def gaps(run: Run) -> Array:
    """The best value's distance from the known optimum, held at the floor; NaN until a point is feasible."""
    assert run.problem.optimum is not None
    return np.maximum(run.problem.sign * (run.best_values - run.problem.optimum), FLOOR)


def evaluations_axis(timeline: Timeline, other: Run | None = None) -> dict[str, Any]:
    """The shared x axis of the charts that the cursor uncovers, with a line at each fork."""
    span = max(timeline.span, len(other.steps) if other else 0)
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


def convergence(timeline: Timeline, other: Run | None, *, as_gap: bool = True) -> Figure:
    """`other` is drawn dotted, for comparison."""
    run, problem = timeline.run, timeline.run.problem
    as_gap = as_gap and problem.optimum is not None

    def curve(name: str, of: Run, **line: Any) -> Trace:
        values = gaps(of) if as_gap else of.best_values
        corners = np.append(np.unique(of.best_so_far), len(of.steps) - 1)
        places = np.column_stack([corners + 1, values[corners]])
        return scatter(name, places, "lines", line={"shape": "hv", **line})

    values = gaps(run) if as_gap else run.best_values
    traces = [curve("Other", other, color=MUTED, width=2, dash="dot")] if other else []
    traces.append(curve("Best so far", run, color=INK, width=1.6))
    for archive, look in ARCHIVE_LOOKS.items():
        rows = timeline.best.rows[timeline.archives[timeline.best.rows] == archive]
        text = [describe(run, run.steps[row]) for row in rows]
        places = np.column_stack([rows + 1, values[rows]])
        traces.append(
            scatter(look.label, places, marker=mark(look, 7), text=text, customdata=rows + 1, hoverinfo="text")
        )

    known = values[np.isfinite(values)]
    drawn = np.concatenate([trace["y"] for trace in traces])
    title = (
        "Gap to optimum" if as_gap else plotly_text(problem.measure + (f" ({problem.unit})" if problem.unit else ""))
    )
    wide = known.size > 0 and np.nanmin(drawn) > 0 and np.nanmax(drawn) > 10 * np.nanmin(drawn)
    y_axis = log_axis(title, drawn) if as_gap or wide else axis(title, nticks=5)
    layout = evaluations_axis(timeline, other)
    if not known.size:
        return figure([], yaxis=axis(visible=False), annotations=note("No feasible point yet"), **layout)
    return figure(traces, (58, 8, 4, 32), yaxis=y_axis, **layout) | {"curtain": True}
