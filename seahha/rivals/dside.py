"""Dual-strategy improved differential evolution (Zhong and Cheng, 2020)."""

import math

import numpy as np

from seahha.rivals.arena import Arena


def search(arena: Arena) -> None:
    rng, size = arena.rng, arena.settings.population_size
    members = arena.evaluate_all(arena.uniform(size))
    arena.end_generation(members.steps)

    last = math.ceil((arena.budget - size) / size)  # G_max
    for generation in range(1, last + 1):
        cost = members.cost[:, None]
        mean = cost.mean() or math.inf  # a mean of 0 makes both rates 0
        scale, crossover = (cost.max() - cost) / mean, (cost - cost.min()) / mean  # F and CR
        reference = 1 - rng.random((size, 1)) ** ((1 - generation / last) ** 2)  # α

        r1, r2, r3 = members.x[arena.others(size)[0]]
        mutants = reference * r1 + scale * (r2 - r3)
        crossed = rng.random(mutants.shape) < crossover
        crossed[np.arange(size), rng.integers(arena.dim, size=size)] = True
        trials = arena.evaluate_all(np.where(crossed, mutants, members.x), members.steps)

        better = np.flatnonzero(trials.cost < members.cost)
        members[better] = trials[better]
        arena.end_generation(members.steps)
