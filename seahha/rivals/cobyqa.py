"""SciPy's COBYQA, a trust-region method on quadratic models, started again from a random point when it converges."""

import math

from seahha.common import Array
from seahha.rivals.arena import FIRST_STEP, PENALTY, SPAN, Arena, centred


class _FirstFeasible(Exception):
    """The values so far were violations. A model cannot mix them with the objective's."""


class _Objective:
    """The death penalty at a height that a quadratic model can live with: just above the worst feasible value."""

    def __init__(self, arena: Arena) -> None:
        self._arena, self._first = arena, arena.spent
        self._least, self._most = math.inf, -math.inf

    def __call__(self, z: Array) -> float:
        arena = self._arena
        cost = arena.evaluate(centred(arena, z))
        if arena.spent % arena.settings.population_size == 0:  # so that a run plays in chunks like any other
            arena.end_generation()
        any_feasible = self._least <= self._most
        if cost >= PENALTY:
            height = cost / PENALTY
            return self._most + height * ((self._most - self._least) or 1.0) if any_feasible else height
        self._least, self._most = min(self._least, cost), max(self._most, cost)
        if not any_feasible and arena.spent > self._first + 1:
            raise _FirstFeasible(z.copy())
        return cost


def search(arena: Arena) -> None:
    from scipy.optimize import minimize

    objective = _Objective(arena)
    options = {"initial_tr_radius": FIRST_STEP, "maxfev": arena.budget + 1}

    def descend(start: Array) -> None:
        minimize(objective, start, method="COBYQA", bounds=[(-SPAN, SPAN)] * arena.dim, options=options)

    try:
        descend(arena.rng.uniform(-SPAN, SPAN, arena.dim))
    except _FirstFeasible as found:
        descend(found.args[0])
