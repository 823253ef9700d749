"""`seahha run`: optimise one problem."""

import argparse
import io
import os
import re
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

from seahha.cli.run_summary import as_json, as_text
from seahha.cli.signals import Terminated, deaf_to_termination, explaining_interrupt, interrupted_by_termination
from seahha.cli.user_code import (
    FileConstraints,
    FileFunction,
    file_and_function,
    load_module,
    output_to_stderr,
    own_parts,
    prepare_worker,
    user_path,
)
from seahha.common import SeahhaError, quoted
from seahha.files.atomic import check_writable, write_atomically
from seahha.files.evaluations import evaluations_csv
from seahha.files.run_file import load, run_to_bytes
from seahha.methods import METHODS, minimize
from seahha.methods.evaluator import constraint_functions
from seahha.methods.front import problem_for
from seahha.methods.processes import WorkerProcesses
from seahha.problems import Problem, Variable, get_problem
from seahha.problems.problem import MAX_VARIABLES
from seahha.search.heuristic_names import split_heuristics
from seahha.search.optimizer import SEARCHES
from seahha.search.record import GIVEN, Step
from seahha.search.run import Run
from seahha.search.settings import whole_number

MAX_WORKERS = 61  # Windows allows no more
_PASSED_ON = (
    *("method", "budget", "seed", "population", "k", "radius", "probabilities", "rules"),
    *("target", "time_limit", "checkpoint", "batch"),
)
_RANGE = re.compile(r"(?:(?P<name>[^=]{1,100})=)?(?P<low>[^:]+):(?P<high>[^:]+)(?P<integer>:int)?")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Before Python 3.14, argparse takes -5:5 and -1e3 for flags. Nor is the heuristic -mutate one.
    vars(parser)["_negative_number_matcher"] = re.compile(r"-\.?\d|-[a-z]{2}")
    parser.add_argument(
        "problem", help="a built-in name (spring, peaks, cec2013-f11...), file.toml or file.py:function"
    )
    parser.add_argument(
        "--dim", type=int, help="the dimension of a CEC2013 function (10), or how often one range repeats"
    )

    add = parser.add_argument_group("settings").add_argument
    add("--method", default="sea-hha", metavar="NAME", help=f"{', '.join(METHODS)} (default: sea-hha)")
    add("--budget", type=int, default=1000, metavar="N", help="evaluations to spend (default: 1000)")
    add("--seed", type=int, metavar="N", help="repeats a run (default: a fresh one, which is printed)")
    add("--population", type=int, metavar="N", help="default: a tenth of the budget, from 6 to 100")
    add("--k", type=int, metavar="N", help="points in Recent Data and Neighbor (default: 100)")
    add("--radius", metavar="R", help="of exploitation: a distance, or a share of each range such as 5%% (default: 2)")
    add("--probabilities", type=_listed, metavar="A,B,C,D", help="of exploration, exploitation, surrogate and mutation")
    add(
        "--heuristics",
        metavar="LIST",
        help="names, formulas and file.py:function, as in 'default,-mutate,levy,exploitation: X_best + 0.01*N*W'",
    )
    add("--models", type=_listed, metavar="LIST", help="pr, svr, gpr and file.py:regressor (default: pr,svr,gpr)")
    add("--rules", type=_listed, metavar="LIST", help="default: all,recent,neighbor")

    add = parser.add_argument_group("for file.py:function").add_argument
    add(
        "--bounds",
        nargs="+",
        action="extend",
        metavar="RANGE",
        help="such as -5:5, width=0:1 or teeth=12:60:int; or a problem .toml (default: the file's `bounds`)",
    )
    add("--constraints", metavar="NAME", help="a function in the file, <= 0 if feasible (default: its `constraints`)")
    add("--maximize", action="store_true", help="seek the largest value")

    add = parser.add_argument_group("for a costly function").add_argument
    add("--checkpoint", metavar="FILE", help="store each evaluation as it returns; the same command resumes")
    add("--earlier", metavar="FILE", help="start from the results in a run file, which cost no budget")
    add("--workers", type=int, default=1, metavar="N", help="processes that evaluate at once (default: 1)")
    add("--batch", type=int, metavar="N", help="points asked for at once (default: one a worker)")
    add("--target", type=float, metavar="F", help="stop at a feasible value this good")
    add("--time-limit", type=float, metavar="SECONDS", help="start no evaluation after this time")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as JSON")
    add("--out", metavar="FILE", help="write a run file, which the app opens")
    add("--csv", metavar="FILE", help="write every evaluation as a table")
    add("--html", metavar="FILE", help="write a page that plays the run offline")
    add("--quiet", action="store_true", help="show no progress bar")


