"""What the scheduler deals in: tasks that take turns on a worker, and demands that say who wants them."""

import pickle
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, Protocol

from seahha.methods import finish
from seahha.search.own_code import PartFailed
from seahha.search.record import Step
from seahha.search.run import Run
from seahha.study.worker_process import is_interrupted, report
from seahha.study.workers import Worker

REPORT_SECONDS = 0.2  # between two batches of steps from a worker


class Priority(IntEnum):
    WATCHED = 0
    STUDY = 1
    BACKGROUND = 2


class Task(ABC):
    used = 0.0  # seconds on a worker, in turns that have ended
    began: float | None = None  # when its present turn did
    guess = 0.0  # seconds that it needs in all

    @property
    def seconds(self) -> float:
        """On a worker, until now."""
        began = self.began
        return self.used + (0.0 if began is None else time.monotonic() - began)

    @abstractmethod
    def take_turn(self, worker: Worker) -> None:
        """Work until it is done or the worker is interrupted. It has a thread to itself."""

    @abstractmethod
    def fail(self, cause: str) -> None: ...


class Demand(Protocol):
    """The scheduler asks with its lock held, so answers must be quick."""

    priority: Priority

    def is_over(self) -> bool:
        """Whether it is met, or nobody waits for it any more."""

    def tasks(self) -> Iterable[Task]:
        """Those that could use a turn now, the most urgent first."""


@dataclass(frozen=True)
class PackedRun:
    """A run whose steps stay pickled: a tenth of the memory, of known size, and quick to hand to a worker."""

    empty: Run
    batches: tuple[bytes, ...] = ()
    length: int = 0

    @classmethod
    def of(cls, run: Run) -> "PackedRun":
        return cls(replace(run, steps=())).extended(*_batch(0, run.steps))

    @property
    def size(self) -> int:
        return sum(map(len, self.batches))

    def extended(self, length: int, batch: bytes) -> "PackedRun":
        return PackedRun(self.empty, (*self.batches, batch), length)

    def unpack(self) -> Run:
        steps: list[Step] = []
        for first, batch in map(pickle.loads, self.batches):
            steps[first:] = batch  # after a worker's death, its successor repeats some
        return replace(self.empty, steps=tuple(steps))


class RunTask(Task):
    """A run that grows as its worker reports steps, and goes on from them after an interruption."""

    def __init__(self, start: Run) -> None:
        self.packed = PackedRun.of(start)

    def advance(self, worker: Worker, function: Callable[..., Any], *arguments: Any) -> Any:
        """`function` gets the packed run in the worker, and must carry it on with `carry_on`."""
        return worker.call(function, self.packed, *arguments, on_report=self.grow)

    def grow(self, progress: tuple[int, bytes]) -> None:
        self.packed = self.packed.extended(*progress)


def carry_on(packed: PackedRun, check: Callable[[], None] = lambda: None) -> Run | None:
    """In a worker: the whole run, or None if it was interrupted. Either way the parent has been sent every step."""
    start = packed.unpack()
    fresh: list[Step] = []
    due, interrupted = time.monotonic() + REPORT_SECONDS, False

    def send_steps() -> None:
        nonlocal due
        if fresh:
            report(_batch(fresh[0].index, fresh))
        fresh.clear()
        due = time.monotonic() + REPORT_SECONDS

    def on_step(step: Step) -> bool:
        nonlocal interrupted
        check()
        fresh.append(step)
        # The first population goes at once, as the next step may spend seconds loading the models' libraries.
        if time.monotonic() >= due or (step.generation == 0 and step.population is not None):
            send_steps()
        interrupted = interrupted or is_interrupted()
        return interrupted

    try:
        run = finish(start, on_step)
    except PartFailed:
        send_steps()
        raise
    send_steps()
    return None if interrupted and run.nfev < run.budget else run


def _batch(first: int, steps: Sequence[Step]) -> tuple[int, bytes]:
    return first + len(steps), pickle.dumps((first, steps), pickle.HIGHEST_PROTOCOL)
