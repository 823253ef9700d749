"""Rank tests on plain numbers, where smaller is better. Each gives an answer for ties and for tiny samples."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from seahha.common import Array

ALPHA = 0.05


def ranks(table: ArrayLike) -> Array:
    """Ranks from 1 along each row. Ties share their mean rank."""
    from scipy.stats import rankdata

    return rankdata(table, axis=-1)


def friedman(table: ArrayLike) -> float:
    """The p-value that the columns are alike, with a row for each block, corrected for ties.

    SciPy's own refuses two columns, and gives NaN when all are tied.
    """
    from scipy.stats import chi2

    if not np.size(table):
        return 1.0
    centred = ranks(table) - (np.shape(table)[1] + 1) / 2
    spread, freedom = (centred**2).sum(), centred.shape[1] - 1
    return float(chi2.sf(freedom * (centred.sum(axis=0) ** 2).sum() / spread, freedom)) if spread else 1.0


def mann_whitney(first: ArrayLike, second: ArrayLike) -> float:
    """The two-sided p-value."""
    size, joint = np.size(first), ranks(np.concatenate([first, second])).tolist()
    return _mann_whitney(tuple(sorted(joint[:size])), tuple(sorted(joint[size:])))


@lru_cache(maxsize=20_000)  # a chart that fills up asks about the same ranks again and again
def _mann_whitney(first: tuple[float, ...], second: tuple[float, ...]) -> float:
    from scipy.stats import mannwhitneyu

    return float(mannwhitneyu(first, second).pvalue) if len({*first, *second}) > 1 else 1.0


def van_elteren(strata: Sequence[Sequence[ArrayLike]]) -> float:
    """Mann-Whitney's test over several problems at once: each stratum is two samples, ranked among themselves."""
    from scipy.stats import norm

    excess = variance = 0.0
    for first, second in strata:
        ours, theirs = np.size(first), np.size(second)
        size = ours + theirs
        centred = ranks(np.concatenate([first, second])) / (size + 1) - 0.5
        excess += centred[:ours].sum()
        variance += ours * theirs / (size * (size - 1)) * (centred**2).sum()
    return float(2 * norm.sf(abs(excess) / np.sqrt(variance))) if variance else 1.0


@lru_cache(maxsize=256)
def critical_difference(methods: int, problems: int, has_control: bool) -> float:
    """The least difference in mean rank that counts: Nemenyi's for all pairs, Bonferroni and Dunn's for a control."""
    from scipy.stats import norm, studentized_range

    if has_control:
        quantile = norm.isf(ALPHA / (2 * (methods - 1)))
    else:
        quantile = studentized_range.ppf(1 - ALPHA, methods, np.inf) / np.sqrt(2)
    return float(quantile * np.sqrt(methods * (methods + 1) / (6 * problems)))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction, in the order given."""
    corrected, highest = [1.0] * len(p_values), 0.0
    for place, index in enumerate(np.argsort(p_values)):
        highest = max(highest, (len(p_values) - place) * p_values[index])
        corrected[index] = min(1.0, highest)
    return corrected


def win_chance(first: ArrayLike, second: ArrayLike) -> float:
    """Vargha and Delaney's A: how often a draw from `first` beats one from `second`, a tie counting half."""
    return float((np.less.outer(first, second).mean() + np.less_equal.outer(first, second).mean()) / 2)


def can_differ(first_size: int, second_size: int, pairs: int) -> bool:
    """Whether even a clean sweep would survive Holm's correction over this many pairs."""
    return pairs * mann_whitney(np.arange(first_size), first_size + np.arange(second_size)) < ALPHA


def seeds_needed(pairs: int) -> int:
    return next(seeds for seeds in count(2) if can_differ(seeds, seeds, pairs))