def execute(arguments: argparse.Namespace) -> int:
    outputs = _outputs(arguments)
    ending: BaseException | None = None
    with deaf_to_termination():
        try:
            with interrupted_by_termination(), output_to_stderr(), warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: tqdm.write(f"seahha: warning: {message}", sys.stderr)
                run = _optimise(arguments)
        except BaseException as error:
            if not isinstance(vars(error).get("run"), Run):
                raise
            run, ending = vars(error)["run"], error
        problems = _write_outputs(run, outputs) if run.steps else []

    is_interrupt = isinstance(ending, KeyboardInterrupt)
    if ending and not is_interrupt:
        problems.insert(0, str(ending) if isinstance(ending, SeahhaError) else f"{type(ending).__name__}: {ending}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console may lack a unit's symbol
    try:
        if run.steps or not problems:
            print(as_json(run) if arguments.json else as_text(run), flush=True)
    finally:
        for problem in problems:
            print(f"seahha: {problem}", file=sys.stderr)
    if ending and arguments.checkpoint and (is_interrupt or run.steps):
        print("Give the same command again to resume.", file=sys.stderr)
    if is_interrupt:
        return 128 + ending.args[0] if isinstance(ending, Terminated) else 130
    return 2 if problems else 0 if run.success else 1


def _write_outputs(run: Run, outputs: list[tuple[str, Callable[[Run], bytes]]]) -> list[str]:
    """Writes all that can be written, and returns what went wrong."""
    problems, is_saved = [], False
    for path, render in outputs:
        try:
            write_atomically(path, render(run))
            is_saved |= render is run_to_bytes
        except Exception as error:
            problems.append(str(error) if isinstance(error, SeahhaError) else f"Cannot write {path}: {error}")
    if problems and not is_saved:
        with suppress(OSError, SeahhaError):
            rescue = Path(tempfile.mkdtemp(prefix="seahha-")) / "run.seahha"
            write_atomically(rescue, run_to_bytes(run))
            problems.append(f"The run was saved as {rescue} instead.")
    return problems


def _optimise(arguments: argparse.Namespace) -> Run:
    options = {name: getattr(arguments, name) for name in _PASSED_ON if getattr(arguments, name) is not None}
    if arguments.heuristics is not None:
        options["heuristics"] = own_parts(arguments.heuristics)
    if arguments.models is not None:
        options["models"] = own_parts(",".join(arguments.models))
    workers = whole_number("--workers", arguments.workers, 1, MAX_WORKERS)
    if workers > 1:
        if arguments.method in METHODS and arguments.method not in SEARCHES:
            raise SeahhaError(f"--workers works with {' and '.join(SEARCHES)}, not with {arguments.method}.")
        options.setdefault("batch", workers)
    if arguments.earlier:
        options["earlier"] = load(arguments.earlier)

    if arguments.html:
        from seahha.player.export import MAX_STEPS

        if arguments.budget + (len(options["earlier"].steps) if arguments.earlier else 0) > MAX_STEPS:
            raise SeahhaError(f"--html plays runs of up to {MAX_STEPS:,} evaluations. Lower --budget, or use --out.")

    problem, fun, constraints = _target(arguments)
    with ExitStack() as stack:
        # Even one worker is a process of its own, so that a crash is only a failed evaluation. A formula cannot crash,
        # and is quicker than sending it anywhere; the batches, and so the run, are the same.
        if fun:
            processes = WorkerProcesses(workers, prepare=partial(prepare_worker, workers == 1))
            options["executor"] = stack.enter_context(processes)
        if not arguments.quiet:
            options["callback"] = stack.enter_context(_progress(problem, arguments))
        if fun and workers > 1 and arguments.checkpoint:
            stack.enter_context(explaining_interrupt())
        return minimize(fun, problem, constraints=constraints, **options) if fun else minimize(problem, **options)


def _target(arguments: argparse.Namespace) -> tuple[Problem, FileFunction | None, FileConstraints | None]:
    file, name = file_and_function(arguments.problem)
    if name is None:
        if file.lower().endswith(".py"):
            raise SeahhaError(f"Name the function too, as in {file}:my_function.")
        for flag in ("bounds", "constraints", "maximize"):
            if getattr(arguments, flag):
                raise SeahhaError(f"--{flag} goes with file.py:function. {file} sets its own.")
        return get_problem(file, arguments.dim), None, None

    path = user_path(file)
    fun, members = FileFunction(path, name), vars(load_module(path))
    if not callable(fun.find()):
        raise SeahhaError(f"{name} in {path.name} is not a function.")
    constraints = FileConstraints(path, arguments.constraints or "constraints")
    is_constrained = (arguments.constraints or "constraints" in members) and constraint_functions(constraints.find())

    bounds = _bounds(arguments.bounds, arguments.dim) if arguments.bounds else members.get("bounds")
    if bounds is None:
        raise SeahhaError(
            f"Give the ranges, as in --bounds 0:1 -5:5, or set bounds = [(0, 1), (-5, 5)] in {path.name}."
        )
    if isinstance(bounds, Problem) and not bounds.source:
        bounds = replace(bounds, maximize=bounds.maximize or arguments.maximize)
    problem = problem_for(fun, bounds, None, arguments.maximize or None)
    if arguments.dim not in (None, problem.dim):
        raise SeahhaError(f"--dim is {arguments.dim}, but the bounds give {problem.dim} variables.")
    if not problem.source:
        problem = replace(problem, name=f"{path.name}:{name}", measure=name)
    return problem, fun, constraints if is_constrained else None


def _bounds(words: list[str], dim: int | None) -> Problem:
    if len(words) == 1 and words[0].lower().endswith(".toml"):
        return get_problem(words[0])
    if len(words) == 1 and dim is not None:
        words = words * whole_number("--dim", dim, 1, MAX_VARIABLES)
    variables = tuple(_variable(word, number) for number, word in enumerate(words, start=1))
    if len({variable.name for variable in variables}) < len(variables):
        raise SeahhaError("--bounds gives two variables the same name.")
    return Problem("", variables)


def _variable(word: str, number: int) -> Variable:
    parts = _RANGE.fullmatch(word.replace("−", "-"))
    try:
        if parts is None or not word.isprintable():
            raise ValueError
        low, high = float(parts["low"]), float(parts["high"])
    except ValueError:
        raise SeahhaError(
            f"--bounds takes ranges such as -5:5, width=0:1 or teeth=12:60:int, not {quoted(word)}."
        ) from None
    return Variable((parts["name"] or "").strip() or f"x{number}", low, high, integer=bool(parts["integer"]))


def _listed(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _outputs(arguments: argparse.Namespace) -> list[tuple[str, Callable[[Run], bytes]]]:
    """The files to write, once it is certain that each can be written and would overwrite no input."""
    named = [arguments.problem, *split_heuristics(arguments.heuristics or ""), *(arguments.models or [])]
    inputs = [*(file_and_function(word)[0] for word in named), *(arguments.bounds or [])]
    taken = {_place(path): "an input" for path in inputs if path.lower().endswith((".py", ".toml"))}
    if arguments.earlier:
        taken[_place(arguments.earlier)] = "--earlier"
    renderers = {"out": run_to_bytes, "csv": evaluations_csv, "html": _page}
    paths = {flag: path for flag in ("checkpoint", *renderers) if (path := getattr(arguments, flag)) is not None}
    for flag, path in paths.items():
        check_writable(path)
        if (other := taken.setdefault(_place(path), f"--{flag}")) != f"--{flag}":
            raise SeahhaError(f"--{flag} names the same file as {other}: {quoted(path, 200)}.")
    return [(path, renderers[flag]) for flag, path in paths.items() if flag in renderers]


def _place(path: str) -> str:
    return os.path.normcase(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111


def _page(run: Run) -> bytes:
    from seahha.player.export import run_page

    return run_page(run).encode("utf-8")


@contextmanager
def _progress(problem: Problem, arguments: argparse.Namespace) -> Iterator[Callable[[Step], None]]:
    """The bar appears with the first result, so that a refusal stands alone and a resumed run starts part-way."""
    bar: Any = None
    best: Step | None = None

    def show(step: Step) -> None:
        nonlocal bar, best
        if bar is None:
            source = arguments.checkpoint or arguments.earlier
            past = load(source).steps[: step.index] if step.index else ()
            spent = sum(one.heuristic != GIVEN for one in past) if arguments.checkpoint else 0
            best = min(past, key=lambda one: one.rank(problem.sign), default=None)
            seconds = 0.1 if sys.stderr.isatty() else 5.0  # a log needs fewer updates
            bar = tqdm(total=arguments.budget, initial=spent, unit="eval", mininterval=seconds, miniters=1)
        if best is None or step.rank(problem.sign) < best.rank(problem.sign):
            best = step
        state = f"best {best.f:.7g}" if best.feasible else step.error[:60] if best.failed else "none feasible yet"
        bar.set_postfix_str(" ".join(state.split()), refresh=False)
        bar.update(step.heuristic != GIVEN)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
