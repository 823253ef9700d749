"""The settings that tuning tries: ablations, a triangle of probabilities, and sweeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seahha.common import Array
from seahha.methods import METHODS
from seahha.problems import Problem
from seahha.search.settings import PAPER_PROBABILITIES, RULES, Settings
from seahha.search.surrogate_step import RULE_LABELS
from seahha.study.plan import Study
from seahha.study.results import Results, median_standing
from seahha.study.statistics import ranks
from seahha.study.trial import Trial
from seahha.surrogates.contest import MODELS, PAPER_MODELS

Changes = Mapping[str, Any]  # settings, by name, that differ from a base
Shares = tuple[float, ...]

PAPER_LABEL = "Paper's mix"
ABLATIONS: tuple[Changes, ...] = (
    {"probabilities": (0.495, 0.495, 0.0, 0.01)},
    *({"models": (model,)} for model in PAPER_MODELS),
    *({"rules": (rule,)} for rule in RULES),
)

COARSE = 3  # steps along a side of the triangle. Any multiple of 3 has the paper's mix at its centre.
TRIANGLE_SEEDS = 5
SWEEP_SEEDS = 7
LEAVE_OUT_EVERY = 3  # suites list their functions by kind, so each kind is both tuned on and left out
SWEEPS: dict[str, tuple[Any, ...]] = {
    "k": (5, 10, 20, 30, 50, 100, 200),
    "radius": ("0.2%", "0.5%", "1%", "2%", "5%", "10%", "20%", "50%"),
}


@dataclass(frozen=True)
class Suite:
    """The problems that settings are scored on, and those kept back to check the winner."""

    tuned: tuple[Problem, ...]
    left_out: tuple[Problem, ...] = ()

    @classmethod
    def of(cls, problems: Sequence[Problem]) -> "Suite":
        left_out = tuple(problems[LEAVE_OUT_EVERY - 1 :: LEAVE_OUT_EVERY])
        return cls(tuple(problem for problem in problems if problem not in left_out), left_out)


def changed(base: Settings, changes: Changes) -> Settings:
    """Another method keeps only the budget: the rest of the base is SEA-HHA's."""
    if changes.get("method", base.method) != base.method:
        base = Settings(budget=base.budget)
    return replace(base, **changes)


def label_of(changes: Changes) -> str:
    """A short name, which differs for different changes."""
    words = {
        "method": lambda name: METHODS[name].label,
        "probabilities": mix_label,
        "k": lambda k: f"k = {k}",
        "radius": lambda radius: f"R = {radius if isinstance(radius, str) else f'{radius:.12g}'}",
        "models": lambda names: f"Only {' and '.join(MODELS[name].label for name in names)}",
        "rules": lambda names: f"Only {' and '.join(RULE_LABELS[name] for name in names)}",
    }
    return ", ".join(say(changes[name]) for name, say in words.items() if name in changes) or PAPER_LABEL


def mix_label(shares: Shares) -> str:
    names = {PAPER_PROBABILITIES: PAPER_LABEL, ABLATIONS[0]["probabilities"]: "No surrogate"}
    return names.get(shares) or "Mix " + "/".join(f"{100 * share:.4g}" for share in shares)


def lattice(steps: int, mutation: float) -> list[Shares]:
    """Evenly spaced mixes of the first three archives, which share what mutation leaves."""
    counts = [
        (first, second, steps - first - second) for first in range(steps + 1) for second in range(steps + 1 - first)
    ]
    mixes = [(*(round((1 - mutation) * part / steps, 8) for part in parts), mutation) for parts in counts]
    return list(dict.fromkeys(mixes))


def triangle_study(problems: Sequence[Problem], base: Settings, steps: int, seeds: int = TRIANGLE_SEEDS) -> Study:
    entrants = {mix_label(mix): replace(base, probabilities=mix) for mix in lattice(steps, base.probabilities[3])}
    return Study(tuple(problems), entrants, range(seeds))


def coarse_first(study: Study) -> list[Trial]:
    """A triangle's trials: the coarse lattice on one seed, then the rest seed by seed."""
    mutation = next(iter(study.entrants.values())).probabilities[3]
    coarse = set(lattice(COARSE, mutation))
    return sorted(study.trials, key=lambda trial: (trial.settings.seed, trial.settings.probabilities not in coarse))


def sweep_study(problems: Sequence[Problem], base: Settings, name: str, seeds: int) -> Study:
    entrants = {label_of({name: value}): replace(base, **{name: value}) for value in SWEEPS[name]}
    return Study(tuple(problems), entrants, range(seeds))


def suite_ranks(results: Results, problems: Sequence[Problem]) -> dict[str, Array]:
    """For each label that has run on every problem, its rank among those on each, by its median run."""
    labels = [label for label in results.labels if all(label in results.runs.get(one, {}) for one in problems)]
    rows = []
    for problem in problems if labels else ():
        medians = [median_standing(problem, results.runs[problem][label], race=True) for label in labels]
        rows.append([sorted(medians).index(median) for median in medians])
    return dict(zip(labels, np.transpose(ranks(rows)), strict=True)) if rows else {}


def apparent_best(results: Results, problems: Sequence[Problem] = (), favourite: str = PAPER_LABEL) -> str | None:
    """The label with the best mean rank, which on one problem is the best median run. The favourite wins a tie."""
    found = suite_ranks(results, problems or list(results.runs))
    return min(found, key=lambda label: (found[label].mean(), label != favourite), default=None)
