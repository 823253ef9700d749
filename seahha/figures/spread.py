"""Many runs of one problem at a glance: convergence, final values, sweeps, and what each archive earned."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seahha.common import Array
from seahha.figures.canvas import Figure, Trace, axis, figure, note
from seahha.figures.palette import ACCENT, ARCHIVE_LOOKS, INK, MUTED, PAPER, translucent
from seahha.figures.text import amount, number, plotly_text
from seahha.figures.yardstick import Yardstick, shortened
from seahha.problems import Problem
from seahha.search.heuristics import archive_of
from seahha.search.settings import ARCHIVES
from seahha.study.results import Sample, loss_curves, quantiles
from seahha.study.trial import Outcome

Samples = Mapping[str, Sample]
Colours = Mapping[str, str]

MOST_BANDS = 6  # more would hide each other
_SETTLED = 0.15  # of the budget; the wild values before this may run off the top of a linear axis


def median_convergence(problem: Problem, samples: Samples, colours: Colours, evaluations: Sequence[int]) -> Figure:
    """A line for each label's median run, in a band that holds the middle half of its runs."""
    yardstick, x = Yardstick(problem), np.array(evaluations)
    curves = np.array([yardstick.shown(quantiles(loss_curves(problem, one, x))) for one in samples.values()])
    if not samples or np.isnan(curves[:, 1]).all():
        return empty("Half the runs or more found nothing feasible" if samples else "")
    bands, lines = [], []
    for label, (best, median, worst) in zip(samples, curves, strict=True):
        whole = np.isfinite(worst)
        if len(samples) <= MOST_BANDS:
            opacity = 0.17 if len(samples) < 4 else 0.1
            bands.append(_band(label, x[whole], best[whole], worst[whole], translucent(colours[label], opacity)))
        hover = f"{plotly_text(label)}<br>median %{{y:.5g}} after %{{x:,}} evaluations<extra></extra>"
        lines.append(_line(label, x, median, colours[label]) | {"hovertemplate": hover})

    y_axis = yardstick.axis(np.concatenate([trace["y"] for trace in (*bands, *lines)]))
    settled = curves[..., x >= _SETTLED * x[-1]]
    low, high = np.nanmin(settled), np.nanmax(settled)
    if not yardstick.is_gap and low < high:
        y_axis["range"] = [low - 0.05 * (high - low), high + 0.05 * (high - low)]
    x_axis = axis("Evaluations", range=[0, x[-1] * 1.01], showgrid=False, nticks=6)
    return figure([*bands, *lines], (48, 16, 6, 36), xaxis=x_axis, yaxis=y_axis)


def final_values(problem: Problem, samples: Samples, colours: Colours) -> Figure:
    """A row of dots for each label, one a run, and a bar at the median. Infeasible runs stand apart, as crosses."""
    if not samples:
        return empty()
    yardstick = Yardstick(problem)
    values = [yardstick.shown(yardstick.scores(sample)) for sample in samples.values()]
    traces: list[Trace] = []
    for row, ((label, sample), finals) in enumerate(zip(samples.items(), values, strict=True)):
        median = _line(
            "Median", np.full(2, yardstick.shown(yardstick.median(sample))), row + np.array([-0.38, 0.38]), INK
        )
        dots = _dots(problem, label, sample, finals, row + _jitter(len(sample)), colours[label])
        crosses = {"x": _misses(finals), "xaxis": "x2", "marker": {"symbol": "x", "size": 7, "color": colours[label]}}
        traces += [median | {"hoverinfo": "skip"}, dots, dots | crosses]
    main, strip = _split_axis(yardstick, np.concatenate(values), 0.22)
    return figure(traces, (8, 12, 6, 36), xaxis=main, xaxis2=strip, yaxis=rows_axis(list(samples)))


def sweep(problem: Problem, samples: Samples, ticks: Mapping[str, str], title: str, chosen: str | None) -> Figure:
    """Results against one setting. `ticks` holds each label's value as the axis shows it, in order."""
    labels = [label for label in ticks if label in samples]
    if not labels:
        return empty()
    yardstick = Yardstick.telling_apart(problem, samples)
    x = np.array([list(ticks).index(label) for label in labels], dtype=float)
    scores = [yardstick.scores(samples[label]) for label in labels]
    best, median, worst = yardstick.shown(np.array([quantiles(one) for one in scores])).T
    values = yardstick.shown(np.concatenate(scores))
    across = np.concatenate([place + 0.6 * _jitter(len(one)) for place, one in zip(x, scores, strict=True)])
    runs = {"type": "scatter", "name": "Runs", "mode": "markers", "x": across, "y": values, "hoverinfo": "skip"}
    medians = _line("Median", x, median, ACCENT) | {
        "mode": "lines+markers",
        "marker": {
            "size": [15 if label == chosen else 11 for label in labels],
            "color": [INK if label == chosen else ACCENT for label in labels],
            "line": {"color": PAPER, "width": 2},
            "opacity": 1,
        },
        "customdata": [[label] for label in labels],
        "hovertemplate": "%{customdata[0]}<br>median %{y:.5g}<extra></extra>",
    }
    # Where a quartile is a miss, the band stops at the worst result that can be drawn.
    last = max((score for one in scores for score in one if score < math.inf), default=math.inf)
    edge = float(yardstick.shown(last))
    traces = [
        _band("Quartiles", x, np.nan_to_num(best, nan=edge), np.nan_to_num(worst, nan=edge), translucent(ACCENT, 0.14)),
        runs | {"marker": {"size": 5, "color": translucent(ACCENT, 0.55)}},
        runs | {"name": "Misses", "y": _misses(values), "yaxis": "y2", "marker": {"symbol": "x", "color": MUTED}},
        medians,
    ]
    places = {"tickvals": list(range(len(ticks))), "ticktext": list(ticks.values()), "range": [-0.4, len(ticks) - 0.6]}
    main, strip = _split_axis(yardstick, values, 0.2)
    x_axis = axis(title, type="linear", showgrid=False, **places)
    return figure(traces, (48, 12, 6, 36), xaxis=x_axis, yaxis=main, yaxis2=strip, hoverdistance=60)


