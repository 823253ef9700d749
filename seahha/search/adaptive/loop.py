"""The adaptive method's loop."""

import math

import numpy as np

from seahha.search.adaptive.archive import Archive
from seahha.search.adaptive.knobs import K
from seahha.search.adaptive.population import Population
from seahha.search.adaptive.region import Region
from seahha.search.adaptive.situation import Situation
from seahha.search.adaptive.table import ADAPTIVE_HEURISTICS
from seahha.search.first_design import FirstDesign
from seahha.search.history import History
from seahha.search.record import GIVEN, Proposal, Step, amended
from seahha.search.selector import draw
from seahha.search.settings import ARCHIVES, Settings

NAMES = [name for name in ADAPTIVE_HEURISTICS if name != "restart"]
LOCAL = ("shaped-nudge", "quadratic-step")


class AdaptiveSearch:
    def __init__(self, history: History, settings: Settings) -> None:
        self.history = history
        self.archive = Archive(history)
        dim, budget = self.archive.dim, settings.budget
        self.size = settings.population or max(
            6, min(dim + 2, budget // 2), min(round(K.n0 * math.sqrt(dim * budget)), 10 * dim)
        )
        self.design = FirstDesign(history, self.size, settings.seed)
        self.generation = self.offspring = self.spent = 0
        self._begin()

    def _begin(self) -> None:
        self.archive.start = len(self.history)
        self.population = Population(self.history)
        self.region = Region(self.archive)
        self.credit = dict.fromkeys(NAMES, 0.3)
        self.began = self.spent
        self.marks, self.polished, self.kept, self.local = [], set(), 0.0, 0

    def propose(self, settings: Settings, rng: np.random.Generator) -> Proposal:
        if initial := self.design.propose(rng):
            return initial
        members = self.population.members
        if self.archive.start and len(self.history) - self.archive.start < self.size:
            return ADAPTIVE_HEURISTICS["restart"].make(Situation(self.archive, self.region, members, 0, rng), "restart")
        situation = Situation(self.archive, self.region, members, members[rng.integers(len(members))], rng)
        weights = [(self.credit[name] + K.floor) * (name not in K.off) for name in NAMES]
        if self.spent < K.early * settings.budget:
            weights = [w * (0.1 if n in LOCAL else 1) for w, n in zip(weights, NAMES)]
        name = NAMES[draw(weights, rng)]
        child = ADAPTIVE_HEURISTICS[name].make(situation, name) or ADAPTIVE_HEURISTICS["shaped-nudge"].make(
            situation, "shaped-nudge"
        )
        chances = dict.fromkeys(ARCHIVES, 0.0)
        for name, weight in zip(NAMES, weights):
            chances[ADAPTIVE_HEURISTICS[name].archive] += weight / sum(weights)
        return amended(
            child, parent=None if child.heuristic == "blend" else child.base, probabilities=tuple(chances.values())
        )

    def observe(self, step: Step, settings: Settings) -> tuple[int, tuple[int, ...] | None]:
        self.design.observe(step)
        self.archive.add(step)
        self.spent += step.heuristic != GIVEN
        population, region, history, unit = self.population, self.region, self.history, self.archive.unit
        progress = (self.spent - self.began) / max(1, settings.budget - self.began)
        size = round(self.size + (min(K.nend, self.size) - self.size) * min(progress, 1))
        before = list(population.members)
        rise = population.offer(step.index, step.parent, size)
        if step.heuristic in ADAPTIVE_HEURISTICS or self.offspring:
            self.generation = 1 + self.offspring // 20
            self.offspring += 1
        if step.heuristic in NAMES and before:
            best, middle = population.rank(before[0]), population.rank(before[len(before) // 2])
            own = population.rank(step.index)
            improved = own < best
            reward = K.entry * rise / len(before)
            if improved:
                part = 0 if best[0] > 0 else 1
                gain, spread = best[part] - own[part], middle[part] - own[part]
                share = gain / spread if 0 < spread < math.inf else 1.0
                reward = min(1.0, 3 * share) ** (0.5 * max(0.0, 1 - (progress / K.polish) ** 4))
            self.credit[step.heuristic] += K.memory * (reward - self.credit[step.heuristic])
        if step.heuristic in LOCAL and step.base is not None:
            self._steer(step, progress)
        best = population.members[0]
        if region.centre not in population.members or (best == step.index and region.centre != best):
            if before and step.heuristic in NAMES:
                length = region.length(unit[best] - unit[before[0]])
                region.resize(max(region.radius if region.centre == before[0] else self.kept, 0.3 * length))
            region.centre, self.marks = best, []
        if progress > K.polish and region.centre != best and self.kept > 1e-10:
            region.centre, region.radius, self.marks = best, self.kept, []
        if region.centre == best:
            self.kept = region.radius
        return self.generation, tuple(population.members)

    def _steer(self, step: Step, progress: float) -> None:
        population, region, unit = self.population, self.region, self.archive.unit
        improved = population.rank(step.index) < population.rank(step.base)
        if not improved:
            region.resize(region.radius * K.down)
        elif step.heuristic == "shaped-nudge":
            region.resize(region.radius * K.up)
        else:
            length = region.length(unit[step.index] - unit[step.base])
            region.resize(region.radius * min(max(length / region.radius, 0.3), 2) ** 0.5)
        if improved and step.index in population.members:
            region.centre = step.index
        self.local += 1
        if self.local % max(3, self.archive.dim // 2) == 0:
            region.reshape(region.centre)
        cost, members = self.history.cost, population.members
        self.marks.append(region.centre)
        window = 2 * self.archive.dim + 4
        if len(self.marks) > window and K.hop:
            gain = cost[self.marks[-window]] - cost[region.centre]
            if region.centre != members[0]:
                done = gain <= K.give * (cost[region.centre] - cost[members[0]])
            elif progress < K.polish:
                done = gain <= K.rest * (cost[members[len(members) // 2]] - cost[members[0]]) and region.radius < 1e-3
            else:
                done = region.radius < 1e-10
            if done:
                if region.centre == members[0]:
                    self.kept = region.radius
                self.polished.add(region.centre)
                fresh = [m for m in members[1:] if m not in self.polished]
                if fresh:
                    region.centre, self.marks = fresh[0], []
                    region.resize(K.hopr * float(np.median([region.length(unit[m] - unit[fresh[0]]) for m in members])))
