"""The adaptive method's loop."""

import math

import numpy as np

from seahha.search.adaptive.archive import Archive
from seahha.search.adaptive.cloud import Cloud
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
        self.size = settings.population or max(6, min(dim + 2, budget // 2), min(round(K.n0 * math.sqrt(dim * budget)), 10 * dim))
        self.design = FirstDesign(history, self.size, settings.seed)
        self.generation = self.offspring = self.spent = self.local = self.restarts = 0
        self.population = Population(history)
        self.region = Region(self.archive)
        self.cloud = Cloud(self.archive)
        self.credit = dict.fromkeys(NAMES, K.c0)
        self.marks = []
        self.resting = False

    def propose(self, settings: Settings, rng: np.random.Generator) -> Proposal:
        if initial := self.design.propose(rng):
            return initial
        members = self.population.members
        situation = Situation(self.archive, self.region, self.cloud, members, members[rng.integers(len(members))], rng)
        late = self.spent > K.polish * settings.budget
        weights = []
        for name in NAMES:
            w = self.credit[name] + (K.boost if name == "blend" else K.floor)
            if name in LOCAL:
                w = 0.001 if self.region.radius < 1e-10 else w + K.lateb if late else 0.001 if self.resting else w
            weights.append(w * (name not in K.off))
        name = NAMES[draw(weights, rng)]
        child = ADAPTIVE_HEURISTICS[name].make(situation, name) or ADAPTIVE_HEURISTICS["shaped-nudge"].make(situation, "shaped-nudge")
        chances = dict.fromkeys(ARCHIVES, 0.0)
        for name, weight in zip(NAMES, weights):
            chances[ADAPTIVE_HEURISTICS[name].archive] += weight / sum(weights)
        return amended(child, parent=None if child.heuristic == "blend" else child.base, probabilities=tuple(chances.values()))

    def observe(self, step: Step, settings: Settings) -> tuple[int, tuple[int, ...] | None]:
        self.design.observe(step)
        self.archive.add(step)
        self.spent += step.heuristic != GIVEN
        population, region, unit, cost = self.population, self.region, self.archive.unit, self.history.cost
        progress = self.spent / settings.budget
        before = list(population.members)
        rise = population.offer(step.index, step.parent, self.size)
        best = region.centre = population.members[0]
        if step.heuristic in ADAPTIVE_HEURISTICS or self.offspring:
            self.generation = 1 + self.offspring // 20
            self.offspring += 1
        if step.heuristic not in NAMES or not before:
            if not self.offspring:
                self.cloud.place(population.members)
            return self.generation, tuple(population.members)
        improved = best == step.index
        reward = K.entry * rise / len(before)
        if improved:
            old, middle, own = population.rank(before[0]), population.rank(before[len(before) // 2]), population.rank(best)
            part = 0 if old[0] > 0 else 1
            gain, spread = old[part] - own[part], middle[part] - own[part]
            share = gain / spread if 0 < spread < math.inf else 1.0
            reward = min(1.0, 3 * share) ** (K.power * max(0.0, 1 - (progress / K.polish) ** 4))
        self.credit[step.heuristic] += K.memory * (reward - self.credit[step.heuristic])
        length = region.length(unit[step.index] - unit[before[0]])
        if step.heuristic in LOCAL:
            if not improved:
                region.resize(region.radius * K.down)
            elif step.heuristic == "shaped-nudge":
                region.resize(region.radius * K.up)
            else:
                region.resize(region.radius * min(max(length / region.radius, 0.3), 2) ** 0.5)
            self.local += 1
            if self.local % max(3, self.archive.dim // 2) == 0:
                region.reshape(best)
            self.marks.append(best)
            window = 2 * self.archive.dim + 4
            if len(self.marks) > window:
                gain = cost[self.marks[-window]] - cost[best]
                self.resting = gain <= K.rest * (cost[before[len(before) // 2]] - cost[best]) and region.radius < K.restr
        elif improved:
            region.resize(max(min(region.radius, K.pull * length), 0.3 * length))
            self.marks, self.resting = [], False
        if step.heuristic == "blend":
            cloud = self.cloud
            brood = cloud.learn(step.index, best)
            if brood is not None:
                widest = cloud.size * np.linalg.det(cloud.shape) ** (1 / self.archive.dim)
                if K.anneal and not self.restarts:
                    cap = 0.3 * max(0.0, 1 - progress / K.anneal) ** 1.5 + 0.003
                    cloud.size *= min(1, cap / widest)
                spread, gap = cost[brood[len(brood) // 2]] - cost[brood[0]], cost[brood[0]] - cost[best]
                hopeless = abs(spread) < K.hope * gap and widest < 0.01
                settled = self.resting and widest < K.settle
                if (hopeless or settled or widest < 1e-11) and progress < 0.95:
                    self.restarts += 1
                    self.cloud = Cloud(self.archive)
                    self.cloud.mean = unit[best]
                    self.cloud.size *= min(1, K.again * (1 - progress))
        return self.generation, tuple(population.members)
