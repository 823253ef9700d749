"""Contours painted as an image."""

import base64
import io
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from seahha.common import Array
from seahha.figures.contours import BANDS, SampledPlane, heights
from seahha.figures.palette import LANDSCAPE_RGB
from seahha.figures.visible_plane import Plane

OPACITIES = 32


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


def painted(sampled: SampledPlane, pixels: int) -> str:
    return paint(sampled, sampled.levels, pixels)


def layout_image(plane: Plane, source: str, suffix: str = "") -> dict[str, Any]:
    """Places a painted image under the traces of the axes x{suffix} and y{suffix}."""
    (left, right), (bottom, top) = plane.across, plane.up
    place = {"x": left, "y": top, "sizex": right - left, "sizey": top - bottom}
    return {"source": source, "xref": f"x{suffix}", "yref": f"y{suffix}", "sizing": "stretch", "layer": "below"} | place


def _enlarged(field: NDArray[Any], pixels: int) -> Array:
    image = Image.fromarray(field.astype(np.float32)).resize((pixels, pixels), Image.Resampling.BILINEAR)
    return np.asarray(image, dtype=float)
