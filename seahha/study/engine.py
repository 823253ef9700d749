"""Runs trials on any executor in the style of `concurrent.futures`."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice
from queue import Empty, SimpleQueue

from seahha.common import SeahhaError, quoted
from seahha.methods.workers import POLL_SECONDS
from seahha.study.trial import Outcome, PackedTrial, Trial, failure_text, run_trial

WINDOW = 2_000  # trials handed over at once: enough for a large cluster, and few enough to cancel quickly
CONNECT_SECONDS = 10


def run_trials(trials: Iterable[Trial], executor: Executor) -> Iterator[tuple[Trial, Outcome | str]]:
    """Yields each trial as it ends, with its outcome or else the cause of its failure."""
    waiting = iter(trials)
    running: dict[Future[Outcome], Trial] = {}
    ended: SimpleQueue[Future[Outcome]] = SimpleQueue()
    packs: dict[str, PackedTrial] = {}  # one for all the seeds of a problem and method

    def submit(trial: Trial) -> Future[Outcome]:
        if not trial.has_own_code:
            return executor.submit(run_trial, trial)
        if (shared := trial.key.rpartition("-seed")[0]) not in packs:
            packs[shared] = PackedTrial.of(trial)
        return executor.submit(PackedTrial.run, replace(packs[shared], seed=trial.settings.seed))

    try:
        while True:
            for trial in islice(waiting, WINDOW - len(running)):
                running[future := submit(trial)] = trial
                future.add_done_callback(ended.put)
            if not running:
                return
            with suppress(Empty):
                future = ended.get(timeout=POLL_SECONDS)
                yield running.pop(future), _result(future)
    finally:
        for future in running:
            future.cancel()


def _result(future: Future[Outcome]) -> Outcome | str:
    if future.cancelled():
        return "The executor cancelled it."
    error = future.exception()
    return future.result() if error is None else failure_text(error)


@contextmanager
def dask_workers(address: str) -> Iterator[Executor]:
    """The workers of a running Dask cluster. They need the same release of seahha."""
    try:
        from distributed import Client
    except ImportError:
        raise SeahhaError('--scheduler needs Dask. Install it with: pip install "dask[distributed]"') from None
    if not address.strip():  # Dask would start a cluster of its own
        raise SeahhaError("--scheduler is empty. Give the address that `dask scheduler` prints.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise SeahhaError(f"Cannot reach a Dask scheduler at {quoted(address)}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
