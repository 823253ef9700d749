"""Local worker processes. Each stands alone, so one that dies takes only its own run with it."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from queue import LifoQueue
from typing import Any

from seahha.common import SeahhaError
from seahha.problems import builtin_problem
from seahha.search.settings import Settings
from seahha.study.trial import Trial, run_trial

MAX_WORKERS = 256
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_NICENESS = 10

_abandoned = threading.Event()  # in a worker process: its parent no longer wants the current call


def is_abandoned() -> bool:
    """Asked by a function that runs in a worker, so that it can give up early."""
    return _abandoned.is_set()


def core_count() -> int:
    from joblib import cpu_count  # unlike os.cpu_count, it heeds a container's quota

    return int(cpu_count())


class Worker:
    """One process, started when first needed and again if it dies. One thread calls it at a time."""

    def __init__(self, *, low_priority: bool = False) -> None:
        self._low_priority = low_priority
        self._lock = threading.Lock()
        self._process: Any = None
        self._line: Any = None  # a pipe to the process, which ends when the pipe closes
        self._closed = False

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        for _ in range(2):
            try:
                return self._submit(function, *arguments).result()
            except BrokenExecutor:
                with self._lock:
                    self._end_process()
        raise SeahhaError("Its worker process died twice. The machine may be short of memory.")

    def abandon(self, abandoned: bool = True) -> None:
        """Set what `is_abandoned` answers in the process."""
        with self._lock, suppress(OSError):
            if self._line:
                self._line.send(abandoned)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._end_process()

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        # Loky, because a standard pool would run the app's page again in each new process.
        from joblib.externals.loky import ProcessPoolExecutor

        with self._lock:
            if self._closed:
                raise SeahhaError("The workers have been shut down.")
            if self._process is None:
                far_end, self._line = Pipe(duplex=False)
                self._process = ProcessPoolExecutor(
                    1, initializer=_prepare, initargs=(far_end, self._low_priority), env=_ONE_THREAD
                )
            with _interrupts_held():
                return self._process.submit(function, *arguments)

    def _end_process(self) -> None:
        if self._process is not None:
            self._line.close()
            self._process.shutdown(wait=True)
            self._process = self._line = None


class LocalWorkers(ThreadPoolExecutor):
    """An executor whose threads each hand their call to an idle worker process."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._workers = [Worker() for _ in range(count)]
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        return super().submit(self._delegate, function, *arguments)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Drops whatever is unfinished, so that Ctrl-C is obeyed at once."""
        super().shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.close()

    def _delegate(self, function: Callable[..., Any], *arguments: Any) -> Any:
        worker = self._idle.get()
        try:
            return worker.call(function, *arguments)
        finally:
            self._idle.put(worker)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started in here inherits the hold, so Ctrl-C cannot make it print a traceback as it loads."""
    mask = getattr(signal, "pthread_sigmask", None)  # Windows has none
    before = mask and mask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        if mask:
            mask(signal.SIG_SETMASK, before)


def _prepare(line: Any, low_priority: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_listen, args=(line,), daemon=True).start()
    if low_priority and hasattr(os, "nice"):
        with suppress(OSError):
            os.nice(_NICENESS)
    # Loads the models' libraries, whose time would otherwise count against the first run.
    run_trial(Trial(builtin_problem("peaks"), Settings(budget=12, probabilities=(0, 0, 1, 0))))


def _listen(line: Any) -> None:
    with suppress(EOFError, OSError):
        while True:
            _abandoned.set() if line.recv() else _abandoned.clear()
    os._exit(0)  # the parent closed the line, or was killed
