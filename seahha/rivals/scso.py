"""Sand Cat Swarm Optimization (Seyyedabbasi and Kiani, 2022)."""

import math

import numpy as np

from seahha.rivals.arena import Arena

PHASE_RANGE = 2.0  # c, from the SEA-HHA paper's Table 3; the method's own code has 1
ANGLES = np.arange(1, 361)  # drawn in proportion to their size, and used as radians


def search(arena: Arena) -> None:
    rng, size, dim = arena.rng, arena.settings.population_size, arena.dim
    cats = arena.evaluate_all(arena.uniform(size))
    best = cats.ranked()[:1]
    arena.end_generation(cats.steps)

    last = math.ceil(arena.budget / size)  # T
    for iteration in range(last):
        sensitivity = 2 * (1 - iteration / last)  # r_G
        x = cats.x
        for i in range(size):  # in place, so a cat may follow one that has already moved
            r = rng.random() * sensitivity
            if abs(PHASE_RANGE * sensitivity * rng.uniform(-1, 1)) <= 1:
                angles = rng.choice(ANGLES, size=dim, p=ANGLES / ANGLES.sum())
                x[i] = best.x[0] - r * np.abs(rng.random(dim) * best.x[0] - x[i]) * np.cos(angles)
            else:
                x[i] = r * (x[rng.integers(size, size=dim), np.arange(dim)] - rng.random(dim) * x[i])
        cats = arena.evaluate_all(x, cats.steps)
        best = (best + cats).ranked()[:1]
        arena.end_generation(cats.steps)
