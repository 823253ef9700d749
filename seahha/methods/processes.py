"""Worker processes for a function that may crash. Each holds one point at a time, so a death names its cause."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from queue import LifoQueue
from typing import Any

from seahha.methods.evaluator import Outcome, crashed
from seahha.search.record import Point

POLL_SECONDS = 0.2  # Windows cannot interrupt a wait that has no timeout
GRACE_SECONDS = 3.0  # for a function to clean up, before its process is killed
_starting = threading.Lock()


class WorkerProcesses(ThreadPoolExecutor):
    """An executor for `submit(evaluator, x)`. If a process dies, that point fails and a new process takes over."""

    def __init__(
        self,
        count: int,
        context: Any = None,
        prepare: Callable[[], object] | None = None,
        dumps: Callable[[Any], bytes] = pickle.dumps,
    ) -> None:
        super().__init__(count)
        self.count, self._dumps = count, dumps
        context = context or multiprocessing.get_context("spawn")
        self._workers = [_Worker(context, prepare, alone=count == 1) for _ in range(count)]
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def submit(self, evaluator: Any, x: Point, /) -> Future[Outcome]:  # type: ignore[override]
        return super().submit(self._evaluate, self._dumps(evaluator), x)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Drops whatever is unfinished."""
        super().shutdown(wait=False, cancel_futures=True)
        deadline = time.monotonic() + GRACE_SECONDS
        for process in [process for worker in self._workers if (process := worker.close())]:
            process.join(max(0.0, deadline - time.monotonic()))
            with suppress(OSError, AttributeError):
                process.kill()

    def _evaluate(self, evaluator: bytes, x: Point) -> Outcome:
        worker = self._idle.get()
        try:
            return worker.evaluate(evaluator, x)
        finally:
            self._idle.put(worker)


class _Worker:
    def __init__(self, context: Any, prepare: Callable[[], object] | None, alone: bool) -> None:
        self._context, self._prepare, self._alone = context, prepare, alone
        self._process: Any = None
        self._line: Any = None
        self._busy = self._closed = False

    def evaluate(self, evaluator: bytes, x: Point) -> Outcome:
        for _ in range(2):  # a process that died before it began the point says nothing about that point
            begun = False
            try:
                self._start()
                self._line.send((evaluator, x))
                begun = self._receive()
                answer = self._receive()
            except (EOFError, ConnectionError):
                cause = self._cause_of_death()
                if begun:
                    return crashed(x, f"The process {cause}")
            else:
                if isinstance(answer, BaseException):
                    raise answer
                return answer
            finally:
                self._busy = False
        raise BrokenExecutor(f"A worker process {cause} as it started.")

    def close(self) -> Any:
        """Returns the process, which has been told to end."""
        with _starting:
            self._closed, process = True, self._process
        with suppress(OSError):
            if process:
                process.terminate() if self._busy else self._line.send(None)
        return process

    def _start(self) -> None:
        with _starting:
            if self._closed:
                raise BrokenExecutor("The workers have been shut down.")
            self._busy = True
            if self._process is None:
                self._line, far_end = multiprocessing.Pipe()
                with far_end, _interrupts_held():
                    process = self._context.Process(target=_serve, args=(far_end, self._prepare, self._alone))
                    process.start()
                self._process = process

    def _receive(self) -> Any:
        while not self._line.poll(POLL_SECONDS):  # a child of the dead process may hold the line open
            if not self._process.is_alive() and not self._line.poll():
                raise EOFError
        return self._line.recv()

    def _cause_of_death(self) -> str:
        self._process.join(GRACE_SECONDS)
        if self._process.is_alive():
            self._process.terminate()
        code = self._process.exitcode or 0
        with _starting:
            self._line.close()
            self._process = None
        name = {-number: number.name for number in signal.Signals}.get(code)
        if name in ("SIGINT", "SIGTERM", "SIGHUP"):
            time.sleep(POLL_SECONDS)  # if the whole job is being stopped, the parent must hear of that first
        return f"was ended by {name}" if name else f"exited with status {code}"


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started in here inherits the hold, so Ctrl-C cannot make it print a traceback as it loads."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it later would lift the hold
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Stopped(BaseException):
    """Unwinds the function, so that it can end the programs that it started."""


def _serve(line: Any, prepare: Callable[[], object] | None, alone: bool) -> None:
    def stop(number: int, _: object) -> None:
        raise _Stopped(number)

    # Among several, the parent decides whether Ctrl-C waits for the evaluations under way.
    signal.signal(signal.SIGINT, stop if alone else signal.SIG_IGN)
    signal.signal(signal.SIGTERM, stop)
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    try:
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            # The function's own pool ends its processes with SIGTERM.
            os.register_at_fork(after_in_child=lambda: signal.signal(signal.SIGTERM, signal.SIG_DFL))
        if prepare:
            prepare()
        while task := line.recv():
            line.send(True)
            line.send(_answer(*task))
    except _Stopped as stopped:
        signal.signal(stopped.args[0], signal.SIG_DFL)
        signal.raise_signal(stopped.args[0])
    except (EOFError, ConnectionError):
        pass
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _answer(evaluator: bytes, x: Point) -> Outcome | BaseException:
    try:
        return evaluate_pickled(evaluator, x)
    except (pickle.UnpicklingError, KeyboardInterrupt) as error:
        return error
    finally:
        with suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()


def evaluate_pickled(evaluator: bytes, x: Point) -> Outcome:
    """A pool that unpickled the function itself would break, without a word, if the function is not to be found."""
    try:
        evaluate = pickle.loads(evaluator)  # noqa: S301 (made by this run's own parent process)
    except Exception as error:
        raise pickle.UnpicklingError(str(error)) from None
    return evaluate(x)


def _end_with_parent(parent_id: int) -> None:
    parent = multiprocessing.parent_process()
    while os.getppid() == parent_id and (parent is None or parent.sentinel is None or parent.is_alive()):
        time.sleep(POLL_SECONDS)
    os._exit(1)
