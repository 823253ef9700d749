"""The data that models learn from, side by side as in the paper's Fig. 4."""

from collections.abc import Iterator

import numpy as np

from seahha.figures.contour_image import layout_image, painted
from seahha.figures.palette import ARCHIVE_LOOKS, INK, MUTED
from seahha.figures.plotly_parts import FOREVER, Figure, crowd, figure, plane_axes, scatter, star, timed
from seahha.figures.run.map_background import MapBackground
from seahha.figures.run.timeline import Spells, Timeline, spells
from seahha.figures.surrogate.model_errors import contests, models_used
from seahha.search.settings import RULES
from seahha.search.surrogate_step import RULE_LABELS, select_rows
from seahha.surrogates.contest import MODELS

GAP = 0.015


def selected(timeline: Timeline, rule: str) -> Spells:
    run = timeline.run
    if rule == "all":
        return Spells(timeline.arrivals - 1, timeline.arrivals, np.full_like(timeline.arrivals, FOREVER))
    k_from = {fork.at: fork.k for fork in run.forks if fork.k}

    def memberships() -> Iterator[tuple[int, list[int]]]:
        k, leader, order = k_from.get(0, run.settings.k), -1, np.empty(0, dtype=np.intp)
        for cursor, best in enumerate(timeline.x_best.tolist(), start=1):
            k = k_from.get(cursor, k)
            if rule == "recent":
                yield cursor, select_rows(rule, run.points[:cursor], best, k).tolist()
                continue
            if best != leader:  # distances change only with X_best, so every point is sorted just then
                leader, order = best, select_rows(rule, run.points, best, len(run.steps))
            yield cursor, order[order < cursor][:k].tolist()

    return spells(memberships())


def by_rule(timeline: Timeline) -> dict[str, Spells]:
    """What each of the paper's data rules would select now."""
    return {RULE_LABELS[rule]: selected(timeline, rule) for rule in RULES}


def by_model(timeline: Timeline) -> dict[str, Spells]:
    """For a method with no data rules: the rows of each model's latest fit."""
    steps = contests(timeline).items()
    return {
        MODELS[name].title: spells((cursor, contest.rows) for cursor, contest in steps if contest.winner == name)
        for name in models_used(timeline)
    }


def data_subsets(timeline: Timeline, background: MapBackground, panels: dict[str, Spells]) -> Figure:
    run, plane = timeline.run, background.plane
    places = plane.project(run.points, run.values)
    leader = spells((cursor, [best]) for cursor, best in enumerate(timeline.x_best.tolist(), start=1))
    dot = {"size": 2.5, "color": MUTED}
    ring = {"size": 7, "symbol": "circle-open", "color": ARCHIVE_LOOKS["surrogate"].colour, "line": {"width": 1.3}}
    axes = plane_axes(plane, labelled=False)

    traces, layout, images, titles = [], {}, [], []
    for column, (label, chosen) in enumerate(panels.items()):
        suffix = str(column + 1) if column else ""
        on_panel = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        traces += [
            timed(crowd("Evaluated", places, marker=dot, **on_panel), timeline.arrivals),
            timed(crowd(label, places[chosen.rows], marker=ring, **on_panel), chosen.start, chosen.end),
            timed(scatter("Best", places[leader.rows], marker=star(12), **on_panel), leader.start, leader.end),
        ]
        left = column * (1 + GAP) / len(panels)
        right = min(1.0, left + (1 + GAP) / len(panels) - GAP)
        layout[f"xaxis{suffix}"] = axes["xaxis"] | {"domain": [left, right], "anchor": f"y{suffix}"}
        layout[f"yaxis{suffix}"] = axes["yaxis"] | {"anchor": f"x{suffix}"}
        if not plane.is_curve:
            images.append(layout_image(plane, painted(background.sampled, 220), suffix) | {"opacity": 0.4})
        title = {"text": label, "x": (left + right) / 2, "y": 0, "xanchor": "center", "yanchor": "top"}
        titles.append(title | {"xref": "paper", "yref": "paper", "showarrow": False, "font": {"color": INK}})
    return figure(traces, (1, 1, 2, 18), images=images, annotations=titles, **layout) | {"still": True}
