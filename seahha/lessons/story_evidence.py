"""What a story may claim: when each seed of each side first reached the target."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from seahha.lessons.facts import Facts, final_gap, measure, median_run
from seahha.lessons.fields import Side
from seahha.lessons.story import FAIR_SEEDS, Story
from seahha.methods import METHODS, finish
from seahha.problems import Problem
from seahha.rivals import RIVALS
from seahha.search.run import Run
from seahha.search.settings import Settings
from seahha.study.statistics import mann_whitney
from seahha.study.trial import Outcome, Trial, outcome_of, run_trial

NEVER = math.inf


class Score(NamedTuple):
    """Of one seed. Smaller is better."""

    arrival: float  # the first evaluation that was feasible and at least as good as the target, or NEVER
    final: float  # the last best value, signed to be minimised; infinite if none was feasible


@dataclass(frozen=True)
class Entrant:
    label: str
    run: Run  # the typical one
    scores: tuple[Score, ...] = ()  # a seed each; none for a run on its own

    @property
    def arrivals(self) -> list[float]:
        return [score.arrival for score in self.scores]

    @property
    def median(self) -> float:
        return float(np.median(self.arrivals))


@dataclass(frozen=True)
class Evidence:
    main: Entrant
    other: Entrant | None = None
    target: float | None = None
    p_value: float = 1.0  # that the two sides' arrivals are alike
    heats: dict[str, tuple[Score, ...]] = field(default_factory=dict)  # each rival's, if the strongest was sought
    facts: Facts = field(default_factory=dict)  # these two are for a version 1 story
    gaps: tuple[tuple[str, tuple[float, ...]], ...] = ()

    @property
    def entrants(self) -> list[Entrant]:
        return [self.main, self.other] if self.other else [self.main]


class Computer:
    """Makes runs in this process. The app has its workers do it instead."""

    def __init__(self, progress: Callable[[int, int], object] | None = None) -> None:
        self._progress = progress or (lambda done, total: None)

    def outcomes(self, trials: Sequence[Trial]) -> list[Outcome]:
        outcomes = []
        for trial in trials:
            outcomes.append(run_trial(trial))
            self._progress(len(outcomes), len(trials))
        return outcomes

    def runs(self, trials: Sequence[Trial]) -> list[Run]:
        return [finish(Run(trial.problem, trial.settings)) for trial in trials]


def score(outcome: Outcome, problem: Problem, target: float) -> Score:
    bests = zip(outcome.improved_at, outcome.improved_to, strict=True)
    arrival = next((at for at, value in bests if problem.sign * (value - target) <= 0), NEVER)
    return Score(arrival, problem.sign * outcome.value if outcome.improved_at else math.inf)


def strongest(heats: dict[str, tuple[Score, ...]]) -> str:
    """The earliest median arrival; among those that do not arrive, the best median final value."""
    return min(heats, key=lambda method: tuple(np.median(heats[method], axis=0)))


def rival_side(story: Story, method: str) -> Side:
    return Side(METHODS[method].label, Settings(method=method, budget=story.main.settings.budget))


def heat_seeds(story: Story) -> range:
    """Not those that are reported, which would flatter the rival that was luckiest on them."""
    return range(story.seeds.stop, story.seeds.stop + FAIR_SEEDS)


def gather(story: Story, computer: Computer) -> Evidence:
    if story.target is None:
        return _of_version_1(story, computer)
    target = story.target

    def scores(sides: Sequence[Side], seeds: range) -> list[tuple[Score, ...]]:
        outcomes = iter(computer.outcomes([trial for side in sides for trial in story.trials(side, seeds)]))
        return [tuple(score(next(outcomes), story.problem, target) for _ in seeds) for _ in sides]

    heats: dict[str, tuple[Score, ...]] = {}
    if story.other is None:
        methods = [name for name in RIVALS if METHODS[name].installed and name != story.main.settings.method]
        heats = dict(
            zip(methods, scores([rival_side(story, name) for name in methods], heat_seeds(story)), strict=True)
        )
    sides = [story.main, story.other or rival_side(story, strongest(heats))]
    reported = scores(sides, story.seeds)
    typical = [story.trials(side)[_middle(each)] for side, each in zip(sides, reported, strict=True)]
    main, other = map(Entrant, (side.label for side in sides), computer.runs(typical), reported)
    return Evidence(main, other, target, mann_whitney(main.arrivals, other.arrivals), heats)


def _middle(scores: Sequence[Score]) -> int:
    return sorted(range(len(scores)), key=scores.__getitem__)[len(scores) // 2]


def _of_version_1(story: Story, computer: Computer) -> Evidence:
    """Its facts describe the runs whose final values are the medians, so those are shown."""
    sides = [side for side in (story.main, story.other) if side]
    runs = [computer.runs(story.trials(side)) for side in sides]
    entrants = [Entrant(side.label, median_run(each)) for side, each in zip(sides, runs, strict=True)]
    gaps = tuple((side.label, tuple(map(final_gap, each))) for side, each in zip(sides, runs, strict=True))
    evidence = Evidence(entrants[0], facts=measure(*runs), gaps=gaps)
    if len(sides) == 1 or not entrants[1].run.success:
        return replace(evidence, other=entrants[1] if sides[1:] else None)
    target = entrants[1].run.fun
    main, other = (
        replace(entrant, scores=tuple(score(outcome_of(run), story.problem, target) for run in each))
        for entrant, each in zip(entrants, runs, strict=True)
    )
    return replace(evidence, main=main, other=other, target=target, p_value=mann_whitney(main.arrivals, other.arrivals))
