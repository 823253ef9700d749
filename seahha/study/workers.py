"""Local worker processes. Each stands alone, so one that dies takes only its own call with it.

They are plain subprocesses because the standard pools and loky cannot interrupt a call or hear from it before it ends,
and their semaphores outlive a parent that is told to stop.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import LifoQueue
from typing import Any

from seahha.common import SeahhaError
from seahha.study.worker_process import FAILURE, INTERRUPT, REPORT, pack, receive, send

MAX_WORKERS = 256
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_PROGRAM = "from seahha.study.worker_process import serve; serve()"


def core_count() -> int:
    from joblib import cpu_count  # unlike os.cpu_count, it heeds a container's quota

    return int(cpu_count())


class Worker:
    """One process, started when first needed and again if it dies. One thread calls it at a time."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: Any = None
        self._closed = False

    def call(self, function: Callable[..., Any], *arguments: Any, on_report: Callable[[Any], object] = bool) -> Any:
        """Calls a top-level function in the process, and once more in a new process if that one dies."""
        request = pack((function, arguments))
        for _ in range(2):
            process = self._started()
            try:
                with self._lock:
                    send(process.stdin, request)
                kind, value = pickle.loads(receive(process.stdout))  # noqa: S301
                while kind == REPORT:
                    on_report(value)
                    kind, value = pickle.loads(receive(process.stdout))  # noqa: S301
            except (EOFError, OSError, ValueError):
                self._end_process()
                continue
            if kind == FAILURE:
                raise SeahhaError(value)
            return value
        raise SeahhaError("Its worker process died twice. The machine may be short of memory.")

    def interrupt(self) -> None:
        """Ask the current call to end early. Never waits: while the call is still being sent, ask again later."""
        if self._lock.acquire(blocking=False):
            try:
                with suppress(OSError, ValueError):
                    if self._process:
                        send(self._process.stdin, INTERRUPT)
            finally:
                self._lock.release()

    def close(self) -> None:
        self._closed = True
        self._end_process()

    def _started(self) -> Any:
        with self._lock:
            if self._closed:
                raise SeahhaError("The workers have been shut down.")
            self._process = self._process or subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                # Out of the terminal's group, so that Ctrl-C cannot make it print a traceback as it loads.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            return self._process

    def _end_process(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            process.kill()
            for pipe in (process.stdin, process.stdout):
                with suppress(OSError):
                    pipe.close()
            process.wait()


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
