"""Which heuristics were drawn, and what each earned."""

from dataclasses import dataclass
from itertools import cycle, pairwise

import numpy as np

from seahha.figures.palette import ARCHIVE_LOOKS, INK, SERIES, translucent
from seahha.figures.plotly_parts import FOREVER, Figure, axis, bars, figure, moving, named_rows, note, scatter, timed
from seahha.figures.run.best_so_far import evaluations_axis
from seahha.figures.run.timeline import Timeline
from seahha.figures.text import plotly_text
from seahha.search.adaptive.selector import added_heuristics
from seahha.search.heuristic_names import PAPER, archive_of, default_heuristics, is_heuristic
from seahha.search.heuristics import HEURISTICS, heuristic_named
from seahha.search.settings import ARCHIVES

MAX_BARS = 30
MAX_ROWS = 12  # as many labels as the card has room for
LONGEST_LABEL = 24  # characters


@dataclass(frozen=True)
class Earnings:
    """The cursors at which one heuristic was tried, had an offspring survive, and found a new best."""

    tried: list[int]
    survived: list[int]
    new_bests: list[int]


def earnings(timeline: Timeline) -> dict[str, Earnings]:
    run = timeline.run
    usual = PAPER if run.settings.method == "sea-hha" else ()
    chosen = [str(name) for settings in run.stages for name in settings.heuristics or usual]
    used = {*chosen, *filter(is_heuristic, {step.heuristic for step in run.steps})}
    names = [name for name in dict.fromkeys([*HEURISTICS, *chosen]) if name in used]
    names.sort(key=lambda name: ARCHIVES.index(archive_of(name)))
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
    y_axis = axis(range=[0, 1.01], tickformat=".0%", tickvals=[0, 0.5, 1])
    return figure(traces, (38, 8, 8, 32), barmode="stack", yaxis=y_axis, **layout) | {"curtain": True}


def heuristic_earnings(timeline: Timeline) -> Figure:
    """A bar for each heuristic: pale for its tries, solid for those that survived, and its new bests beside it."""
    table = _with_room(earnings(timeline), timeline.run.settings.method)
    traces = []
    for place, (name, earned) in enumerate(table.items()):
        changes = sorted({*earned.tried, *earned.survived})
        tried, survived, new_bests = (
            np.searchsorted(events, changes, side="right") for events in vars(earned).values()
        )
        rows, colour = np.full(len(changes), place), ARCHIVE_LOOKS[archive_of(name)].colour
        words = {
            "text": [f"★{count}" if count else "" for count in new_bests],
            "textposition": "outside",
            "hovertext": [
                f"{a} tried, {b} survived, {c} new best" for a, b, c in zip(tried, survived, new_bests, strict=True)
            ],
            "hoverinfo": "text",
        }
        pair = bars("Tried", tried, rows, translucent(colour, 0.3), **words), bars("Survived", survived, rows, colour)
        traces += [timed(bar, changes, [*changes[1:], FOREVER]) for bar in pair]
    longest = max((len(earned.tried) for earned in table.values()), default=0)
    labels = [f"Usual {name}" if name in ARCHIVES else short_label(name) for name in table]
    margin = (8 + int(5.1 * max(map(len, labels), default=0)), 24, 0, 1)
    x_axis = axis(range=[0, max(1, longest)], visible=False)
    return moving(figure(traces, margin, xaxis=x_axis, yaxis=named_rows(list(map(plotly_text, labels)))))


def _with_room(table: dict[str, Earnings], method: str) -> dict[str, Earnings]:
    """Where rows are too many, the method's own share one for each archive, which leaves the added ones in view."""
    if len(table) <= MAX_ROWS:
        return table
    rows: dict[str, Earnings] = {}
    for name, earned in table.items():
        row = rows.setdefault(archive_of(name) if name in default_heuristics(method) else name, Earnings([], [], []))
        for events, more in zip(vars(row).values(), vars(earned).values(), strict=True):
            events[:] = sorted(events + more)
    return rows


def short_label(heuristic: str) -> str:
    """Not yet escaped."""
    label = heuristic_named(heuristic).label
    return label if len(label) <= LONGEST_LABEL else label[: LONGEST_LABEL - 1] + "…"


def added_colours(timeline: Timeline) -> dict[str, str]:
    """The heuristics that were added to the adaptive method's own."""
    stages = timeline.run.stages if timeline.run.settings.method == "adaptive" else ()
    names = dict.fromkeys(name for settings in stages for name in added_heuristics(settings))
    return dict(zip(names, cycle(SERIES), strict=False))


def added_chances(timeline: Timeline) -> Figure:
    """A line for each added heuristic: its chance of being drawn, which rises while it pays and falls if not."""
    run, colours = timeline.run, added_colours(timeline)
    names = [added_heuristics(settings) for settings in run.stages]
    lines: dict[str, list[tuple[int, float]]] = {name: [] for name in colours}
    for step in run.steps:
        stage = sum(fork.at <= step.index for fork in run.forks)
        for name, chance in zip(names[stage], step.added_chances, strict=False):
            lines[name].append((step.index + 1, chance))
    traces = [
        scatter(plotly_text(short_label(name)), places, "lines", line={"color": colours[name], "width": 2})
        | {"hoverinfo": "name+y", "hoverlabel": {"namelength": -1}}
        for name, places in lines.items()
    ]
    y_axis = axis(rangemode="tozero", tickformat=".0%", nticks=4)
    return figure(traces, (38, 8, 8, 32), yaxis=y_axis, **evaluations_axis(timeline)) | {"curtain": True}
