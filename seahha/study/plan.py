"""What a study is: problems x entrants x seeds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from seahha.common import SeahhaError, quoted
from seahha.methods import METHODS
from seahha.methods.table import check_method
from seahha.problems import Problem, catalogue, get_problem
from seahha.problems.cec2013 import DEFAULT_DIM
from seahha.search.settings import Settings
from seahha.study.trial import Trial, problem_key

MAX_TRIALS = 200_000
MAX_ENTRANTS = 50
MAX_SEEDS = 1_000
MAX_LABEL = 60

PAPER_PROBLEMS = ("cec2013", "engineering")
PAPER_DIMS = (5, 10, 30)
PAPER_METHODS = ("sea-hha", "sfo", "dside", "poa", "scso", "shealed")
PAPER_SEEDS = 30
PAPER_BUDGET = 1000


@dataclass(frozen=True)
class Study:
    problems: tuple[Problem, ...]
    entrants: Mapping[str, Settings]  # by label; the others are compared with the first
    seeds: Sequence[int]

    def __post_init__(self) -> None:
        if self.size > MAX_TRIALS:
            raise SeahhaError(f"A study can have at most {MAX_TRIALS:,} runs, and this one has {self.size:,}.")

    @property
    def size(self) -> int:
        return len(self.problems) * len(self.entrants) * len(self.seeds)

    @cached_property
    def grid(self) -> dict[tuple[Problem, str, int], Trial]:
        """The trial for each problem, label and seed. Seed by seed, so that a half-done study is a fair one."""
        seeded = [
            (label, replace(settings, seed=seed)) for seed in self.seeds for label, settings in self.entrants.items()
        ]
        return {
            (problem, label, settings.seed): Trial(problem, settings)
            for label, settings in seeded
            for problem in self.problems
        }

    @property
    def trials(self) -> list[Trial]:
        return distinct(self.grid.values())


def distinct(trials: Iterable[Trial]) -> list[Trial]:
    return list({trial.key: trial for trial in trials}.values())


def named_problems(names: Iterable[str], dims: Sequence[int] = ()) -> tuple[Problem, ...]:
    """Problems by id, group or path. Each CEC2013 function comes once in each of `dims`."""
    entries = catalogue()
    wanted: list[Problem] = []
    for name in names:
        group = [entry.id for entry in entries if entry.group.lower() == name.lower()]
        wanted += map(get_problem, group or [name])
    scalable = {entry.id for entry in entries if len(entry.dims) > 1}
    if dims and not any(problem.id in scalable for problem in wanted):
        wanted = [get_problem(problem.id, dim) if problem.id else problem for problem in wanted for dim in dims]
    problems = [get_problem(one.id, dim) for dim in dims or [DEFAULT_DIM] for one in wanted if one.id in scalable]
    problems += [one for one in wanted if one.id not in scalable]
    for problem in problems:
        if problem.objective is None:
            raise SeahhaError(f"{problem.name} has no formula, so a study cannot run it.")
    return tuple({problem_key(problem): problem for problem in problems}.values())


def named_entrants(descriptions: Iterable[str], budget: int) -> dict[str, Settings]:
    """Entrants from words such as `cma-es` and `sea-hha:k=30:radius=5%:label=Local`."""
    entrants: dict[str, Settings] = {}
    for description in descriptions:
        label, settings = _entrant(description, budget)
        if entrants.setdefault(label, settings) != settings:
            raise SeahhaError(f"Two different settings are both labelled {quoted(label)}.")
    if len(entrants) > MAX_ENTRANTS:
        raise SeahhaError(f"A study can compare at most {MAX_ENTRANTS} methods, not {len(entrants):,}.")
    return entrants


def _entrant(description: str, budget: int) -> tuple[str, Settings]:
    method, *pairs = (part.strip() for part in description.split(":"))
    texts = {}
    for pair in pairs:
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or name in texts or name in ("method", "budget", "seed"):
            raise SeahhaError(
                f"Cannot read {quoted(pair)} in {quoted(description)}. Give each setting once, as in "
                "sea-hha:k=30:radius=5%. The budget and the seeds are the same for all."
            )
        texts[name] = text
    label = texts.pop("label", None)
    if label is not None and not (label.isprintable() and 0 < len(label) <= MAX_LABEL):
        raise SeahhaError(f"A label is 1 to {MAX_LABEL} printable characters, not {quoted(label)}.")
    check_method(method := method.lower(), texts)
    settings = Settings(method=method, budget=budget, **{name: _value(name, text) for name, text in texts.items()})
    return label or " ".join([METHODS[method].label, *(f"{name}={text}" for name, text in texts.items())]), settings


def _value(name: str, text: str) -> Any:
    if name in ("probabilities", "models", "rules"):
        return text.replace(",", " ").split()
    return int(text) if text.isdecimal() and len(text) < 20 else text
