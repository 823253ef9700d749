"""The Pelican Optimization Algorithm (Trojovský and Dehghani, 2022)."""

import math

from seahha.common import Array
from seahha.rivals.arena import Arena, Members

RADIUS = 0.2


def search(arena: Arena) -> None:
    rng, size = arena.rng, arena.settings.population_size
    pelicans = arena.evaluate_all(arena.uniform(size))
    arena.end_generation(pelicans.steps)

    last = math.ceil((arena.budget - size) / (2 * size))  # T
    for iteration in range(1, last + 1):
        chosen = rng.integers(size)
        prey, prey_cost = pelicans.x[chosen].copy(), pelicans.cost[chosen]
        for i in range(size):
            x = pelicans.x[i]
            direction = prey - rng.integers(1, 3) * x if prey_cost < pelicans.cost[i] else x - prey
            _try(arena, pelicans, i, x + rng.random() * direction)

            x = pelicans.x[i]
            _try(arena, pelicans, i, x + RADIUS * (1 - iteration / last) * rng.uniform(-1, 1, arena.dim) * x)
        arena.end_generation(pelicans.steps)


def _try(arena: Arena, pelicans: Members, i: int, x: Array) -> None:
    trial = arena.evaluate_all(x[None], pelicans.steps[i : i + 1])
    if trial.cost[0] <= pelicans.cost[i]:
        pelicans[i : i + 1] = trial
