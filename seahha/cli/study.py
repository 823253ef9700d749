"""`seahha study`: compare methods or settings over many problems and seeds."""

import argparse
import io
import sys
from collections import Counter
from concurrent.futures import Executor
from contextlib import AbstractContextManager

from tqdm import tqdm

from seahha.common import SeahhaError
from seahha.files.atomic import check_writable, write_atomically
from seahha.methods import METHODS
from seahha.search.settings import MAX_SEED, whole_number
from seahha.study import plan
from seahha.study.comparison import Comparison
from seahha.study.cost import cpu_seconds, duration
from seahha.study.engine import dask_workers, run_trials
from seahha.study.plan import Study, named_entrants, named_problems
from seahha.study.results import Results
from seahha.study.store import Store
from seahha.study.table_text import as_plain_text
from seahha.study.tables import published_table, ranking_table, results_table, table_files
from seahha.study.trial import Outcome, Trial
from seahha.study.workers import MAX_WORKERS, LocalWorkers, core_count

_FEW = 5  # problems, failures and the like that are worth listing one by one


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problems",
        nargs="*",
        metavar="PROBLEM",
        help="built-in names, file.toml, or the groups cec2013, engineering and classic",
    )
    add = parser.add_argument_group("what to run").add_argument
    add("--paper", action="store_true", help="the paper's experiment; any other argument replaces that part of it")
    add(
        "--methods",
        nargs="+",
        action="extend",
        metavar="METHOD",
        help=f"{', '.join(METHODS)}, each with any settings, as in sea-hha:k=30:radius=5%%. "
        "The rest are compared with the first (default: sea-hha random)",
    )
    add("--dims", nargs="+", action="extend", type=int, metavar="D", help="of the CEC2013 functions (default: 10)")
    add("--seeds", type=int, metavar="N", help="runs of each method on each problem (default: 10)")
    add("--first-seed", type=int, default=0, metavar="N", help="default: 0")
    add("--budget", type=int, default=1000, metavar="N", help="evaluations a run (default: 1000)")

    add = parser.add_argument_group("how to run it").add_argument
    add("--out", default="study", metavar="FOLDER", help="for runs and tables; its runs are reused (default: study)")
    add("--workers", type=int, metavar="N", help="processes on this machine (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add("--dry-run", action="store_true", help="state the size and rough cost, and run nothing")
    add("--quiet", action="store_true", help="show no progress bar")


def execute(arguments: argparse.Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console may lack a label's letters
    study, store, workers = _study(arguments), Store(arguments.out), _worker_count(arguments)
    outcomes = store.read(study.trials)
    missing = [trial for trial in study.trials if trial.key not in outcomes]
    _announce(study, store, missing)
    if arguments.dry_run:
        return 0

    store.folder.mkdir(parents=True, exist_ok=True)
    check_writable(store.folder / "tables.md")
    failures = _run(missing, outcomes, store, arguments, workers) if missing else []
    if outcomes:
        _report(Comparison(Results.of(study, outcomes)), store)
    if failures:
        _warn(f"{len(failures):,} runs failed, and are not in the tables. The same command tries them again.", failures)
    return 1 if failures else 0


def _study(arguments: argparse.Namespace) -> Study:
    paper = arguments.paper
    if not (paper or arguments.problems):
        raise SeahhaError("Name the problems first, as in `seahha study spring cec2013-f1`, or give --paper.")
    names = arguments.problems or plan.PAPER_PROBLEMS
    scalable = any(name.lower().startswith("cec") for name in names)
    problems = named_problems(names, arguments.dims or (plan.PAPER_DIMS if paper and scalable else ()))
    methods = arguments.methods or (plan.PAPER_METHODS if paper else ("sea-hha", "random"))
    seeds = arguments.seeds if arguments.seeds is not None else plan.PAPER_SEEDS if paper else 10
    count = whole_number("--seeds", seeds, 1, plan.MAX_SEEDS)
    first = whole_number("--first-seed", arguments.first_seed, 0, MAX_SEED - count + 1)
    return Study(problems, named_entrants(methods, arguments.budget), range(first, first + count))


def _worker_count(arguments: argparse.Namespace) -> int:
    if arguments.workers is None:
        return min(core_count(), MAX_WORKERS)
    if arguments.scheduler is not None:
        raise SeahhaError("--workers is for this machine, and a Dask cluster has its own. Give one of the two.")
    return whole_number("--workers", arguments.workers, 1, MAX_WORKERS)


def _announce(study: Study, store: Store, missing: list[Trial]) -> None:
    sizes = {"problem": len(study.problems), "method": len(study.entrants), "seed": len(study.seeds)}
    shape = " x ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in sizes.items())
    cost = f", about {duration(cpu_seconds(missing))} of CPU" if missing else ""
    print(f"{shape}: {len(study.trials) - len(missing):,} runs stored, {len(missing):,} to do{cost}.", flush=True)
    if store.damaged:
        _warn("These stored runs are damaged, and count as not done:", store.damaged)
    if store.releases:
        _warn(f"Some stored runs were made by seahha {', '.join(sorted(store.releases))}. A new --out redoes them.", [])


def _run(
    missing: list[Trial], outcomes: dict[str, Outcome], store: Store, arguments: argparse.Namespace, workers: int
) -> list[str]:
    """Adds to `outcomes`, and returns a line for each failure."""
    failures = []
    pool: AbstractContextManager[Executor] = (
        LocalWorkers(workers) if arguments.scheduler is None else dask_workers(arguments.scheduler)
    )
    bar = {"total": len(outcomes) + len(missing), "initial": len(outcomes), "disable": arguments.quiet}
    seconds = 0.1 if sys.stderr.isatty() else 5.0  # a log needs fewer updates
    try:
        with pool as executor, tqdm(unit="run", mininterval=seconds, smoothing=0, **bar) as progress:
            for trial, result in run_trials(missing, executor):
                if isinstance(result, str):
                    failures.append(f"{trial.key}: {result}")
                else:
                    store.write(trial, result)
                    outcomes[trial.key] = result
                progress.update()
    except KeyboardInterrupt:
        _warn(f"{len(outcomes):,} runs are stored. Give the same command again to resume.", [])
        raise
    return failures


def _report(comparison: Comparison, store: Store) -> None:
    files = table_files(comparison)
    for name, data in files.items():
        write_atomically(store.folder / name, data)
    for name in {"published.csv", "pairs.csv"} - files.keys():  # an earlier study's would pass for this one's
        (store.folder / name).unlink(missing_ok=True)

    if len(comparison.contests) <= _FEW:
        print("", as_plain_text(results_table(comparison)), sep="\n")
    if comparison.others:
        print("", as_plain_text(ranking_table(comparison)), sep="\n")
    if verdicts := Counter(row[-1] for row in published_table(comparison).rows):
        counts = ", ".join(f"{word} on {verdicts[word]}" for word in ("better", "level", "worse"))
        print(f"\nAgainst its published means, SEA-HHA is {counts}.")
    print(f"\nWrote {', '.join(files)} in {store.folder}")


def _warn(heading: str, lines: list[str]) -> None:
    more = [f"and {len(lines) - _FEW:,} more"] if len(lines) > _FEW else []
    print(heading, *(f"  {line}" for line in lines[:_FEW] + more), sep="\n", file=sys.stderr)
