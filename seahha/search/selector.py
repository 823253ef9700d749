"""The paper's high-level component: it picks a heuristic by fixed probabilities."""

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from seahha.search.settings import Settings


def draw(weights: Sequence[float], rng: np.random.Generator) -> int:
    """A place in the list, with a chance in proportion to its weight."""
    thresholds = list(accumulate(weights))
    return bisect(thresholds, rng.random() * thresholds[-1])


def draw_heuristic(settings: Settings, rng: np.random.Generator) -> str:
    """An archive by its probability, then any of its heuristics with equal chance."""
    names = settings.archives[draw(settings.chances, rng)]
    return names[rng.integers(len(names))]
