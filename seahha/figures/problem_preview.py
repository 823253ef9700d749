"""A problem's landscape with no run on it."""

import plotly.graph_objects as go

from seahha.figures.contour_image import layout_image, painted
from seahha.figures.contours import curve_traces, true_sample
from seahha.figures.visible_plane import Plane, default_axes
from seahha.problems.problem import Problem


def landscape_preview(problem: Problem, axes: tuple[int, ...] | None = None) -> go.Figure:
    """Stronger blue is better; hatching is infeasible. Other variables are held at the optimum, or else mid-range."""
    through = problem.optimum_at[0] if problem.optimum_at else problem.bounds.mean(axis=1)
    sampled = true_sample(Plane.whole(problem, axes or default_axes(problem), through))
    plane = sampled.plane
    figure = go.Figure(curve_traces(sampled) if plane.is_curve else [go.Scatter(x=[], y=[])])
    if not plane.is_curve:
        figure.add_layout_image(layout_image(plane, painted(sampled, 720)))
    figure.update_xaxes(range=plane.across, title_text=plane.titles[0], showgrid=False, zeroline=False)
    figure.update_yaxes(range=plane.up, title_text=plane.titles[1], showgrid=plane.is_curve, zeroline=False)
    return figure.update_layout(margin={"l": 0, "r": 0, "t": 8, "b": 0}, showlegend=False)
