"""`file.py:function` on the command line: the only place where seahha loads a user's Python."""

import importlib.util
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from seahha.common import Array, SeahhaError, quoted
from seahha.methods.evaluator import constraint_functions
from seahha.search.inputs import checked_constraints

_MODULE_NAME = "seahha_user_file"  # not the file's own, which could hide a module in use


@cache
def load_module(path: Path) -> ModuleType:
    """Run the file once, as an import would, with its folder's other modules within reach."""
    spec = importlib.util.spec_from_file_location(_MODULE_NAME, path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise SeahhaError(f"There is no Python file {quoted(str(path), 200)}.")
    sys.modules[_MODULE_NAME] = module = importlib.util.module_from_spec(spec)
    sys.path.insert(0, str(path.parent))
    words, sys.argv = sys.argv, [str(path)]
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f" at line {lines[-1]}" if lines else ""
        raise SeahhaError(f"Loading {path.name} failed{place}: {type(error).__name__}: {error}") from None
    finally:
        sys.argv = words
    return module


@dataclass(frozen=True)
class FileFunction:
    """A function by its file and name, so that a worker process can load it for itself."""

    path: Path
    name: str

    def find(self) -> Any:
        members = vars(load_module(self.path))
        if self.name not in members:
            own = [name for name, value in members.items() if getattr(value, "__module__", "") == _MODULE_NAME]
            defined = ", ".join(own) or "no function"
            raise SeahhaError(f"{self.path.name} has nothing called {quoted(self.name)}. It defines {defined}.")
        return members[self.name]

    def __call__(self, x: Array) -> Any:
        return self.find()(x)


class FileConstraints(FileFunction):
    """Anything that `minimize` takes as constraints."""

    def __call__(self, x: Array) -> Any:
        values = [function(x.copy()) for function in constraint_functions(self.find())]
        return (
            None if any(part is None for part in values) else [g for part in values for g in checked_constraints(part)]
        )


@contextmanager
def worker_pool(workers: int) -> Iterator[ProcessPoolExecutor | None]:
    if workers == 1:
        yield None
        return
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_serve_parent_only)
    try:
        yield pool
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        raise
    finally:
        pool.shutdown()


def _serve_parent_only() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def output_to_stderr() -> Iterator[None]:
    """Keep what a function prints, or a program that it starts, out of the result on standard output."""
    sys.stdout.flush()
    saved, stream = os.dup(1), sys.stdout
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    try:
        yield
    finally:
        stream.flush()
        sys.stdout = stream
        os.dup2(saved, 1)
        os.close(saved)
