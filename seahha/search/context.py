"""What a heuristic may look at, and the shape of a heuristic."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seahha.search.history import History
from seahha.search.settings import Settings


@dataclass(frozen=True)
class Context:
    history: History
    settings: Settings
    population: tuple[int, ...]  # best first
    parent: int  # X_i
    rng: np.random.Generator

    @property
    def best(self) -> int:
        """X_best, which changes only at selection."""
        return self.population[0]

    @property
    def progress(self) -> float:
        """The share of the budget that is spent or under way."""
        return min(1.0, (self.history.spent + len(self.history.pending)) / self.settings.budget)


@dataclass(frozen=True)
class Heuristic:
    """A low-level heuristic, with the words that explain it.

    `sentence` may use {parent}, {base}, {first} and {second} (the partners), {rows} (how many were selected),
    {winner} and {label}. In `equation`, `_name` is a subscript.
    """

    label: str
    sentence: str
    equation: str
    make: Callable[[Any, str], Any]  # from its method's context and its own name
