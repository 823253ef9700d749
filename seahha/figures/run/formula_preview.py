"""Where a formula would send one member of a run's population."""

from dataclasses import replace

import numpy as np

from seahha.figures.contours import curve_traces, survey
from seahha.figures.palette import ARCHIVE_LOOKS, INK, MUTED
from seahha.figures.plotly_parts import Figure, on_plane, scatter, star, track
from seahha.figures.visible_plane import Plane, default_axes
from seahha.search.context import Context
from seahha.search.heuristic_names import archive_of
from seahha.search.heuristics import heuristic_named
from seahha.search.history import History
from seahha.search.run import Run

DRAWS = 200
CELLS = 64
CLOSEST = 1e-6  # of the box


def landing_places(run: Run, members: tuple[int, ...], parent: int, heuristic: str) -> np.ndarray:
    """The points that the search itself would make on this member's turn, over many draws."""
    history = History(run.problem)
    for step in run.steps:
        history.add(step)
    context = Context(history, run.settings, members, parent, np.random.default_rng(0))
    make = heuristic_named(heuristic).make
    return history.space.snap(np.array([make(context, heuristic).x for _ in range(DRAWS)]))


def formula_preview(run: Run, heuristic: str, axes: tuple[int, ...] = ()) -> Figure:
    """After the run's last selection, on the turn of its middle member."""
    problem = run.problem
    members = next(step.population for step in reversed(run.steps) if step.population)
    parent, best = members[len(members) // 2], members[0]
    children = landing_places(run, members, parent, heuristic)
    whole = Plane.whole(problem, axes or default_axes(problem), run.points[best])
    view = whole.around(np.vstack([children, run.points[[parent, best]]]), 0.25, CLOSEST)
    sampled = survey(view, problem, CELLS, problem.constraints)
    plane = replace(view, up=sampled.plane.up)
    places = plane.project(run.points, run.values)
    landed = plane.project(children, problem(children) if plane.is_curve else np.zeros(DRAWS))
    words = {"textfont": {"color": INK, "size": 12, "weight": 600}}
    dot = {
        "size": 5 if len(np.unique(children, axis=0)) > 20 else 10,
        "color": ARCHIVE_LOOKS[archive_of(heuristic)].colour,
    }
    sides = ["top center", "bottom center"][:: 1 if places[best, 1] >= places[parent, 1] else -1]
    traces = [
        *(curve_traces(sampled) if plane.is_curve else []),
        scatter("Population", places[list(members)], marker={"symbol": "circle-open", "size": 7, "color": MUTED}),
        scatter("Could land here", landed, marker=dot),
        scatter(
            "X_best", places[best], "markers+text", marker=star(14), text=["X_best"], textposition=sides[0], **words
        ),
        scatter(
            "X",
            places[parent],
            "markers+text",
            marker={"size": 8, "color": INK},
            text=["X"],
            textposition=sides[1],
            **words,
        ),
    ]
    ground = {} if plane.is_curve else {"ground": track([(0, [sampled.contours])])}
    return on_plane(plane, traces, labelled=False, **ground)
