"""Several evaluations at once on the user's executor."""

from collections.abc import Callable, Sequence
from queue import Empty, SimpleQueue
from typing import Any

from seahha.common import SeahhaError
from seahha.methods.evaluator import Evaluator, Outcome
from seahha.search.record import Point

POLL_SECONDS = 0.2  # Windows cannot interrupt a wait that has no timeout


def evaluate_on(
    executor: Any, evaluator: Evaluator, points: Sequence[Point], keep: Callable[[Point, Outcome], None], patient: bool
) -> None:
    """Hand each outcome to `keep` as it returns.

    When `patient`, a first Ctrl-C waits for the evaluations under way, so that they are kept too.
    """
    returned: SimpleQueue[Point] = SimpleQueue()
    futures: dict[Point, Any] = {}
    failures: list[Exception] = []

    def collect(interrupted: bool = False) -> None:
        while futures:
            try:
                point = returned.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if point not in futures:
                continue
            try:
                outcome = futures[point].result()
            except Exception as error:  # the function's own errors are outcomes, so this is the executor's
                failures.append(error)
            else:
                if not (interrupted and outcome.error):  # Ctrl-C may be what made it fail
                    keep(point, outcome)
            del futures[point]

    try:
        for point in points:
            try:
                futures[point] = executor.submit(evaluator, point)
            except Exception as error:
                failures.append(error)
                break
            futures[point].add_done_callback(lambda _, point=point: returned.put(point))
        collect()
    except KeyboardInterrupt:
        for point, future in list(futures.items()):
            if future.done() or future.cancel() is False:  # False means under way; Dask's cancel gives None
                future.add_done_callback(lambda _, point=point: returned.put(point))
            else:
                del futures[point]
        if patient:
            collect(interrupted=True)
        raise
    finally:
        for future in futures.values():
            future.cancel()
    if failures:
        cause = f"{type(failures[0]).__name__}: {failures[0]}"
        if "pickl" in cause.lower() or "local object" in cause:
            cause += " (Worker processes need a function that is defined at the top level of a module.)"
        raise SeahhaError(f"The executor could not run the function. {cause}") from failures[0]
