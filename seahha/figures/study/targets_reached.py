"""The share of targets that each method has reached, against evaluations."""

from collections.abc import Sequence

from seahha.figures.plotly_parts import Figure, axis, figure
from seahha.figures.study.parts import Colours, empty
from seahha.figures.text import number, plotly_text
from seahha.study.results import SOLVED, TARGETS, Results, has_gap, target_problems, targets_reached


def targets_meaning(results: Results) -> str:
    problems = target_problems(results)
    if problems and not has_gap(problems[0]):
        return f"{len(TARGETS)} a problem, from a typical first value to the best that any run found"
    some = ", on the built-in problems" * any(not has_gap(problem) for problem in results.runs)
    return f"{len(TARGETS)} gaps to the optimum, from {number(TARGETS[0])} down to {number(SOLVED)}{some}"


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
        return empty("Targets need a problem that every method has run" if results.runs else "")
    x_axis = axis("Evaluations", range=[0, evaluations[-1] * 1.01], showgrid=False, nticks=6)
    y_axis = axis("Targets reached", tickformat=".0%", rangemode="tozero", nticks=6)
    return figure(traces, (52, 12, 6, 40), xaxis=x_axis, yaxis=y_axis)
