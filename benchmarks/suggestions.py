"""Rounds of suggested experiments against one space-filling design of the same size.

Run with `python -m benchmarks.suggestions`. It also checks the note on model quality against what then happened.
"""

import argparse
import sys
from dataclasses import replace
from statistics import median

import numpy as np
from tqdm import tqdm

from seahha.experiments.suggestions import best_so_far, suggest
from seahha.experiments.table import Experiment, Line, Table
from seahha.problems import Problem, get_problem

PROBLEMS = (
    *(("branin", 2), ("himmelblau", 2), ("peaks", 2), ("gomez-levy", 2)),
    *(("spring", 3), ("pressure-vessel", 4), ("cantilever-beam", 5), ("cec2013-f1", 5), ("cec2013-f11", 5)),
)
ROUNDS, BATCH = 10, 4


def campaign(problem: Problem, rounds: int, batch: int, seed: int) -> tuple[float, list[float]]:
    """The best result's gap to the optimum, and each prediction's miss as a multiple of the stated typical miss."""
    table, misses = Table.empty(problem), []
    for _ in range(rounds):
        suggestions = suggest(table, batch, seed)
        for row in suggestions.experiments:
            result = problem(row.x)
            table = replace(table, lines=(*table.lines, Line((), Experiment(row.x, result))))
            if suggestions.predictor and suggestions.predictor.typical_error and row.predicted is not None:
                misses.append(abs(row.predicted - result) / suggestions.predictor.typical_error)
    best = best_so_far(table)
    assert best is not None and problem.optimum is not None
    return best[1] - problem.optimum, misses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    seeds = range(parser.parse_args().seeds)
    misses: list[float] = []
    print("| Problem | Variables | In rounds | One design | Ratio |\n|---|---|---|---|---|")
    for name, dim in tqdm(PROBLEMS, disable=not sys.stderr.isatty()):
        problem = get_problem(name, dim)
        campaigns = [campaign(problem, ROUNDS, BATCH, seed) for seed in seeds]
        misses += [miss for _, some in campaigns for miss in some]
        guided = median(gap for gap, _ in campaigns)
        blind = median(campaign(problem, 1, ROUNDS * BATCH, seed)[0] for seed in seeds)
        tqdm.write(f"| `{name}` | {dim} | {guided:.3g} | {blind:.3g} | {guided / blind:.2g} |")
    once, twice = (np.mean(np.array(misses) <= multiple) for multiple in (1, 2))
    print(f"\nOf {len(misses):,} predictions, {once:.0%} were within the stated miss, {twice:.0%} within twice it.")


if __name__ == "__main__":
    main()