def archive_shares(sample: Sample, earning: str) -> dict[str, float]:
    """Each archive's share of one of the `Earnings`, over all the runs. The first design is left out."""
    totals: Counter[str] = Counter()
    for outcome in sample.values():
        for heuristic, earnings in outcome.earnings.items():
            totals[archive_of(heuristic)] += getattr(earnings, earning)
    whole = sum(totals[archive] for archive in ARCHIVES)
    return {archive: totals[archive] / whole if whole else 0.0 for archive in ARCHIVES}


def earnings(samples: Samples, earning: str) -> Figure:
    """A bar for each label, divided among the archives."""
    shares = [archive_shares(sample, earning) for sample in samples.values()]
    traces = []
    for archive in ARCHIVES:
        look, x = ARCHIVE_LOOKS[archive], [share[archive] for share in shares]
        traces.append(
            {
                **{"type": "bar", "orientation": "h", "name": look.label, "x": x, "y": list(range(len(x)))},
                "marker": {"color": look.colour, "line": {"color": PAPER, "width": 1}},
                "text": [f"{look.glyph} {share:.0%}" if share >= 0.12 else "" for share in x],
                **{"textposition": "inside", "insidetextanchor": "middle", "textangle": 0},
                "textfont": {"color": "#10141C", "size": 12},
                "hovertemplate": f"{look.label}: %{{x:.0%}}<extra></extra>",
            }
        )
    layout = {"barmode": "stack", "bargap": 0.25, "xaxis": axis(range=[0, 1], visible=False)}
    return figure(traces, (8, 12, 0, 0), yaxis=rows_axis(list(samples)), **layout)


def rows_axis(labels: Sequence[str]) -> dict[str, Any]:
    """A row for each label, the first on top."""
    ticks = {"tickvals": list(range(len(labels))), "ticktext": [plotly_text(shortened(label)) for label in labels]}
    style = {"showgrid": False, "automargin": True, "ticklabelstandoff": 6, "tickfont": {"color": INK, "size": 12}}
    return axis(range=[len(labels) - 0.5, -0.5]) | ticks | style


def empty(reason: str = "") -> Figure:
    hidden = axis(visible=False)
    return figure([], xaxis=hidden, yaxis=hidden, annotations=note(reason or "No results yet"))


def _split_axis(yardstick: Yardstick, values: Array, share: float) -> tuple[dict[str, Any], dict[str, Any]]:
    """The axis for the values, and a strip beyond it for the runs that have none."""
    missed = np.isnan(values)
    split = 0.05 if missed.all() else 1 - share if missed.any() else 1.0
    main = yardstick.axis(values) | {"domain": [0, split - 0.03 * missed.any()], "visible": not missed.all()}
    strip = axis(yardstick.miss, domain=[min(split, 0.99), 1], range=[-0.6, 0.6], showgrid=False, showticklabels=False)
    return main, strip | {"visible": bool(missed.any())}


def _misses(values: Array) -> Array:
    """Places in that strip."""
    return np.where(np.isnan(values), 0.0, np.nan)


def _line(name: str, x: Array, y: Array, colour: str) -> Trace:
    return {"type": "scatter", "name": name, "mode": "lines", "x": x, "y": y, "line": {"color": colour, "width": 2.4}}


def _band(name: str, x: Array, one_edge: Array, other_edge: Array, fill: str) -> Trace:
    outline = _line(name, np.concatenate([x, x[::-1]]), np.concatenate([one_edge, other_edge[::-1]]), fill)
    return outline | {"fill": "toself", "fillcolor": fill, "line": {"width": 0}, "hoverinfo": "skip"}


def _dots(problem: Problem, label: str, sample: Sample, x: Array, y: Array, colour: str) -> Trace:
    return {
        **{"type": "scatter", "name": label, "mode": "markers", "x": x, "y": y, "hoverinfo": "text"},
        "marker": {"size": 9, "color": translucent(colour, 0.75), "line": {"color": PAPER, "width": 0.8}},
        "text": [f"Seed {seed}: {_result(problem, outcome)}<br>Click to watch it" for seed, outcome in sample.items()],
        "customdata": [[label, seed] for seed in sample],
    }


def _result(problem: Problem, outcome: Outcome) -> str:
    if outcome.feasible:
        return plotly_text(amount(problem, outcome.value, 7))
    return "every evaluation failed" if math.isnan(outcome.value) else f"infeasible by {number(outcome.violation)}"


def _jitter(count: int) -> Array:
    """Offsets that keep equal values apart, and stay put as more runs arrive."""
    return 0.56 * ((0.5 + 0.618 * np.arange(count)) % 1 - 0.5)
