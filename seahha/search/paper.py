"""SEA-HHA as published (Algorithm 4), turned inside out so that the caller does the evaluating."""

import numpy as np

from seahha.search.context import Context
from seahha.search.first_design import FirstDesign
from seahha.search.heuristic_names import is_heuristic
from seahha.search.heuristics import heuristic_named
from seahha.search.history import History
from seahha.search.record import Proposal, Step, amended
from seahha.search.selector import draw_heuristic
from seahha.search.settings import Settings


class PaperSearch:
    def __init__(self, history: History, settings: Settings) -> None:
        self.history = history
        self.size = settings.population_size  # N
        self.design = FirstDesign(history, self.size, settings.seed)
        self.population: tuple[int, ...] = ()
        self.offspring: list[int] = []
        self.generation = 0

    def propose(self, settings: Settings, rng: np.random.Generator) -> Proposal:
        # Start from N points of a Latin hypercube.
        if initial := self.design.propose(rng):
            return initial

        # For each individual in turn, draw a strategy and let it make one offspring.
        i = (len(self.offspring) + len(self.history.pending)) % len(self.population)
        context = Context(self.history, settings, self.population, self.population[i], rng)
        name = draw_heuristic(settings, rng)
        child = heuristic_named(name).make(context, name)
        return amended(child, parent=context.parent, probabilities=settings.chances)

    def observe(self, step: Step, settings: Settings) -> tuple[int, tuple[int, ...] | None]:
        self.design.observe(step)
        if not self.offspring and (self.generation > 0 or is_heuristic(step.heuristic)):
            self.generation += 1
        self.offspring.append(step.index)
        if self.generation > 0 and len(self.offspring) < self.size:
            return self.generation, None

        # Keep the best N of parents and offspring.
        self.population = tuple(self.history.ranked([*self.population, *self.offspring])[: self.size].tolist())
        self.offspring = []
        return self.generation, self.population
