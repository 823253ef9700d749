"""A study's outcomes by problem, label and seed, and the rule that ranks them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seahha.common import Array
from seahha.problems import Problem
from seahha.study.plan import Study
from seahha.study.trial import Outcome

SOLVED = 1e-8  # CEC2013's threshold: a smaller gap to the optimum counts as none
TIE_DIGITS = 10
TARGETS = 10.0 ** np.linspace(4, -8, 61)  # gaps to the optimum, five to a decade
SHARE_TARGETS = 10.0 ** np.linspace(0, -6, 61)  # with no optimum: of the way from a first value to the best found

Sample = Mapping[int, Outcome]  # by seed


@dataclass(frozen=True, eq=False)
class Results:
    runs: Mapping[Problem, Mapping[str, Sample]]  # a label with no run on a problem is left out there
    labels: tuple[str, ...]
    budget: int
    curve_points: int = 100  # the most that its runs can tell

    @classmethod
    def of(cls, study: Study, outcomes: Mapping[str, Outcome]) -> "Results":
        runs: dict[Problem, dict[str, dict[int, Outcome]]] = {
            problem: {label: {} for label in study.entrants} for problem in study.problems
        }
        for (problem, label, seed), trial in study.grid.items():
            if trial.key in outcomes:
                runs[problem][label][seed] = outcomes[trial.key]
        budget = max(settings.budget for settings in study.entrants.values())
        return cls(runs, tuple(study.entrants), budget).only(study.problems, tuple(study.entrants))

    def only(self, problems: Iterable[Problem], labels: Sequence[str]) -> "Results":
        runs = {
            problem: {label: sample for label in labels if (sample := self.runs.get(problem, {}).get(label))}
            for problem in problems
        }
        return Results(
            {problem: samples for problem, samples in runs.items() if samples},
            tuple(labels),
            self.budget,
            self.curve_points,
        )

    def of_those_that_ran(self) -> "Results":
        """A label with no run at all would leave the others unranked."""
        labels = [label for label in self.labels if any(label in samples for samples in self.runs.values())]
        return self.only(self.runs, labels) if labels else self

    @property
    def evaluations(self) -> list[int]:
        """Where its curves are drawn."""
        return checkpoints(self.budget, self.curve_points)

    def seed_counts(self) -> list[int]:
        """The sizes that its samples come in, smallest first."""
        return sorted({len(sample) for samples in self.runs.values() for sample in samples.values()})


def has_gap(problem: Problem) -> bool:
    """Whether to measure from the optimum. A user's own may be a guess, or on a scale where 1e-8 is large."""
    return bool(problem.id) and problem.optimum is not None


def losses(problem: Problem, values: ArrayLike) -> Array:
    """Values made into something to minimise: the gap to the optimum where that is known. NaN becomes infinity."""
    loss = problem.sign * np.asarray(values, dtype=float)
    if has_gap(problem):
        loss = np.maximum(loss - problem.sign * (problem.optimum or 0.0), SOLVED)
    return np.where(np.isnan(loss), np.inf, loss)


def final_losses(problem: Problem, sample: Sample) -> Array:
    """Infinite for a run that found nothing feasible."""
    return losses(problem, [outcome.value if outcome.feasible else math.nan for outcome in sample.values()])


def solved_at(problem: Problem, outcome: Outcome) -> float:
    """The evaluation at which the run reached the optimum; infinity if it did not."""
    solved = np.flatnonzero(losses(problem, outcome.improved_to) <= SOLVED)
    return outcome.improved_at[solved[0]] if has_gap(problem) and solved.size else math.inf


def standing(problem: Problem, outcome: Outcome, race: bool = False) -> tuple[float, float]:
    """Sorts feasible runs by value, then the others by violation, then those in which every evaluation failed.

    In a `race`, the runs that reached the optimum do not tie: the sooner comes first.
    """
    if not outcome.feasible:
        return outcome.violation, 0.0
    if race and math.isfinite(evaluations := solved_at(problem, outcome)):
        return -1.0, evaluations
    return 0.0, float(f"{losses(problem, outcome.value):.{TIE_DIGITS}g}")


def median_standing(problem: Problem, sample: Sample, race: bool = False) -> tuple[float, ...]:
    ordered = sorted(standing(problem, outcome, race) for outcome in sample.values())
    low, high = ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2]
    return tuple(first / 2 + second / 2 for first, second in zip(low, high, strict=True))


def quantiles(table: Array, shares: Sequence[float] = (0.25, 0.5, 0.75)) -> Array:
    """NumPy's quantiles down the first axis, but infinite where it would give NaN for an infinite loss."""
    ordered = np.sort(table, axis=0)
    places = np.array(shares) * (len(ordered) - 1)
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    weight = (places % 1).reshape(-1, *[1] * (ordered.ndim - 1))
    with np.errstate(invalid="ignore"):
        return np.where(np.isfinite(above), below * (1 - weight) + above * weight, np.inf)


def median_value(problem: Problem, sample: Sample) -> float:
    """In the user's sign; NaN when half the runs or more found nothing feasible."""
    signed = [problem.sign * outcome.value if outcome.feasible else math.inf for outcome in sample.values()]
    median = float(quantiles(np.array(signed), [0.5])[0])
    return problem.sign * median if math.isfinite(median) else math.nan


def loss_curves(problem: Problem, sample: Sample, evaluations: ArrayLike) -> Array:
    """A row for each run: its loss after each number of evaluations."""
    return losses(problem, [outcome.best_after(evaluations) for outcome in sample.values()])


def targets_reached(results: Results, label: str, evaluations: ArrayLike) -> Array | None:
    """The share of targets met after each number of evaluations, averaged over runs and then over problems.

    Only the `target_problems` count.
    """
    shares = [
        (loss_curves(problem, samples[label], evaluations)[..., None] <= _targets(problem, samples)).mean(axis=(0, 2))
        for problem in target_problems(results)
        for samples in [results.runs[problem]]
    ]
    return np.mean(shares, axis=0) if shares else None


def target_problems(results: Results) -> list[Problem]:
    """Of the problems with runs of every label, those with a known optimum; failing any, the others."""
    complete = [problem for problem, samples in results.runs.items() if len(samples) == len(results.labels)]
    return [problem for problem in complete if has_gap(problem)] or complete


def _targets(problem: Problem, samples: Mapping[str, Sample]) -> Array:
    if has_gap(problem):
        return TARGETS * (1 + 1e-9)
    curves = [run.improved_to for sample in samples.values() for run in sample.values() if run.improved_to]
    if not curves:
        return np.array([-np.inf])
    firsts, lasts = losses(problem, [(curve[0], curve[-1]) for curve in curves]).T
    with np.errstate(over="ignore", invalid="ignore"):
        return lasts.min() + SHARE_TARGETS * (np.median(firsts) - lasts.min())


def checkpoints(budget: int, count: int = 100) -> list[int]:
    return sorted({math.ceil(budget * step / count) for step in range(1, count + 1)})
