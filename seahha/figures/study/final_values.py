"""Where each run ended: a row of dots for each method."""

import math

import numpy as np

from seahha.common import Array
from seahha.figures.palette import INK, PAPER, translucent
from seahha.figures.plotly_parts import Figure, Trace, figure
from seahha.figures.study.parts import Colours, Samples, empty, jitter, line, misses, rows_axis, split_axis
from seahha.figures.study.score_scale import ScoreScale
from seahha.figures.text import amount, number, plotly_text
from seahha.problems import Problem
from seahha.study.results import Sample, has_gap, solved_at
from seahha.study.trial import Outcome


def final_values(problem: Problem, samples: Samples, colours: Colours, race: bool = False) -> Figure:
    """A row of dots for each label, one a run, and a bar at the median. Runs with no score stand apart, as crosses."""
    if not samples:
        return empty()
    scale = ScoreScale(problem, race)
    values = [scale.shown(scale.scores(sample)) for sample in samples.values()]
    traces: list[Trace] = []
    for row, ((label, sample), finals) in enumerate(zip(samples.items(), values, strict=True)):
        median = line("Median", np.full(2, scale.shown(scale.median(sample))), row + np.array([-0.38, 0.38]), INK)
        dots = _dots(problem, label, sample, finals, row + jitter(len(sample)), colours[label])
        crosses = {"x": misses(finals), "xaxis": "x2", "marker": {"symbol": "x", "size": 7, "color": colours[label]}}
        traces += [median | {"hoverinfo": "skip"}, dots, dots | crosses]
    main, strip = split_axis(scale, np.concatenate(values), 0.22)
    return figure(traces, (8, 12, 6, 36), xaxis=main, xaxis2=strip, yaxis=rows_axis(list(samples)))


def _dots(problem: Problem, label: str, sample: Sample, x: Array, y: Array, colour: str) -> Trace:
    return {
        **{"type": "scatter", "name": label, "mode": "markers", "x": x, "y": y, "hoverinfo": "text"},
        "marker": {"size": 9, "color": translucent(colour, 0.75), "line": {"color": PAPER, "width": 0.8}},
        "text": [f"Seed {seed}: {_result(problem, outcome)}" for seed, outcome in sample.items()],
        "customdata": [[label, seed] for seed in sample],
    }


def _result(problem: Problem, outcome: Outcome) -> str:
    if outcome.feasible:
        value, scale = plotly_text(amount(problem, outcome.value, 7)), ScoreScale(problem)
        if math.isfinite(evaluations := solved_at(problem, outcome)):
            return f"{value}, the optimum, after {evaluations:,} evaluations"
        return f"{value}, a gap of {scale.reading(scale.scores({0: outcome})[0])}" if has_gap(problem) else value
    return "every evaluation failed" if math.isnan(outcome.value) else f"infeasible by {number(outcome.violation)}"
