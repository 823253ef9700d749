"""The paper's high-level component: it picks a heuristic by fixed probabilities."""

import numpy as np

from seahha.search.heuristics import PAPER_HEURISTICS
from seahha.search.settings import ARCHIVES, RULES, Settings


def draw_heuristic(settings: Settings, rng: np.random.Generator) -> str:
    """An archive by its probability, then any of its heuristics with equal chance."""
    thresholds = np.cumsum(settings.probabilities)
    archive = ARCHIVES[int(np.searchsorted(thresholds, rng.random() * thresholds[-1], side="right"))]
    left_out = {f"surrogate-{rule}" for rule in RULES if rule not in settings.rules}
    names = [name for name, entry in PAPER_HEURISTICS.items() if entry.archive == archive and name not in left_out]
    return names[rng.integers(len(names))]
