"""The map: a run's points on its landscape, whole or following the population."""

from dataclasses import replace
from typing import Any

import numpy as np

from seahha.figures.contour_image import SampledPlane, curve_traces, layout_image, painted
from seahha.figures.palette import ARCHIVE_LOOKS, GREY, INK, MUTED, translucent
from seahha.figures.plotly_parts import Figure, Trace, crowd, figure, mark, plane_axes, scatter, star, timed
from seahha.figures.run.map_background import MapBackground
from seahha.figures.run.step_arrows import geometry_traces
from seahha.figures.run.timeline import Timeline
from seahha.figures.text import amount, plotly_text
from seahha.figures.visible_plane import Plane
from seahha.search.heuristics import HEURISTICS, archive_of
from seahha.search.record import Step
from seahha.search.run import Run

FAILED_COLOUR = "#E0344B"
MARGIN = (48, 6, 4, 36)
MAX_FOLLOW_FRAMES = 18
ZOOM_WHEN = 0.45  # the view closes in once the population fits in this share of a side


def landscape(timeline: Timeline, background: MapBackground) -> Figure:
    run, plane = timeline.run, background.plane
    places = plane.project(run.points, run.values)
    failed = ~np.isfinite(run.values)
    crowded = max(timeline.generation_ends - timeline.generation_starts) > 50
    size = 7.5 if crowded else 10

    past = crowd(
        "Earlier points",
        places,
        marker={"size": 4, "color": MUTED, "opacity": 0.6},
        text=[describe(run, step) for step in run.steps],
        customdata=timeline.arrivals,
        hoverinfo="text",
    )
    ring = {"symbol": "circle-open", "size": size + 7, "color": INK, "line": {"width": 0.8 if crowded else 1.1}}
    slash = {"symbol": "line-ne", "size": size, "line": {"color": INK, "width": 1.1}}
    cross = {"symbol": "x-thin", "size": 7, "line": {"color": FAILED_COLOUR, "width": 1.8}}
    population, dropped, best = timeline.population, timeline.dropped, timeline.best

    traces = curve_traces(background.sampled) if plane.is_curve else []
    traces += [
        timed(past, timeline.arrivals),
        timed(crowd("Population", places[population.rows], marker=ring), population.start, population.end),
    ]
    for archive, look in ARCHIVE_LOOKS.items():
        rows = np.flatnonzero(timeline.archives == archive)
        offspring = scatter(look.label, places[rows], marker=mark(look, size))
        traces.append(timed(offspring, rows + 1, timeline.fresh_until[rows]))
    traces += [
        timed(scatter("Dropped", places[dropped.rows], marker=slash), dropped.start, dropped.end, only="evaluation"),
        timed(scatter("Failed", places[failed], marker=cross), timeline.arrivals[failed]),
        optimum_trace(plane),
        *geometry_traces(timeline, plane),
        timed(scatter("Best so far", places[best.rows], marker=star(16)), best.start, best.end),
    ]
    return figure(traces, MARGIN, **_backdrop(background.sampled, plane, 760))


def optimum_trace(plane: Plane) -> Trace:
    problem = plane.problem
    points = np.array(problem.optimum_at, dtype=float).reshape(-1, problem.dim)
    places = plane.project(points, np.full(len(points), problem.optimum, dtype=float))
    marker = {"symbol": "cross-thin", "size": 17, "line": {"color": INK, "width": 1.2}}
    return scatter("Known optimum", places, marker=marker, hoverinfo="name")


def describe(run: Run, step: Step) -> str:
    """A point's hover text."""
    archive = ARCHIVE_LOOKS.get(archive_of(step.heuristic), ARCHIVE_LOOKS["rival"]).label
    made_by = f"{archive}: {HEURISTICS[step.heuristic].label}" if step.heuristic in HEURISTICS else archive
    value = "failed" if step.failed else plotly_text(f"{run.problem.measure} = {amount(run.problem, step.f)}")
    return f"<b>#{step.index + 1}</b> {made_by}<br>{value}{'' if step.feasible or step.failed else ', infeasible'}"


def follow_planes(timeline: Timeline, plane: Plane) -> dict[int, Plane]:
    """The cursors at which the view moves to keep the population large and in sight, and where it moves to."""
    run = timeline.run
    frames = {0: plane}
    since, population = -timeline.span, timeline.population
    for first, cursor in zip(timeline.generation_starts, timeline.generation_ends, strict=True):
        rows = population.rows[(population.start <= cursor) & (cursor < population.end)]
        best = run.best_so_far[cursor - 1]
        points = run.points[np.append(rows if len(rows) else np.arange(first, cursor), best)]
        view, tight = frames[max(frames)], plane.around(points, 0.0)
        sides = list(zip((view.across, view.up), (tight.across, tight.up), strict=True))
        escaped = any(new[0] < old[0] or new[1] > old[1] for old, new in sides)
        shrunk = any(new[1] - new[0] < ZOOM_WHEN * (old[1] - old[0]) for old, new in sides)
        if (escaped or shrunk) and cursor - since >= timeline.span / MAX_FOLLOW_FRAMES:
            frames[int(cursor)], since = replace(plane.around(points, 0.3), through=run.steps[best].x), cursor
    return frames


def following(timeline: Timeline, background: MapBackground) -> Figure:
    """The map's own traces, under layouts that change with the cursor."""
    planes = follow_planes(timeline, background.plane)
    layouts = [
        _backdrop(background.sample(plane, detail=0.55), plane, 520) | {"uirevision": cursor + 1}
        for cursor, plane in planes.items()
    ]
    return figure([], MARGIN) | {"like": "map", "layouts": {"at": list(planes), "values": layouts}}


def _backdrop(sampled: SampledPlane, plane: Plane, pixels: int) -> dict[str, Any]:
    layout = plane_axes(plane, fixedrange=False, linecolor=translucent(GREY, 0.4))
    return layout if plane.is_curve else layout | {"images": [layout_image(plane, painted(sampled, pixels))]}
