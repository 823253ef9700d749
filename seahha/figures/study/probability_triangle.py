"""The triangle of exploration, exploitation and surrogate probability, coloured by result."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from seahha.common import Array
from seahha.figures.palette import ACCENT, ARCHIVE_LOOKS, GREY, GRID, INK, MUTED, PAPER, translucent
from seahha.figures.plotly_parts import Figure, Trace, axis, figure, scatter, star
from seahha.figures.study.score_scale import ScoreScale
from seahha.figures.study.scores import Scores
from seahha.search.settings import ARCHIVES, PAPER_PROBABILITIES
from seahha.study.tuning import Shares

CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [0.5, math.sqrt(3) / 2]])  # in the order of ARCHIVES
_FAINTEST, _STRONGEST = 0.2, 1.0  # only the opacity varies, so stronger means better in both themes
_MISSED = translucent(GREY, 0.1)
_KEY_STEPS = 12


def place(shares: Shares) -> Array:
    weights = np.array(shares[:3]) if any(shares[:3]) else np.ones(3)
    return weights / weights.sum() @ CORNERS


def triangle(found: Scores, mixes: Mapping[str, Shares], chosen: str | None) -> Figure:
    """Each mix that has run colours the part of the triangle nearest to it, so the picture sharpens as more do."""
    labels, scale = list(found.each), found.scale
    sites = np.reshape([place(mixes[label]) for label in labels], (-1, 2))
    scores = np.array([found.centre(label) for label in labels])
    cells = [nearest_region(site, sites) for site in sites]
    shapes = [
        _patch(cell, translucent(ACCENT, strength) if strength else _MISSED, PAPER, 1.5)
        for cell, strength in zip(cells, _strengths(scale, scores), strict=True)
    ]
    shapes.append(_patch(CORNERS, "rgba(0,0,0,0)", GRID, 1.5))
    shapes += [
        _patch(cell, "rgba(0,0,0,0)", INK, 2.5) for label, cell in zip(labels, cells, strict=True) if label == chosen
    ]
    texts = [
        f"<b>{label}</b><br>{scale.title}: {scale.reading(score)}<br>{found.basis(label)}"
        for label, score in zip(labels, scores, strict=True)
    ]
    middles = np.reshape([cell.mean(axis=0) for cell in cells], (-1, 2))
    clickable = {"text": texts, "customdata": [[label] for label in labels], "hoverinfo": "text"}
    traces: list[Trace] = [
        scatter("Mixes", sites, marker={"size": 4, "color": "rgba(0,0,0,0)"}) | clickable,
        scatter("Misses", middles[np.isinf(scores)], marker={"symbol": "x", "size": 8, "color": MUTED}),
        scatter("Paper", place(PAPER_PROBABILITIES), marker=star(17)),
    ]
    key_shapes, key_words = _key(scale, scores[np.isfinite(scores)])
    marks = ["★ the paper's mix", *[f"✕ {scale.miss}"] * bool(np.isinf(scores).any())]
    return figure(
        traces,
        (0, 0, 0, 0),
        xaxis=axis(visible=False, range=[-0.05, 1.05], constrain="domain"),
        yaxis=axis(visible=False, range=[-0.09, 0.94], scaleanchor="x", constrain="domain", constraintoward="top"),
        shapes=shapes + key_shapes,
        annotations=[
            *_corner_names(),
            *key_words,
            *(_words(text, 1.03, 0.8 - 0.05 * row, "right") for row, text in enumerate(marks)),
        ],
        hoverdistance=90,
    )


def nearest_region(site: Array, sites: Array) -> Array:
    """The corners of the part of the triangle that is nearer to `site` than to any other: its Voronoi cell."""
    polygon = CORNERS
    distances = np.linalg.norm(sites - site, axis=1)
    for index in np.argsort(distances)[1:]:
        if distances[index] > 2 * np.linalg.norm(polygon - site, axis=1).max():
            break
        beyond = (polygon - (site + sites[index]) / 2) @ (sites[index] - site)
        kept = []
        for start, end in zip(range(-1, len(polygon) - 1), range(len(polygon)), strict=True):
            if (beyond[start] > 0) != (beyond[end] > 0):
                kept.append(
                    polygon[start] + (polygon[end] - polygon[start]) * beyond[start] / (beyond[start] - beyond[end])
                )
            if beyond[end] <= 0:
                kept.append(polygon[end])
        polygon = np.array(kept)
    return polygon


def _strengths(scale: ScoreScale, scores: Array) -> Array:
    known = np.isfinite(scores)
    strengths = np.zeros(len(scores))
    if known.any():
        scaled = np.log10(scores[known]) if scale.is_gap or scale.race else scores[known]
        worse = (scaled - scaled.min()) / np.ptp(scaled) if np.ptp(scaled) else 0.3
        strengths[known] = _STRONGEST - (_STRONGEST - _FAINTEST) * worse
    return strengths.round(3)


def _key(scale: ScoreScale, scores: Array) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    if not scores.size:
        return [], []
    best, worst = scale.reading(scores.min()), scale.reading(scores.max())
    title = _words(textwrap.fill(scale.title, 21, break_long_words=False).replace("\n", "<br>"), -0.03, 0.78, "left")
    title |= {"yanchor": "bottom", "align": "left"}
    if scores.min() == scores.max():
        return [], [title, _words(f"{best} for all", -0.03, 0.75, "left")]
    edges = np.linspace(0.76, 0.52, _KEY_STEPS + 1)
    steps = [
        _patch(
            np.array([[-0.025, top], [0.005, top], [0.005, low], [-0.025, low]]),
            translucent(ACCENT, strength),
            PAPER,
            0,
        )
        for top, low, strength in zip(edges, edges[1:], np.linspace(_STRONGEST, _FAINTEST, _KEY_STEPS), strict=False)
    ]
    return steps, [title, _words(f"{best}, best", 0.015, 0.745, "left"), _words(worst, 0.015, 0.535, "left")]


def _corner_names() -> list[dict[str, Any]]:
    spots = ((-0.03, -0.045, "left"), (1.03, -0.045, "right"), (0.5, 0.905, "center"))
    looks = [ARCHIVE_LOOKS[archive] for archive in ARCHIVES[:3]]
    return [
        _words(f"<span style='color:{look.colour}'>{look.glyph}</span> All {look.label.lower()}", *spot)
        | {"font": {"size": 14, "color": INK}}
        for look, spot in zip(looks, spots, strict=True)
    ]


def _words(text: str, x: float, y: float, anchor: str) -> dict[str, Any]:
    return {"text": text, "x": x, "y": y, "xanchor": anchor, "showarrow": False, "font": {"size": 12}}


def _patch(corners: Array, fill: str, edge: str, width: float) -> dict[str, Any]:
    path = "M" + "L".join(f"{x:.4f},{y:.4f}" for x, y in corners) + "Z"
    return {"type": "path", "path": path, "fillcolor": fill, "line": {"color": edge, "width": width}, "layer": "below"}
