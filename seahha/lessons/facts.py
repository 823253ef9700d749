"""The numbers that a lesson may quote or make claims about, measured on its runs."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from seahha.figures.run.best_so_far import FLOOR
from seahha.figures.text import amount, markdown_text, number
from seahha.problems.formula import Constraints, FormulaReader
from seahha.problems.problem import Problem
from seahha.search.run import Run

SIDES = ("main", "other")
_VALUES = ("best", "first_feasible")  # in the objective's units
_MEASURES = (
    *(*_VALUES, "gap", "smallest_gap", "largest_gap", "evaluations", "needed", "saved", "seeds_won"),
    *("infeasible", "tempting", "surrogate_steps", "pr_wins", "svr_wins", "gpr_wins", "neighbor_mse", "all_mse"),
)
FACTS = ("seeds", *(f"{side}_{measure}" for side in SIDES for measure in _MEASURES))
PLACEHOLDER = re.compile(r"\{([a-z]+_\w+|seeds)\}")
NEVER = 1e100  # stands in a claim for an arrival that never came, as formulas have no infinity

Facts = dict[str, float]


def final_rank(run: Run) -> tuple[float, float]:
    return run.best.rank(run.problem.sign) if run.best else (np.inf, np.inf)


def median_run(runs: Sequence[Run]) -> Run:
    return sorted(runs, key=final_rank)[len(runs) // 2]


def final_gap(run: Run) -> float:
    """NaN with no known optimum or no feasible point."""
    optimum = np.nan if run.problem.optimum is None else run.problem.optimum
    return float(np.maximum(run.problem.sign * (run.best_values[-1] - optimum), FLOOR))


def measure(main: Sequence[Run], other: Sequence[Run] = ()) -> Facts:
    """Each side has a run a seed. Facts describe the median run, which is the one on screen."""
    facts = dict.fromkeys(FACTS, np.nan) | {"seeds": len(main)}
    for side, runs, rivals in zip(SIDES, (main, other), (other, main), strict=True):
        if runs:
            measured = _of_run(median_run(runs)) | _of_seeds(runs, rivals)
            facts |= {f"{side}_{name}": float(value) for name, value in measured.items()}
    return facts


def _of_run(run: Run) -> Facts:
    feasible = run.best_values[np.isfinite(run.best_values)]
    contests = [step.surrogate for step in run.steps if step.surrogate]
    wins = Counter(contest.winner for contest in contests)
    infeasible = run.violations > 0

    def typical_mse(rule: str) -> float:
        errors = [
            f.mse for c in contests for f in c.fits if (c.rule, c.winner) == (rule, f.model) and f.mse is not None
        ]
        return float(np.median(errors)) if errors else np.nan

    return {
        "best": run.best_values[-1],
        "first_feasible": feasible[0] if len(feasible) else np.nan,
        "gap": final_gap(run),
        "evaluations": run.nfev,
        "infeasible": infeasible.sum(),
        "tempting": (run.problem.sign * (run.values[infeasible] - run.best_values[-1]) < 0).sum(),
        "surrogate_steps": len(contests),
        **{f"{name}_wins": wins[name] for name in ("pr", "svr", "gpr")},
        **{f"{rule}_mse": typical_mse(rule) for rule in ("neighbor", "all")},
    }


def _of_seeds(runs: Sequence[Run], rivals: Sequence[Run]) -> Facts:
    gaps = [final_gap(run) for run in runs]
    facts = {"smallest_gap": float(np.min(gaps)), "largest_gap": float(np.max(gaps))}
    if rivals:
        run, target = median_run(runs), median_run(rivals).best_values[-1]
        sign = run.problem.sign
        reached = np.flatnonzero(sign * (run.best_values - target) <= 0)
        facts["needed"] = reached[0] + 1 if len(reached) else np.nan
        facts["saved"] = 100 * sign * (target - run.best_values[-1]) / abs(target) if target else np.nan
        facts["seeds_won"] = sum(
            final_rank(ours) < final_rank(theirs) for ours, theirs in zip(runs, rivals, strict=True)
        )
    return facts


@lru_cache(maxsize=256)
def read_claim(text: str, names: tuple[str, ...] = FACTS) -> Constraints:
    """A claim is an inequality between facts, in the language of formulas."""
    return Constraints(tuple(FormulaReader(names).constraint(text)))


def holds(claim: str, facts: Mapping[str, float]) -> bool:
    values = np.minimum(list(facts.values()), NEVER)
    return bool(np.all(read_claim(claim, tuple(facts))(values) <= 0))


def fill(text: str, facts: Mapping[str, float], problem: Problem) -> str:
    """Markdown with each {fact} replaced by its value."""

    def shown(match: re.Match[str]) -> str:
        name, value = match[1], facts[match[1]]
        if name.endswith(_VALUES):
            return markdown_text(amount(problem, value, 4))
        if name.endswith("_gap") and value == FLOOR:
            return f"under {number(FLOOR)}"
        return f"{value:,.0f}" if value % 1 == 0 and abs(value) < 1e7 else number(value, 2)

    return PLACEHOLDER.sub(shown, text)
