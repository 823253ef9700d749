"""How good the two methods are, against their peers and the paper. Prints Markdown tables.

python -m benchmarks.optimisers [SECTION ...]

Finished runs are kept in results/runs.csv, so the command resumes, and with that file in place it only prints.
Delete a method's rows to run it again.
"""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
from scipy.stats import rankdata

from benchmarks.ledger import ABLATIONS, Case, Ledger, problem_of
from benchmarks.report import chosen_sections, table
from benchmarks.unseen_problems import DESIGNS
from seahha.common import Array
from seahha.study.published import published

FLOOR = 1e-8  # smaller errors count as 0, as in the competition
SAME = 1e-4  # errors within this share of each other are a tie: two methods found the same minimum
CEC = [f"cec2013-f{number}" for number in range(1, 29)]
BBOB = [f"bbob-f{number}" for number in range(1, 25)]
ENGINEERING = ["cantilever-beam", "spring", "pressure-vessel"]


def seed_counts(quick: int, slow: int) -> dict[str, int]:
    """Seeds count from 0. Tuning used seeds from 100 up."""
    counts = dict.fromkeys(["adaptive", "sea-hha", "lq-cma-es", "cma-es", "dycors", "cobyqa", "scipy-de"], quick)
    return counts | dict.fromkeys(["lq-cma-es", "dycors", "cobyqa"], slow)


# Problems, dimension, budget, and the number of seeds for each method. The first method is compared with the rest.
CONTESTS: dict[str, tuple[list[str], int, int, dict[str, int]]] = {
    "10-D": (CEC, 10, 1000, seed_counts(5, 5)),
    "5-D": (CEC, 5, 1000, seed_counts(3, 3)),
    "30-D": (CEC[::2], 30, 1000, seed_counts(3, 1)),
    "budget-200": (CEC, 10, 200, seed_counts(3, 3)),
    "bbob": (BBOB, 10, 1000, seed_counts(3, 3)),
    "ablation": (CEC, 10, 1000, dict.fromkeys(["adaptive", *ABLATIONS], 5)),
}


def errors(ledger: Ledger, problem: str, dim: int, budget: int, method: str, seeds: int) -> Array:
    return np.array([ledger.error(Case(problem, dim, budget, method, seed)) for seed in range(seeds)])


def contest(ledger: Ledger, problems: list[str], dim: int, budget: int, seeds: Mapping[str, int]) -> None:
    medians = np.array(
        [[np.median(errors(ledger, name, dim, budget, *method)) for method in seeds.items()] for name in problems]
    )
    medians[medians < FLOOR] = 0.0
    table(["Median error", *seeds], ([name, *row] for name, row in zip(problems, medians.tolist(), strict=True)))

    ties = np.isclose(medians[:, :, None], medians[:, None, :], rtol=SAME, atol=0)
    levelled = np.where(ties, medians[:, None, :], np.inf).min(axis=2)
    ranks, lead = rankdata(levelled, axis=1).mean(axis=0), np.sign(levelled - levelled[:, :1])
    rows = [
        [method, count, f"{rank:.2f}", *(int(np.sum(signs == sign)) if place else "" for sign in (1, 0, -1))]
        for place, ((method, count), rank, signs) in enumerate(zip(seeds.items(), ranks, lead.T, strict=True))
    ]
    table(["Method", "Seeds", "Mean rank", "Adaptive is better", "Level", "Worse"], rows)


def designs(ledger: Ledger, problems: Iterable[str], seeds: int) -> None:
    rows = []
    for name in problems:
        gaps = 100 * errors(ledger, name, 0, 1000, "adaptive", seeds) / abs(problem_of(name, 0).optimum or 1)
        rows.append([name, f"{np.isfinite(gaps).sum()} of {seeds}", f"{np.median(gaps):z.4f}%", f"{gaps.max():z.4f}%"])
    table(["Problem", "Feasible", "Median above the optimum", "Worst"], rows)


def against_the_paper(ledger: Ledger) -> None:
    rows = []
    cases = [(name, 0) for name in ENGINEERING] + [(CEC[n - 1], dim) for dim in (5, 10) for n in (1, 6, 11, 12)]
    for name, dim in cases:
        problem = problem_of(name, dim)
        mean = float(errors(ledger, name, dim, 1000, "sea-hha", 10).mean()) + (problem.optimum or 0)
        rows.append([name, problem.dim, f"{mean:.5g}", f"{published(problem)['SEA-HHA'].mean:.5g}"])
    table(["Problem", "D", "sea-hha, mean of 10 seeds", "The paper's mean"], rows)


OTHERS: dict[str, Callable[[Ledger], None]] = {
    "engineering": lambda ledger: designs(ledger, ENGINEERING, 30),
    "designs": lambda ledger: designs(ledger, DESIGNS, 5),
    "paper": against_the_paper,
}


def main() -> None:
    ledger = Ledger()
    for section in chosen_sections(__doc__, [*CONTESTS, *OTHERS]):
        print(f"## {section}\n")
        if section in CONTESTS:
            contest(ledger, *CONTESTS[section])
        else:
            OTHERS[section](ledger)


if __name__ == "__main__":
    main()
