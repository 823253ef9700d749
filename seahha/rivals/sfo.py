"""The Sailfish Optimizer (Shadravan, Naji and Bardsiri, 2019)."""

import numpy as np

from seahha.common import Array
from seahha.rivals.arena import Arena

ATTACK = 4.0  # A
DECAY = 0.001  # ε
SAILFISH_SHARE = 0.3


def search(arena: Arena) -> None:
    rng, size = arena.rng, arena.settings.population_size
    everyone = arena.evaluate_all(arena.uniform(size))
    count = max(1, round(SAILFISH_SHARE * size))
    sailfish, sardines = everyone[:count], everyone[count:]
    elite, injured = sailfish.ranked()[:1], sardines.ranked()[:1]
    arena.end_generation(everyone.steps)

    iteration = 0
    while len(sardines):  # once all are caught, a new hunt begins
        iteration += 1
        density = 1 - count / (count + len(sardines))
        lunge = rng.uniform(-1, 1, (count, 1)) * density  # λ
        moved = elite.x - lunge * (rng.random((count, 1)) * (elite.x + injured.x) / 2 - sailfish.x)
        sailfish = arena.evaluate_all(moved, sailfish.steps).ranked()

        power = ATTACK * (1 - 2 * iteration * DECAY)  # AP
        fled = rng.random((len(sardines), 1)) * (elite.x - sardines.x + power)
        moves = _which_move(rng, sardines.x, power)
        rows = np.flatnonzero(moves.any(axis=1))
        sardines[rows] = arena.evaluate_all(np.where(moves, fled, sardines.x)[rows], sardines.steps[rows])
        sardines = sardines.ranked()
        injured = (injured + sardines).ranked()[:1]

        pairs = min(count, len(sardines))
        caught = np.flatnonzero(sardines.cost[:pairs] < sailfish.cost[:pairs])
        sailfish[caught] = sardines[caught]
        sardines = sardines[np.delete(np.arange(len(sardines)), caught)]
        elite = (elite + sailfish).ranked()[:1]
        arena.end_generation((sailfish + sardines).steps)


def _which_move(rng: np.random.Generator, sardines: Array, power: float) -> Array:
    """Every coordinate while the attack is strong; then a share of the coordinates of a share of the sardines."""
    if power >= 0.5:
        return np.ones(sardines.shape)
    return 1.0 * (rng.random((len(sardines), 1)) < power) * (rng.random(sardines.shape) < power)
