"""The paper's statistics, applied to a study's results."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from seahha.common import Array
from seahha.problems import Problem
from seahha.study.results import Results, Sample, median_standing, median_value, standing
from seahha.study.statistics import (
    ALPHA,
    can_differ,
    critical_difference,
    friedman,
    holm,
    mann_whitney,
    ranks,
    seeds_needed,
    win_chance,
)

BETTER, SAME, WORSE = MARKS = ("+", "=", "-")


@dataclass(frozen=True)
class Description:
    """A sample's final values. Only the median counts infeasible runs; the rest is of the feasible ones."""

    runs: int
    feasible: int
    median: float
    mean: float
    std: float
    best: float
    worst: float

    @classmethod
    def of(cls, problem: Problem, sample: Sample) -> "Description":
        values = [outcome.value for outcome in sample.values() if outcome.feasible]
        ordered = sorted(values, reverse=problem.maximize) or [math.nan]
        with np.errstate(over="ignore", invalid="ignore"):
            mean, std = float(np.mean(ordered)), float(np.std(values, ddof=1)) if len(values) > 1 else math.nan
        return cls(len(sample), len(values), median_value(problem, sample), mean, std, ordered[0], ordered[-1])


@dataclass(frozen=True)
class Duel:
    """One label against another on one problem."""

    p: float
    corrected: float  # by Holm, over the pairs tested on that problem; NaN for a pair that leaves the control out
    wins: float  # how often a run of the first beats a run of the second
    significant: bool

    @property
    def mark(self) -> str:
        return SAME if not self.significant else BETTER if self.wins > 0.5 else WORSE


@dataclass(frozen=True)
class Contest:
    """Every label on one problem."""

    descriptions: dict[str, Description]
    places: dict[str, int]  # each label's by its median run, from 0; equals share one
    friedman: float
    duels: dict[tuple[str, str], Duel]  # both ways round

    @classmethod
    def of(cls, problem: Problem, samples: Mapping[str, Sample], race: bool, control: str = "") -> "Contest":
        places = run_places(problem, samples, race)
        overall = friedman(seed_blocks(places))
        arrays = {label: np.array(list(of_label.values())) for label, of_label in places.items()}
        pairs = list(combinations(samples, 2))
        p_values = {pair: mann_whitney(arrays[pair[0]], arrays[pair[1]]) for pair in pairs}
        tested = [pair for pair in pairs if not control or control in pair]
        adjusted = dict(zip(tested, holm([p_values[pair] for pair in tested]), strict=True))
        duels = {}
        for (first, second), p in p_values.items():
            corrected = adjusted.get((first, second), math.nan)
            # Friedman's test screens several methods. Two need no screening.
            significant = corrected < ALPHA and (overall < ALPHA or len(samples) == 2)
            wins = win_chance(arrays[first], arrays[second])
            duels[first, second] = Duel(p, corrected, wins, significant)
            duels[second, first] = Duel(p, corrected, 1 - wins, significant)
        descriptions = {label: Description.of(problem, sample) for label, sample in samples.items()}
        medians = {label: median_standing(problem, sample, race) for label, sample in samples.items()}
        order = sorted(set(medians.values()))
        return cls(descriptions, {label: order.index(median) for label, median in medians.items()}, overall, duels)


