"""The engineering designs, drawn to scale as SVG."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

WIDTH, HEIGHT = 520, 240
SECTION, WALL = 84, -215  # the beam's sections are equally long, as only their sides are variables
Design = Sequence[float]


class Drawing(NamedTuple):
    largest_scale: Callable[[Design], float]  # at which the design still fits
    solid: Callable[[Design, float], str]
    outline: Callable[[Design, float], str]


def drawing(problem_id: str, x: Design, best_known: Design) -> str:
    """Over a dashed outline of the best known design."""
    kind, scale = DRAWINGS[problem_id], common_scale(problem_id, [x, best_known])
    return _svg(kind.solid(x, scale) + kind.outline(best_known, scale), "The best design so far")


def common_scale(problem_id: str, designs: Sequence[Design]) -> float:
    return min(map(DRAWINGS[problem_id].largest_scale, designs))


def drawing_at(problem_id: str, x: Design, scale: float) -> str:
    return _svg(DRAWINGS[problem_id].solid(x, scale), "The design, to scale")


def _svg(shapes: str, label: str) -> str:
    return (
        f'<svg class="hha-drawing" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{label}">'
        f'<g transform="translate({WIDTH / 2} {HEIGHT / 2})">{shapes}</g></svg>'
    )


def _rectangle(left: float, width: float, height: float, style: str, corner: float = 0) -> str:
    """Centred on the horizontal axis."""
    size = f'width="{width:.1f}" height="{height:.1f}" rx="{corner:.1f}"'
    return f'<rect class="{style}" x="{left:.1f}" y="{-height / 2:.1f}" {size}/>'


def _beam(x: Design, scale: float) -> str:
    """Five hollow square sections from the wall to the load."""
    parts = [_rectangle(WALL - 22, 22, 220, "ground")]
    for place, side in enumerate(x):
        parts.append(_rectangle(WALL + place * SECTION, SECTION, side * scale, "steel"))
        parts.append(_rectangle(WALL + place * SECTION + 4, SECTION - 8, max(0, side * scale - 12), "hollow"))
    tip, top = WALL + len(x) * SECTION - 6, max(-x[-1] * scale / 2 - 3, -88)
    arrow = f'<path class="force" d="M{tip} {top - 28:.1f}v28m-6-9 6 9 6-9"/>'
    return "".join(parts) + arrow + f'<text x="{tip + 10}" y="{top - 14:.1f}">load</text>'


def _beam_outline(x: Design, scale: float) -> str:
    return "".join(_rectangle(WALL + place * SECTION, SECTION, side * scale, "known") for place, side in enumerate(x))


def _spring_extent(x: Design) -> tuple[float, float]:
    wire, coil, turns = x
    return 2 * wire * (turns + 2) + wire, coil + wire


def _spring_scale(x: Design) -> float:
    length, height = _spring_extent(x)
    return min(470 / length, 200 / height)


def _spring(x: Design, scale: float) -> str:
    """Wire, coil diameter and active coils, with two more coils for the ends, at a pitch of two wires."""
    wire, coil, half_turns = x[0] * scale, x[1] * scale, 2 * (x[2] + 2)
    left = -wire * half_turns / 2
    back: list[str] = []
    front: list[str] = []
    for half in range(math.ceil(half_turns)):
        share = min(1.0, half_turns - half)
        start = coil / 2 * (-1) ** half
        path = f"M{left + half * wire:.1f} {start:.1f}l{share * wire:.1f} {start * (math.cos(math.pi * share) - 1):.1f}"
        (front if half % 2 else back).append(path)
    return "".join(
        f'<path class="{style}" stroke-width="{wire * share:.1f}" d="{"".join(paths)}"/>'
        for style, share, paths in (("wire far", 1, back), ("wire", 1, front), ("wire shine", 0.25, front))
    )


def _spring_outline(x: Design, scale: float) -> str:
    length, height = _spring_extent(x)
    return _rectangle(-length * scale / 2, length * scale, height * scale, "known")


def _vessel_scale(x: Design) -> float:
    shell, head, radius, length = x
    return min(480 / (length + 2 * (radius + head)), 110 / (radius + max(shell, head)))


def _capsule(radius: float, length: float, scale: float, style: str) -> str:
    width = (length + 2 * radius) * scale
    return _rectangle(-width / 2, width, 2 * radius * scale, style, radius * scale)


def _vessel(x: Design, scale: float) -> str:
    """A cylinder with hemispherical heads, cut open."""
    shell, head, radius, length = x
    return (
        _capsule(radius + head, length, scale, "steel")
        + _rectangle(-length / 2 * scale, length * scale, 2 * (radius + max(shell, head)) * scale + 3, "erase")
        + _rectangle(-length / 2 * scale, length * scale, 2 * (radius + shell) * scale, "steel")
        + _capsule(radius, length, scale, "erase")
        + _capsule(radius, length, scale, "fluid")
    )


DRAWINGS = {
    "cantilever-beam": Drawing(lambda x: 170 / max(x), _beam, _beam_outline),
    "spring": Drawing(_spring_scale, _spring, _spring_outline),
    "pressure-vessel": Drawing(_vessel_scale, _vessel, lambda x, scale: _capsule(x[2] + x[0], x[3], scale, "known")),
}
