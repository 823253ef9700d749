"""The engineering designs, drawn to scale as SVG over a dashed outline of the best known one."""

import math
from collections.abc import Callable, Sequence

WIDTH, HEIGHT = 520, 240
Design = Sequence[float]


def drawing(problem_id: str, x: Design, best_known: Design) -> str:
    return (
        f'<svg class="hha-drawing" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="The best design so far">'
        f'<g transform="translate({WIDTH / 2} {HEIGHT / 2})">{DRAWINGS[problem_id](x, best_known)}</g></svg>'
    )


def _rectangle(left: float, width: float, height: float, style: str, corner: float = 0) -> str:
    """Centred on the horizontal axis."""
    size = f'width="{width:.1f}" height="{height:.1f}" rx="{corner:.1f}"'
    return f'<rect class="{style}" x="{left:.1f}" y="{-height / 2:.1f}" {size}/>'


def _beam(x: Design, best_known: Design) -> str:
    """Five hollow square sections from the wall to the load. Only their sides are variables, so lengths are equal."""
    scale, length, wall = 170 / max(*x, *best_known), 84, -215
    parts = [_rectangle(wall - 22, 22, 220, "ground")]
    for place, side in enumerate(x):
        parts.append(_rectangle(wall + place * length, length, side * scale, "steel"))
        parts.append(_rectangle(wall + place * length + 4, length - 8, max(0, side * scale - 12), "hollow"))
    parts += [_rectangle(wall + j * length, length, side * scale, "known") for j, side in enumerate(best_known)]
    tip, top = wall + len(x) * length - 6, max(-x[-1] * scale / 2 - 3, -88)
    arrow = f'<path class="force" d="M{tip} {top - 28:.1f}v28m-6-9 6 9 6-9"/>'
    return "".join(parts) + arrow + f'<text x="{tip + 10}" y="{top - 14:.1f}">load</text>'


def _spring(x: Design, best_known: Design) -> str:
    """Wire, coil diameter and active coils, with two more coils for the ends, at a pitch of two wires."""

    def extent(design: Design) -> tuple[float, float]:
        wire, coil, turns = design
        return 2 * wire * (turns + 2) + wire, coil + wire

    (length, height), (known_length, known_height) = extent(x), extent(best_known)
    scale = min(470 / max(length, known_length), 200 / max(height, known_height))
    wire, coil, half_turns = x[0] * scale, x[1] * scale, 2 * (x[2] + 2)
    left = -wire * half_turns / 2
    back: list[str] = []
    front: list[str] = []
    for half in range(math.ceil(half_turns)):
        share = min(1.0, half_turns - half)
        start = coil / 2 * (-1) ** half
        path = f"M{left + half * wire:.1f} {start:.1f}l{share * wire:.1f} {start * (math.cos(math.pi * share) - 1):.1f}"
        (front if half % 2 else back).append(path)
    coils = "".join(
        f'<path class="{style}" stroke-width="{wire * share:.1f}" d="{"".join(paths)}"/>'
        for style, share, paths in (("wire far", 1, back), ("wire", 1, front), ("wire shine", 0.25, front))
    )
    return coils + _rectangle(-known_length * scale / 2, known_length * scale, known_height * scale, "known")


def _vessel(x: Design, best_known: Design) -> str:
    """A cylinder with hemispherical heads, cut open."""

    def extent(design: Design) -> tuple[float, float]:
        shell, head, radius, length = design
        return length + 2 * (radius + head), 2 * (radius + max(shell, head))

    scale = min(min(480 / width, 220 / height) for width, height in (extent(x), extent(best_known)))

    def capsule(radius: float, length: float, style: str) -> str:
        return _rectangle(
            -(length / 2 + radius) * scale, (length + 2 * radius) * scale, 2 * radius * scale, style, radius * scale
        )

    shell, head, radius, length = x
    return (
        capsule(radius + head, length, "steel")
        + _rectangle(-length / 2 * scale, length * scale, 2 * (radius + max(shell, head)) * scale + 3, "erase")
        + _rectangle(-length / 2 * scale, length * scale, 2 * (radius + shell) * scale, "steel")
        + capsule(radius, length, "erase")
        + capsule(radius, length, "fluid")
        + capsule(best_known[2] + best_known[0], best_known[3], "known")
    )


DRAWINGS: dict[str, Callable[[Design, Design], str]] = {
    "cantilever-beam": _beam,
    "spring": _spring,
    "pressure-vessel": _vessel,
}
