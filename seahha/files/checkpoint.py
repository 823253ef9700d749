"""A checkpoint: a run file that is not packed, and gains a line whenever an evaluation returns."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from seahha.common import SeahhaError, quoted
from seahha.files.atomic import FilePath, opened, write_atomically
from seahha.files.json_fields import json_line, parse_line
from seahha.files.problem_json import problem_from_json, problem_to_json
from seahha.files.run_file import MAX_FILE_BYTES, Contents, read_contents, run_lines
from seahha.files.step_json import Result, step_to_json
from seahha.problems import Problem
from seahha.problems.toml_file import read_definition
from seahha.search.record import GIVEN, Point, Step
from seahha.search.run import Run


class Checkpoint:
    """Starts a file for the run `start`, or takes up the one that an earlier call with the same arguments left.

    `run` is then where to go on from, and `waiting` holds results that had returned but were not yet steps.
    """

    def __init__(self, path: FilePath, start: Run, *, batch: int, any_seed: bool) -> None:
        self.run = start
        self.waiting: dict[Point, Result] = {}
        with opened(path, "use the checkpoint") as file:
            self._path = file.absolute()  # the user's function may change the working folder
            if file.exists() and not file.is_file():
                raise OSError("it is not an ordinary file")
            if file.exists() and file.stat().st_size:
                self._take_up(start, batch, any_seed)
            else:
                write_atomically(file, run_lines(start, batch=batch))
            self._length = file.stat().st_size

    def add_result(self, result: Result) -> None:
        self._append(json_line({"result": result._asdict()}), sync=True)

    def add_steps(self, steps: Sequence[Step]) -> None:
        """A batch takes one line, so it is stored whole or not at all. If lost, it follows again from its results."""
        self._append(json_line([step_to_json(step) for step in steps]), sync=False)

    def _append(self, line: bytes, sync: bool) -> None:
        with opened(self._path, "add to the checkpoint") as path, path.open("r+b") as file:
            if file.seek(0, os.SEEK_END) != self._length:
                raise OSError("another run is writing to it")
            try:
                file.write(line)
                file.flush()
                if sync:
                    os.fsync(file.fileno())
            finally:  # after Ctrl-C, results under way are still to be added
                self._length = file.tell()

    def _take_up(self, start: Run, batch: int, any_seed: bool) -> None:
        name = quoted(self._path.name, 200)
        with self._path.open("r+b") as file:
            try:
                contents = read_contents(file, MAX_FILE_BYTES)
            except SeahhaError as error:
                raise SeahhaError(f"{name} cannot serve as the checkpoint, and was left as it is. {error}") from None
            if not contents.batch:
                raise SeahhaError(f"{name} is a saved run, not a checkpoint. seahha.fork continues a saved run.")
            if any_seed:
                start = replace(start, settings=replace(start.settings, seed=contents.run.settings.seed))
            if differences := list(_differences(contents, start, batch)):
                raise SeahhaError(
                    f"The checkpoint {name} belongs to another run: {'; '.join(differences[:5])}. "
                    "Repeat the call that began it, or choose another file."
                )
            # Drop a line that a kill cut short.
            file.truncate(contents.length)
            file.seek(contents.length - 1)
            if file.read(1) != b"\n":
                file.write(b"\n")
        self.run, self.waiting = replace(start, steps=contents.run.steps), contents.waiting


def _differences(contents: Contents, start: Run, batch: int) -> Iterator[str]:
    stored = contents.run
    then = _facts(stored.problem, stored, contents.batch)
    now = _facts(problem_from_json(parse_line(json_line(problem_to_json(start)))), start, batch)
    for name, value in then.items():
        if name in now and value != now[name]:
            yield f"its {name} is {quoted(value)}, not {quoted(now[name])}"
    shared = max([0, *(fork.at for fork in stored.forks)])
    shared += sum(step.heuristic == GIVEN for step in stored.steps[shared : len(start.steps) + 1])
    if _results(stored.steps[:shared]) != _results(start.steps):
        yield "it began from other earlier results"


def _facts(problem: Problem, run: Run, batch: int) -> dict[str, Any]:
    facts: dict[str, Any] = {"problem": problem.id or problem.name, "number of variables": problem.dim}
    for number, variable in enumerate(problem.variables, start=1):
        facts[f"variable {number}"] = variable.name
        facts[f"range for {variable.name} (bounds)"] = (variable.low, variable.high)
        facts[f"integrality for {variable.name}"] = variable.integer
    definition = read_definition(problem.source) if problem.source else None
    return facts | {
        "formula": definition and definition.formula,
        "list of constraints": [rule.formula for rule in definition.rules] if definition else [],
        "table of constants": definition.constants if definition else {},
        "maximize": problem.maximize,
        **vars(run.settings),
        "list of forks": [{"at": fork.at, **fork.changes} for fork in run.forks],
        "batch": batch,
    }


def _results(steps: Sequence[Step]) -> bytes:
    return json_line([(step.x, step.f, step.g) for step in steps])  # as text, in which NaN equals NaN
