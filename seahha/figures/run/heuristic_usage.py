"""Which heuristics were drawn, and what each earned."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seahha.figures.palette import ARCHIVE_LOOKS, INK, translucent
from seahha.figures.plotly_parts import FOREVER, Figure, axis, figure, note, scatter, timed
from seahha.figures.run.best_so_far import evaluations_axis
from seahha.figures.run.timeline import Timeline
from seahha.search.heuristics import HEURISTICS, PAPER_HEURISTICS
from seahha.search.settings import ARCHIVES

MAX_BARS = 30


@dataclass(frozen=True)
class Earnings:
    """The cursors at which one heuristic was tried, had an offspring survive, and found a new best."""

    tried: list[int]
    survived: list[int]
    new_bests: list[int]


def earnings(timeline: Timeline) -> dict[str, Earnings]:
    run = timeline.run
    used = {step.heuristic for step in run.steps} | {*(PAPER_HEURISTICS if run.settings.method == "sea-hha" else ())}
    names = sorted((name for name in HEURISTICS if name in used), key=lambda n: ARCHIVES.index(HEURISTICS[n].archive))
    table = {name: Earnings([], [], []) for name in names}
    selections = [cursor for cursor, _ in timeline.selections]
    for step in run.steps:
        if earned := table.get(step.heuristic):
            earned.tried.append(step.index + 1)
            if run.survived[step.index]:
                earned.survived.append(selections[np.searchsorted(selections, step.index + 1)])
            if run.best_so_far[step.index] == step.index:
                earned.new_bests.append(step.index + 1)
    return table


def archive_shares(timeline: Timeline) -> Figure:
    """A bar a generation, or a few generations when there are many, against lines at the probabilities."""
    run = timeline.run
    drawn = np.isin(timeline.archives, ARCHIVES)
    layout = evaluations_axis(timeline)
    if not drawn.any():
        return figure([], yaxis=axis(visible=False), annotations=note("No heuristic has been drawn yet"), **layout)
    ends = timeline.generation_ends
    together = -(-len(ends) * timeline.span // (len(run.steps) * MAX_BARS))
    edges = np.unique([0, *ends[::together], ends[-1]])
    spans = np.array([(first, last) for first, last in pairwise(edges) if drawn[first:last].any()])

    traces = []
    for archive in ARCHIVES:
        look = ARCHIVE_LOOKS[archive]
        shares = [np.sum(timeline.archives[first:last] == archive) / drawn[first:last].sum() for first, last in spans]
        traces.append(
            {
                **{"type": "bar", "name": look.label, "x": spans.mean(axis=1), "y": np.array(shares)},
                "width": 0.9 * (spans[:, 1] - spans[:, 0]),
                "marker": {"color": look.colour, "line": {"width": 0}},
                "hovertemplate": f"{look.label} %{{y:.0%}}<extra></extra>",
            }
        )
    chances = [(step.index, *np.cumsum(step.probabilities)) for step in run.steps if step.probabilities]
    if chances:
        table = np.array([*chances, (len(run.steps), *chances[-1][1:])])
        table = table[np.r_[True, np.diff(table[:-1, 1:], axis=0).any(axis=1), True]]
        line = {"color": INK, "width": 1.2, "shape": "hv"}
        traces += [scatter("Probability", table[:, [0, j]], "lines", line=line) for j in range(1, len(ARCHIVES))]
    y_axis = axis("Share of offspring", range=[0, 1.01], tickformat=".0%", tickvals=[0, 0.5, 1])
    return figure(traces, (58, 8, 8, 32), barmode="stack", yaxis=y_axis, **layout) | {"curtain": True}


def heuristic_earnings(timeline: Timeline) -> Figure:
    table = earnings(timeline)
    longest = max((len(earned.tried) for earned in table.values()), default=0)
    rows: list[tuple[int, ...]] = []  # place, cursor, next change, tried, survived, new bests
    for place, earned in enumerate(table.values()):
        changes = sorted({*earned.tried, *earned.survived})
        counts = [np.searchsorted(events, changes, side="right").tolist() for events in vars(earned).values()]
        rows += zip([place] * len(changes), changes, [*changes[1:], FOREVER], *counts, strict=False)
    places, start, end, tried, survived, new_bests = np.array(rows, dtype=int).reshape(-1, 6).T

    colours = [ARCHIVE_LOOKS[HEURISTICS[name].archive].colour for name in table]
    pale = [translucent(colour, 0.3) for colour in colours]
    bar = {"type": "bar", "orientation": "h", "y": places, "width": 0.72}
    hover = [f"{a} tried, {b} survived, {c} new best" for a, b, c in zip(tried, survived, new_bests, strict=True)]
    traces = [
        bar
        | {"name": "Tried", "x": tried, "marker": {"color": [pale[place] for place in places]}}
        | {"text": [f"★{count}" if count else "" for count in new_bests], "textposition": "outside"}
        | {"textfont": {"color": INK, "size": 11}, "constraintext": "none", "cliponaxis": False}
        | {"hovertext": hover, "hoverinfo": "text"},
        bar
        | {"name": "Survived", "x": survived, "marker": {"color": [colours[p] for p in places]}, "hoverinfo": "skip"},
    ]
    labels = [HEURISTICS[name].label for name in table]
    return figure(
        [timed(trace, start, end) for trace in traces],
        (10 + int(5.5 * max(map(len, labels), default=0)), 24, 3, 16),
        barmode="overlay",
        xaxis=axis(range=[0, max(1, longest) * 1.05], nticks=4),
        yaxis=axis(
            range=[len(table) - 0.5, -0.5],
            tickvals=list(range(len(table))),
            ticktext=labels,
            showgrid=False,
            ticklabelstandoff=3,
        ),
    )
