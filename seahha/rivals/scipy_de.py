"""SciPy's differential evolution, with its default strategy and no polishing."""

from typing import Any

from seahha.common import Array
from seahha.rivals.arena import SPAN, Arena, centred

MEMBERS = 30
MIN_MEMBERS = 5  # SciPy's own limit


def search(arena: Arena) -> None:
    from scipy.optimize import differential_evolution

    size = max(MIN_MEMBERS, arena.settings.population or MEMBERS)
    first = arena.spent
    steps: dict[bytes, int] = {}  # SciPy reports its population as points

    def cost(z: Array) -> float:
        value = arena.evaluate(centred(arena, z))
        steps[z.tobytes()] = arena.spent - 1
        if arena.spent == first + size:
            arena.end_generation(range(first, arena.spent))
        return value

    def after_generation(intermediate_result: Any) -> None:
        keys = (member.tobytes() for member in intermediate_result.population)
        arena.end_generation(steps[key] for key in keys if key in steps)

    differential_evolution(
        cost,
        [(-SPAN, SPAN)] * arena.dim,
        init=SPAN * (2 * arena.latin_shares(size) - 1),
        maxiter=arena.budget,
        tol=0,
        polish=False,
        callback=after_generation,
        rng=arena.rng,
    )
