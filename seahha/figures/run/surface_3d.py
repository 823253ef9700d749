"""The landscape in three dimensions, with the run's points at their true heights."""

from typing import Any

import numpy as np

from seahha.common import Array
from seahha.figures.contour_image import BANDS, heights
from seahha.figures.palette import ARCHIVE_LOOKS, GRID, INK, MUTED
from seahha.figures.plotly_parts import Figure, Trace, figure, timed
from seahha.figures.run.map_background import MapBackground
from seahha.figures.run.timeline import Timeline
from seahha.figures.text import plotly_text

STEEP = 25  # past this ratio of the whole rise to the median one, a linear axis shows only the cliffs
HIGHEST = 1e150  # arithmetic on larger heights overflows
_SYMBOLS_IN_3D = ("circle", "square", "diamond", "cross")
_COLOURS = [[0, "#2F55A8"], [0.35, "#6C93DC"], [0.9, "#D5E1F7"], [0.95, "#D5E1F7"], [1, "#8A8F99"]]


def surface(timeline: Timeline, background: MapBackground) -> Figure:
    run, plane = timeline.run, background.plane
    sampled = background.sample(plane, detail=0.3)
    sign = run.problem.sign
    costs = sign * np.append(sampled.values, run.values)
    drawable = np.abs(costs) < HIGHEST
    costs = costs[drawable] if drawable.any() else np.zeros(1)
    lowest, median_rise = costs.min(), np.median(costs) - costs.min()
    logarithmic = median_rise > 1 / HIGHEST and costs.max() - lowest > STEEP * median_rise

    def height(values: Array) -> Array:
        known = np.where(np.abs(values) < HIGHEST, values, np.nan)
        return sign * np.log10(1 + (sign * known - lowest) / (0.01 * median_rise)) if logarithmic else known

    def points(name: str, rows: Any, **marker: Any) -> Trace:
        x, y = run.points[rows][:, list(plane.axes)].T
        trace = {"type": "scatter3d", "mode": "markers", "name": name, "hoverinfo": "skip", "marker": marker}
        return trace | {"x": x, "y": y, "z": height(run.values[rows])}

    cells = len(sampled.values)
    grid = plane.grid(cells)
    sheet = {
        "type": "surface",
        "x": grid[:cells, plane.axes[0]],
        "y": grid[::cells, plane.axes[1]],
        "z": height(sampled.values),
        "surfacecolor": np.where(sampled.blocked, 1.0, np.round(0.9 * heights(sampled, sampled.levels) / BANDS, 3)),
        "colorscale": _COLOURS,
        "cmin": 0,
        "cmax": 1,
        "opacity": 0.8,
        "showscale": False,
        "hoverinfo": "skip",
    }
    traces = [sheet, timed(points("Earlier points", slice(None), size=2, color=MUTED), timeline.arrivals)]
    for archive, look in ARCHIVE_LOOKS.items():
        rows = np.flatnonzero(timeline.archives == archive)
        symbol = look.symbol if look.symbol in _SYMBOLS_IN_3D else "circle"
        offspring = points(look.label, rows, size=5, color=look.colour, symbol=symbol)
        traces.append(timed(offspring, rows + 1, timeline.fresh_until[rows]))
    best = timeline.best
    traces.append(timed(points("Best so far", best.rows, size=7, color=INK), best.start, best.end))

    def wall(title: str, span: Any, **options: Any) -> dict[str, Any]:
        style = {"gridcolor": GRID, "showbackground": False, "showspikes": False, "zeroline": False, "nticks": 5}
        return style | {"title": {"text": title}, "range": span} | options

    measure = plotly_text(run.problem.measure) + (" (log scale)" if logarithmic else "")
    scene = {
        "xaxis": wall(plane.titles[0], list(plane.across)),
        "yaxis": wall(plane.titles[1], list(plane.up)),
        "zaxis": wall(measure, np.sort(height(sign * np.array([lowest, costs.max()]))), showticklabels=not logarithmic),
        "aspectmode": "manual",
        "aspectratio": {"x": 1, "y": 1, "z": 0.7},
        "camera": {"eye": {"x": 1.15, "y": -1.15, "z": 0.7}, "center": {"x": 0, "y": 0, "z": -0.2}},
    }
    return figure(traces, (0, 0, 0, 0), scene=scene)
