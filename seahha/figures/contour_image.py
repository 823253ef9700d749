"""The landscape: a function sampled on a plane, and painted once as an image."""

import base64
import io
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from seahha.common import Array
from seahha.figures.palette import GREY, LANDSCAPE_RGB, translucent
from seahha.figures.visible_plane import Plane, padded
from seahha.problems.problem import Vectorised

BANDS = 14
OPACITIES = 32  # steps of opacity in the image's palette, for each of its two colours
CHUNK = 4096  # points a call: some benchmark functions need hundreds of numbers for each


@dataclass(frozen=True, eq=False)
class SampledPlane:
    plane: Plane
    values: Array  # [up, across], or one row for a curve
    blocked: NDArray[np.bool_]  # infeasible or undefined

    @property
    def levels(self) -> Array:
        """The edges of the colour bands, best first, with the sign that is minimised.

        They follow ranks, closer together near the best, so a bowl and a cliff of 1e20 are equally readable.
        """
        allowed = ~self.blocked if (~self.blocked).mean() > 0.01 else np.isfinite(self.values)
        finite = self.values[allowed] * self.plane.problem.sign
        return np.quantile(finite if finite.size else [0.0], np.linspace(0, 1, BANDS + 1) ** 1.7, method="nearest")


def survey(plane: Plane, function: Vectorised, cells: int, constraints: Vectorised | None = None) -> SampledPlane:
    points = plane.grid(600 if plane.is_curve else cells)
    chunks = np.array_split(points, -(-len(points) // CHUNK))
    values = np.concatenate([function(chunk) for chunk in chunks])
    blocked = ~np.isfinite(values)
    if constraints is not None:
        blocked |= np.concatenate([~(constraints(chunk) <= 0).all(axis=1) for chunk in chunks])
    if plane.is_curve:
        finite = values[np.isfinite(values)]
        plane = replace(plane, up=padded(finite.min(), finite.max(), 0.08) if finite.size else (0.0, 1.0))
    shape = (1, -1) if plane.is_curve else (cells, cells)
    return SampledPlane(plane, values.reshape(shape), blocked.reshape(shape))


@lru_cache(maxsize=48)
def true_sample(plane: Plane, detail: float = 1.0) -> SampledPlane:
    """The problem's own formula, more coarsely the more variables it has. Shared by every visitor."""
    problem = plane.problem
    cells = int(detail * (280 if problem.dim <= 5 else 180 if problem.dim <= 10 else 110))
    return survey(plane, problem, cells, problem.constraints)


def heights(sampled: SampledPlane, levels: Array) -> Array:
    """Each value's place on the colour scale: 0 for the best, BANDS for the worst or undefined."""
    costs = sampled.values * sampled.plane.problem.sign
    edges, places = np.unique(levels, return_index=True)
    return np.where(np.isfinite(costs), np.interp(np.nan_to_num(costs), edges, places), BANDS)


def paint(sampled: SampledPlane, levels: Array, pixels: int, colour: tuple[int, int, int] = LANDSCAPE_RGB) -> str:
    """A PNG data URI: shaded bands with smooth contour lines, hatched where blocked."""
    height = np.clip(_enlarged(heights(sampled, levels), pixels), 0, BANDS - 1e-3)
    opacity = 0.80 * (1 - np.floor(height) / (BANDS - 1)) ** 1.35
    slope = np.hypot(*np.gradient(height))
    pixels_to_contour = np.abs(height - np.clip(np.rint(height), 1, BANDS - 1)) / np.maximum(slope, 1e-9)
    opacity += 0.2 * np.clip(1.1 - pixels_to_contour, 0, 1) * (slope < 0.5)

    blocked = _enlarged(sampled.blocked, pixels) > 0.5
    stripes = np.add.outer(np.arange(pixels), -np.arange(pixels)) % max(6, pixels // 70) == 0
    opacity = np.where(blocked, np.where(stripes, 0.55, 0.12 + 0.12 * opacity), opacity)
    indices = np.rint(np.clip(opacity, 0, 1) * (OPACITIES - 1)) + OPACITIES * blocked

    image = Image.fromarray(indices.astype(np.uint8)[::-1])  # an image's first row is its top
    image.putpalette([*colour] * OPACITIES + [130, 134, 142] * OPACITIES)
    buffer = io.BytesIO()
    image.save(buffer, "PNG", transparency=bytes(np.linspace(0, 255, OPACITIES).astype(np.uint8)) * 2)
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode("ascii")


@lru_cache(maxsize=48)
def painted(sampled: SampledPlane, pixels: int) -> str:
    return paint(sampled, sampled.levels, pixels)


def layout_image(plane: Plane, source: str, suffix: str = "") -> dict[str, Any]:
    """Places a painted image under the traces of the axes x{suffix} and y{suffix}."""
    (left, right), (bottom, top) = plane.across, plane.up
    place = {"x": left, "y": top, "sizex": right - left, "sizey": top - bottom}
    return {"source": source, "xref": f"x{suffix}", "yref": f"y{suffix}", "sizing": "stretch", "layer": "below"} | place


def curve_traces(sampled: SampledPlane) -> list[dict[str, Any]]:
    """A function of one variable, dotted where it is infeasible."""
    x, y, blocked = sampled.plane.grid(sampled.values.size)[:, 0], sampled.values[0], sampled.blocked[0]
    line = {"type": "scatter", "mode": "lines", "x": x, "hoverinfo": "skip", "showlegend": False}
    return [
        line | {"y": np.where(blocked, np.nan, y), "line": {"color": f"rgb{LANDSCAPE_RGB}", "width": 2.5}},
        line | {"y": np.where(blocked, y, np.nan), "line": {"color": translucent(GREY, 0.8), "dash": "dot"}},
    ]


def _enlarged(field: NDArray[Any], pixels: int) -> Array:
    image = Image.fromarray(field.astype(np.float32)).resize((pixels, pixels), Image.Resampling.BILINEAR)
    return np.asarray(image, dtype=float)