class Comparison:
    """Every label on every problem. Marks are for the first label against each of the others.

    The paper judges by final values alone. With `race`, speed decides between runs that reach the optimum.
    A `control` comes first, and only its pairs are tested, so that Holm's correction is milder.
    """

    def __init__(self, results: Results, *, race: bool = False, control: str = "") -> None:
        if control := control if control in results.labels else "":
            results = results.only(results.runs, sorted(results.labels, key=lambda label: label != control))
        self.results, self.race, self.control = results, race, control
        self.reference, *self.others = results.labels
        self.contests = {
            problem: Contest.of(problem, samples, race, control) for problem, samples in results.runs.items()
        }

    @property
    def test_name(self) -> str:
        pair_test = "the two-sided Mann-Whitney U test"
        if len(self.others) < 2:
            return f"{pair_test}, at {ALPHA}"
        family = f"against {self.control} as the control" if self.control else "over all pairs"
        return f"Friedman's test, then {pair_test} with Holm's correction {family}, at {ALPHA}"

    def duel(self, problem: Problem, label: str) -> Duel | None:
        return self.contests[problem].duels.get((self.reference, label))

    def totals(self, label: str) -> tuple[int, ...]:
        marks = Counter(duel.mark for problem in self.contests if (duel := self.duel(problem, label)))
        return tuple(marks[mark] for mark in MARKS)

    def win_chance(self, first: str, second: str) -> float:
        """The effect size, averaged over the problems."""
        pair = first, second
        chances = [contest.duels[pair].wins for contest in self.contests.values() if pair in contest.duels]
        return float(np.mean(chances)) if chances else math.nan

    @cached_property
    def rank_table(self) -> Array:
        """A row for each problem that every label ran: their ranks by median result."""
        labels = self.results.labels
        complete = [contest.places for contest in self.contests.values() if len(contest.places) == len(labels)]
        return ranks(np.reshape([[places[label] for label in labels] for places in complete], (-1, len(labels))))

    @property
    def mean_ranks(self) -> dict[str, float]:
        table = self.rank_table
        return dict(zip(self.results.labels, table.mean(axis=0).tolist(), strict=True)) if len(table) else {}

    @property
    def friedman(self) -> float:
        """Across the problems: the p-value that the labels rank alike."""
        return friedman(self.rank_table)

    @property
    def critical_difference(self) -> float:
        return critical_difference(len(self.results.labels), len(self.rank_table), bool(self.control))

    @property
    def rank_test_name(self) -> str:
        return f"the Bonferroni-Dunn test against {self.control}" if self.control else "the Nemenyi test"

    @property
    def alike_groups(self) -> list[list[str]]:
        """The longest runs of labels, by mean rank, that are not shown to differ from each other or the control."""
        rank = self.mean_ranks
        ordered = sorted(rank, key=rank.__getitem__)
        if self.friedman >= ALPHA:
            groups = [ordered]
        elif self.control:
            groups = [[one for one in ordered if abs(rank[one] - rank[self.control]) < self.critical_difference]]
        else:
            groups = []
            for place, first in enumerate(ordered):
                group = [one for one in ordered[place:] if rank[one] - rank[first] < self.critical_difference]
                groups += [group] * (not groups or group[-1] != groups[-1][-1])
        return [group for group in groups if len(group) > 1]

    @property
    def caution(self) -> str:
        """A sentence when there are too few seeds for any difference to show, which a table of ties would hide."""
        count = len(self.results.labels)
        pairs = count - 1 if self.control else math.comb(count, 2)
        sizes = {
            (len(samples[self.reference]), len(samples[label]))
            for samples in self.results.runs.values()
            for label in self.others
            if self.reference in samples and label in samples
        }
        if all(can_differ(*size, pairs) for size in sizes):
            return ""
        return f"There are too few seeds to show a difference: {count} contenders need {seeds_needed(pairs)} each."


def seed_blocks(places: Mapping[str, Mapping[int, int]]) -> list[list[int]]:
    """For Friedman's test: a row for each seed that every label has run."""
    shared = [seed for seed in next(iter(places.values())) if all(seed in other for other in places.values())]
    return [[of_label[seed] for of_label in places.values()] for seed in shared]


def run_places(problem: Problem, samples: Mapping[str, Sample], race: bool) -> dict[str, dict[int, int]]:
    """Each run's place among all of them, so that infeasible runs can enter a rank test."""
    standings = {
        label: {seed: standing(problem, outcome, race) for seed, outcome in sample.items()}
        for label, sample in samples.items()
    }
    order = sorted({one for of_label in standings.values() for one in of_label.values()})
    place = {one: index for index, one in enumerate(order)}
    return {label: {seed: place[one] for seed, one in of_label.items()} for label, of_label in standings.items()}
