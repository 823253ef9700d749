"""The settings that tuning tries: ablations, a triangle of probabilities, and sweeps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from seahha.methods import METHODS
from seahha.problems import Problem
from seahha.search.settings import PAPER_PROBABILITIES, RULES, Settings
from seahha.search.surrogate_step import RULE_LABELS
from seahha.study.plan import Study
from seahha.study.results import Results, median_standing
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
FRESH_SEEDS = range(1000, 1020)  # beyond any that a search for the best setting uses
SWEEPS: dict[str, tuple[Any, ...]] = {
    "k": (5, 10, 20, 30, 50, 100, 200),
    "radius": ("0.2%", "0.5%", "1%", "2%", "5%", "10%", "20%", "50%"),
}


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


def mix_study(problem: Problem, base: Settings, mixes: Sequence[Shares], seeds: Sequence[int]) -> Study:
    return Study((problem,), {mix_label(mix): replace(base, probabilities=mix) for mix in mixes}, seeds)


def triangle_study(problem: Problem, base: Settings, steps: int) -> Study:
    return mix_study(problem, base, lattice(steps, base.probabilities[3]), range(TRIANGLE_SEEDS))


def coarse_first(study: Study) -> list[Trial]:
    """A triangle's trials: the coarse lattice on one seed, then the rest seed by seed."""
    mutation = next(iter(study.entrants.values())).probabilities[3]
    coarse = set(lattice(COARSE, mutation))
    return sorted(study.trials, key=lambda trial: (trial.settings.seed, trial.settings.probabilities not in coarse))


def sweep_study(problem: Problem, base: Settings, name: str) -> Study:
    entrants = {label_of({name: value}): replace(base, **{name: value}) for value in SWEEPS[name]}
    return Study((problem,), entrants, range(SWEEP_SEEDS))


def apparent_best(results: Results) -> str | None:
    """The label with the best median run on a study's one problem. The paper's mix wins a tie."""
    for problem, samples in results.runs.items():
        medians = {label: median_standing(problem, sample, race=True) for label, sample in samples.items()}
        return min(samples, key=lambda label: (medians[label], label != PAPER_LABEL))
    return None
