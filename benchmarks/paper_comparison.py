"""Checks SEA-HHA against the paper's published means, and packs a study as the summary that the app shows.

python -m benchmarks.paper_comparison                  # report on the shipped summary
python -m benchmarks.paper_comparison FOLDER [--ship]  # report on the folder of a `seahha study --paper`
"""

import argparse
import sys
from collections import Counter, defaultdict
from pathlib import Path

from seahha.methods import METHODS
from seahha.study import plan
from seahha.study.comparison import Comparison, Description
from seahha.study.plan import Study, named_entrants, named_problems
from seahha.study.published import REFERENCE, published, verdicts
from seahha.study.results import Results
from seahha.study.store import Store
from seahha.study.summary import SHIPPED, shipped_results, summary_bytes
from seahha.study.table_text import as_plain_text
from seahha.study.tables import case_name, ranking_table
from seahha.study.trial import Outcome

TARGET = 82  # cases, of 87, on which ours is to be level or better
SUITES = {
    **{f"cec2013 --dims {dim}": named_problems(["cec2013"], [dim]) for dim in plan.PAPER_DIMS},
    "engineering": named_problems(["engineering"]),
}


def read_folder(folder: Path) -> Results:
    """For each suite and method, the seeds from 0 that have run on every problem."""
    store, entrants = Store(folder), named_entrants(METHODS, plan.PAPER_BUDGET)
    outcomes: dict[str, Outcome] = {}
    for problems in SUITES.values():
        for label, settings in entrants.items():
            for seed in range(plan.PAPER_SEEDS):
                found = store.read(Study(problems, {label: settings}, [seed]).trials)
                if len(found) < len(problems):
                    break
                outcomes |= found
    every_problem = tuple(problem for problems in SUITES.values() for problem in problems)
    results = Results.of(Study(every_problem, entrants, range(plan.PAPER_SEEDS)), outcomes)
    return results.only(
        every_problem, [label for label in entrants if any(label in of for of in results.runs.values())]
    )


def commands(results: Results) -> list[str]:
    names = {method.label: name for name, method in METHODS.items()}
    lines = []
    for suite, problems in SUITES.items():
        by_seeds = defaultdict(list)
        for label, sample in results.runs.get(problems[0], {}).items():
            by_seeds[len(sample)].append(names[label])
        lines += [f"seahha study {suite} --seeds {seeds} --methods {' '.join(by_seeds[seeds])}" for seeds in by_seeds]
    return lines


def report(results: Results) -> bool:
    print(*commands(results), sep="\n")
    for suite, problems in SUITES.items():
        comparison = Comparison(results.only(problems, list(results.runs.get(problems[0], [REFERENCE]))))
        print(f"\n{suite}: {dict(Counter(verdicts(comparison.results).values()))} against the published means")
        print(as_plain_text(ranking_table(comparison)))

    found = verdicts(results)
    for problem in (problem for problem, verdict in found.items() if verdict == "worse"):
        ours, theirs = Description.of(problem, results.runs[problem][REFERENCE]), published(problem)[REFERENCE]
        means = " against ".join(f"{one.mean:.5g} (SD {one.std:.2g})" for one in (ours, theirs))
        print(f"Worse: {case_name(problem)}, {means}")
    counts = Counter(found.values())
    print(
        f"\nLevel or better on {len(found) - counts['worse']} of {len(found)} cases (target: {TARGET}): {dict(counts)}"
    )
    return len(found) - counts["worse"] >= TARGET


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--ship", action="store_true", help="replace the shipped summary with this folder's")
    arguments = parser.parse_args()
    results = read_folder(arguments.folder) if arguments.folder else shipped_results()
    if not results.runs:
        parser.error("that folder holds no whole seed of any of the paper's suites")
    if arguments.ship and arguments.folder:
        SHIPPED.write_bytes(summary_bytes(results, commands(results)))
    return 0 if report(results) else 1


if __name__ == "__main__":
    sys.exit(main())
