"""The contest between the models: validation errors and wins."""

from collections import Counter

import numpy as np

from seahha.figures.palette import MODEL_LOOKS, PAPER, translucent
from seahha.figures.plotly_parts import FOREVER, Figure, axis, figure, log_axis, mark, note, scatter, timed
from seahha.figures.run.best_so_far import evaluations_axis
from seahha.figures.run.timeline import Timeline
from seahha.figures.text import number
from seahha.search.record import SurrogateStep
from seahha.search.surrogate_step import RULE_LABELS

MSE_FLOOR = 1e-20  # a perfect fit still needs a place on a log axis


def contests(timeline: Timeline) -> dict[int, SurrogateStep]:
    """The surrogate steps, by the cursor at which each appears."""
    return {step.index + 1: step.surrogate for step in timeline.run.steps if step.surrogate}


def models_used(timeline: Timeline) -> list[str]:
    used = {fit.model for contest in contests(timeline).values() for fit in contest.fits}
    return [name for name in MODEL_LOOKS if name in used]


def model_errors(timeline: Timeline) -> Figure:
    steps = contests(timeline)
    size = 7 if len(steps) < 150 else 5
    traces = []
    for won in (False, True):
        for name, look in MODEL_LOOKS.items():
            errors = {
                cursor: fit.mse
                for cursor, contest in steps.items()
                for fit in contest.fits
                if fit.model == name and (contest.winner == name) == won and fit.mse is not None
            }
            trace = scatter(
                f"{look.label} won" if won else look.label,
                [(cursor, max(mse, MSE_FLOOR)) for cursor, mse in errors.items()],
                marker=mark(look, size)
                if won
                else {"symbol": f"{look.symbol}-open", "size": size - 2, "color": translucent(look.colour, 0.55)},
                text=[_describe(cursor, steps[cursor], name, mse) for cursor, mse in errors.items()],
                customdata=list(errors),
                hoverinfo="text",
            )
            traces.append(trace)
    layout = evaluations_axis(timeline)
    if not any(len(trace["x"]) for trace in traces):
        reason = "These models keep no rows back to validate" if steps else _no_steps(timeline)
        return figure([], yaxis=axis(visible=False), annotations=note(reason), **layout)
    y_axis = log_axis("MSE (filled: winner)", np.concatenate([trace["y"] for trace in traces]))
    return figure(traces, (58, 8, 4, 32), yaxis=y_axis, **layout) | {"curtain": True}


def model_wins(timeline: Timeline) -> Figure:
    steps = contests(timeline)
    if not steps:
        return figure([], xaxis=axis(visible=False), yaxis=axis(visible=False), annotations=note(_no_steps(timeline)))
    totals = Counter(contest.rule for contest in steps.values())
    rules = [rule for rule in RULE_LABELS if rule in totals]
    traces = []
    for name in models_used(timeline):
        counts: list[int] = []
        labels, start, end = [], [], []
        for rule in rules:
            cursors = [at for at, contest in steps.items() if (contest.rule, contest.winner) == (rule, name)]
            counts += range(1, len(cursors) + 1)
            labels += [RULE_LABELS[rule]] * len(cursors)
            start += cursors
            end += [*cursors[1:], FOREVER][: len(cursors)]
        look = MODEL_LOOKS[name]
        bars = {
            **{"type": "bar", "orientation": "h", "name": look.label, "x": np.array(counts), "y": labels},
            **{"texttemplate": "%{x}", "textposition": "inside", "insidetextanchor": "middle", "textangle": 0},
            "hovertemplate": f"{look.label} won %{{x}} on %{{y}}<extra></extra>",
            "marker": {"color": look.colour, "line": {"color": PAPER, "width": 1}},
        }
        traces.append(timed(bars, start, end))
    order = {"categoryorder": "array", "categoryarray": [RULE_LABELS[rule] for rule in rules], "type": "category"}
    return figure(
        traces,
        (76, 8, 4, 32),
        barmode="stack",
        xaxis=axis("Surrogate steps won", range=[0, max(totals.values()) + 0.5]),
        yaxis=axis(range=[len(rules) - 0.5, -0.5], showgrid=False) | order,
    )


def _no_steps(timeline: Timeline) -> str:
    return "No surrogate step yet" if len(timeline.run.steps) < timeline.span else "No surrogate step in this run"


def _describe(cursor: int, contest: SurrogateStep, name: str, mse: float) -> str:
    verdict = " (won)" if contest.winner == name else ""
    of_violation = " of the violation" if contest.target == "violation" else ""
    label = MODEL_LOOKS[name].label
    return f"<b>#{cursor}</b> {RULE_LABELS[contest.rule]}<br>{label} MSE{of_violation} {number(mse, 3)}{verdict}"
