"""Several evaluations at once on the user's executor."""

import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from seahha.common import SeahhaError, warn
from seahha.methods.evaluator import Evaluator, Outcome, crashed
from seahha.methods.processes import POLL_SECONDS, WorkerProcesses, evaluate_pickled
from seahha.search.record import Point

Keep = Callable[[Point, Outcome], None]

_ADVICE = (
    "Worker processes need a function that is defined at the top level of a module that they can import, and a script "
    "needs `if __name__ == '__main__':` round its run. For a notebook's function or a lambda, use "
    "`from joblib.externals.loky import get_reusable_executor` and `executor=get_reusable_executor(4)`."
)


class Workers:
    """The user's executor, or a stand-in once a crash has broken it.

    When `patient`, a first Ctrl-C waits for the evaluations under way, so that they are kept too.
    """

    def __init__(self, executor: Any, evaluator: Evaluator, patient: bool) -> None:
        self._executor, self._evaluator, self._patient = executor, evaluator, patient
        self._stand_in: WorkerProcesses | None = None
        self.in_this_process = isinstance(executor, ThreadPoolExecutor) and not isinstance(executor, WorkerProcesses)

    def evaluate(self, points: Sequence[Point], keep: Keep) -> None:
        """Hand each outcome to `keep` as it returns."""
        failures = self._evaluate_all(points, keep)
        is_broken = any(isinstance(error, BrokenExecutor) for error in failures.values())
        if is_broken and (stand_in := _stand_in_for(self._executor)):
            self._executor = self._stand_in = stand_in
            failures = self._evaluate_all(list(failures), keep)
            if not failures:
                warn("A worker process died, which broke the executor. The run goes on in processes of its own.")
        for error in failures.values():
            cause = f"{type(error).__name__}: {error}"
            if is_broken or isinstance(error, BrokenExecutor) or "pickl" in cause.lower() or "local object" in cause:
                cause = f"{cause.rstrip('.')}. {_ADVICE}"
            raise SeahhaError(f"The executor could not run the function. {cause}") from error

    def close(self) -> None:
        if self._stand_in:
            self._stand_in.shutdown()

    def _submit(self, x: Point) -> Any:
        if isinstance(self._executor, ProcessPoolExecutor):
            return self._executor.submit(evaluate_pickled, pickle.dumps(self._evaluator), x)
        return self._executor.submit(self._evaluator, x)

    def _evaluate_all(self, points: Sequence[Point], keep: Keep) -> dict[Point, Exception]:
        """Returns the executor's own errors. The function's are outcomes."""
        returned: SimpleQueue[Point] = SimpleQueue()
        futures: dict[Point, Any] = {}
        failures: dict[Point, Exception] = {}

        def take(x: Point, interrupted: bool) -> None:
            try:
                outcome = futures[x].result()
            except Exception as error:
                if type(error).__name__ != "KilledWorker":  # Dask has already tried it on several workers
                    failures[x] = error
                    return
                outcome = crashed(x, "Dask's workers died")
            if not (interrupted and outcome.error):  # Ctrl-C may be what made it fail
                keep(x, outcome)

        def collect(ending: BaseException | None = None) -> None:
            while futures:
                try:
                    x = returned.get(timeout=POLL_SECONDS)
                except Empty:
                    continue
                if x in futures:
                    with suppress(*([Exception] if ending else [])):  # the first error is the one to tell
                        try:
                            take(x, isinstance(ending, KeyboardInterrupt))
                        except Exception:
                            del futures[x]
                            raise
                    futures.pop(x, None)

        try:
            for x in points:
                try:
                    futures[x] = self._submit(x)
                except Exception as error:
                    failures[x] = error
                else:
                    futures[x].add_done_callback(lambda _, x=x: returned.put(x))
            collect()
        except BaseException as ending:
            # A subclass of KeyboardInterrupt stands for SIGTERM, whose sender will not wait.
            waits = isinstance(ending, Exception) or (self._patient and type(ending) is KeyboardInterrupt)
            for x, future in list(futures.items()):
                if future.done():
                    is_wanted = not future.cancelled() and future.exception() is None
                else:
                    is_wanted = future.cancel() is False and waits  # False means under way; Dask's cancel gives None
                if is_wanted:
                    future.add_done_callback(lambda _, x=x: returned.put(x))
                else:
                    del futures[x]
            collect(ending)
            raise
        finally:
            for future in futures.values():
                future.cancel()
        return failures


def _stand_in_for(pool: Any) -> WorkerProcesses | None:
    """Processes started and prepared as those of a standard or loky pool were. Neither has a public way to ask."""
    context = getattr(pool, "_mp_context", None) or getattr(pool, "_context", None)
    if context is None or not all(hasattr(pool, name) for name in ("_max_workers", "_initializer", "_initargs")):
        return None
    count = pool._max_workers
    prepare = pool._initializer and partial(pool._initializer, *pool._initargs)
    if isinstance(pool, ProcessPoolExecutor):
        return WorkerProcesses(count, context, prepare)
    from joblib.externals.loky.backend.reduction import dumps

    return WorkerProcesses(count, context, prepare, lambda value: bytes(dumps(value)))
