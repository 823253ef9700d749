"""SHEALED (Liu and Wang, 2023), reduced to continuous variables: three model-guided points an iteration."""

from collections.abc import Callable

import numpy as np

from seahha.common import Array
from seahha.rivals.arena import PENALTY, Arena, Members
from seahha.rivals.shealed_models import BasisNetwork, Kriging

SCALE = 0.5  # F
CROSSOVER = 0.8  # Cr
INNER_GENERATIONS = 30
ELITE_SHARE = 0.45
DIVERSITY_DROP = 0.9
THINNING = 0.001
PADDED_EVALUATIONS = 50  # the last ones, in which Kriging runs even on few points
PATIENCE = 5  # iterations in a row that find only known points, before a random one is tried

# Two economies, since rebuilding both models from nothing at every iteration takes minutes a run.
RECLUSTER_GROWTH = 1.1
RETUNE_EVERY = 5
FIRST_EFFORT, LATER_EFFORT = 40, 5


def search(arena: Arena) -> None:
    hunt = _Hunt(arena)
    idle = 0
    while True:
        spent = arena.spent
        hunt.search_globally()
        hunt.sample_locally()
        hunt.refine()
        idle = 0 if arena.spent > spent else idle + 1
        if idle >= PATIENCE:
            hunt.submit(arena.uniform(1)[0], even_if_known=True)


class _Hunt:
    def __init__(self, arena: Arena) -> None:
        self.arena, self.rng, self.size = arena, arena.rng, arena.settings.population_size
        self.width = arena.high - arena.low
        self.archive = arena.evaluate_all(arena.scale(arena.latin_shares(self.size)))  # in order of arrival
        self.ranked = self.archive.ranked()
        self.reference_diversity = self._diversity()
        self.weighted = True
        self.network: BasisNetwork | None = None
        self.log_theta, self.krigings = np.full(arena.dim, np.log(0.01)), 0
        arena.end_generation(self.archive.steps)

    def submit(self, x: Array, even_if_known: bool = False) -> bool | None:
        """Whether x is a new best; None when it was known, and so not evaluated."""
        arena = self.arena
        if arena.point(x) in arena.tried and not even_if_known:
            return None
        new = arena.evaluate_all(x[None])
        improved = bool(new.cost[0] < self.ranked.cost[0])
        if new.cost[0] < self.ranked.cost[-1]:
            self.archive += new
            self.ranked = self.archive.ranked()
        if arena.spent % self.size == 0:  # it has no generations of its own, so N evaluations count as one
            arena.end_generation(self.ranked.steps[: self.size])
        return improved

    def search_globally(self) -> None:
        diversity, archive = self._diversity(), self.archive
        if self.arena.spent > self.size and not diversity < DIVERSITY_DROP * self.reference_diversity:
            return
        if self.network is None or len(archive) >= RECLUSTER_GROWTH * self.network.built_on:
            self.network = BasisNetwork(archive.x, self.width, self.rng)
        model = self.network.fit(archive.x, _targets(archive))
        if self.submit(self._inner_de(model, self.ranked.x[: self.size], pooled=True)):
            self.reference_diversity = diversity

    def sample_locally(self) -> None:
        rng, dim = self.rng, self.arena.dim
        elite, shape = self.ranked[: max(2, round(ELITE_SHARE * self.size))], (2 * self.size, dim)
        if self.weighted:
            cost = _targets(elite)
            centre = np.average(elite.x, 0, np.exp((cost.max() - cost + 1e-10) / (np.ptp(cost) + 1e-10)))
            candidates = centre + np.sqrt(((elite.x - centre) ** 2).mean(axis=0)) * rng.standard_normal(shape)
            rows = self.ranked[((self.ranked.x - elite.x[0]) ** 2).sum(axis=1).argsort()[: self.size]]
        else:
            tickets = np.arange(len(elite), 0, -1)
            donors = rng.choice(len(elite), size=shape, p=tickets / tickets.sum())
            candidates = elite.x[donors, np.arange(dim)] + 0.1 * elite.x.std(axis=0) * rng.standard_normal(shape)
            rows = self.ranked[: 5 * dim]
        candidates = self.arena.clip(candidates)
        model = BasisNetwork(rows.x, self.width, rng).fit(rows.x, _targets(rows))
        if self.submit(candidates[model(candidates).argmin()]) is False:
            self.weighted = not self.weighted

    def refine(self) -> None:
        arena, rows, least = self.arena, self.ranked, 5 * self.arena.dim
        if len(rows) > least:
            apart = np.diff(rows.cost) / rows.cost[:-1] > THINNING  # a signed divisor, as in the authors' code
            rows = rows[np.flatnonzero(np.append(True, apart))[: 11 * arena.dim]]
        x, y = rows.x, _targets(rows)
        if len(rows) < least:
            if arena.spent <= arena.budget - PADDED_EVALUATIONS or len(rows) < arena.dim:
                return
            originals = np.arange(least - len(rows)) % len(rows)
            copies = x[originals] * (1 + 0.01 * self.rng.standard_normal(x[originals].shape))
            x, y = np.vstack([x, arena.clip(copies)]), np.append(y, y[originals])
        effort = LATER_EFFORT * (self.krigings % RETUNE_EVERY == 0) if self.krigings else FIRST_EFFORT
        model = Kriging(x, y, self.log_theta, effort)
        self.log_theta, self.krigings = model.log_theta, self.krigings + 1
        self.submit(self._inner_de(model, x, pooled=False))

    def _inner_de(self, model: Callable[[Array], Array], members: Array, pooled: bool) -> Array:
        """The model's best point. Survivors are the best of parents and trials together, or of each pair."""
        arena, rng, (count, dim) = self.arena, self.rng, members.shape
        # Drawn all at once: a call to the generator costs more than the numbers do.
        others = arena.others(count, INNER_GENERATIONS)
        crossed = rng.random((INNER_GENERATIONS, count, dim)) < CROSSOVER + pooled * (1 - CROSSOVER) / dim
        if not pooled:
            crossed |= np.arange(dim) == rng.integers(dim, size=(INNER_GENERATIONS, count, 1))
        redrawn = arena.scale(rng.random(crossed.shape))

        values = model(members)
        for generation in range(INNER_GENERATIONS):
            r1, r2, r3 = members[others[generation]]
            mutants = (members[values.argmin()] + r1) / 2 + SCALE * (r2 - r3)
            np.copyto(mutants, redrawn[generation], where=(mutants < arena.low) | (mutants > arena.high))
            trials = np.where(crossed[generation], mutants, members)
            members, values = np.concatenate([members, trials]), np.concatenate([values, model(trials)])
            keep = values.argsort()[:count] if pooled else np.arange(count) + count * (values[count:] < values[:count])
            members, values = members[keep], values[keep]
        return members[values.argmin()]

    def _diversity(self) -> float:
        return float(np.sqrt(self.ranked.x[: self.size].var(axis=0).sum()))


def _targets(rows: Members) -> Array:
    """As in SEA-HHA, a model sees the worst feasible value in place of the death penalty."""
    feasible = rows.cost < PENALTY
    return np.where(feasible, rows.cost, rows.cost[feasible].max()) if feasible.any() else rows.cost / PENALTY
