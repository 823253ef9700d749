"""Runs computed by the workers, shared by all visitors, and readable as they grow."""

import threading
import time
from dataclasses import replace

from seahha.common import SeahhaError
from seahha.files.memory_cache import Cache
from seahha.search.own_code import PartFailed
from seahha.search.run import Run
from seahha.search.settings import settings_after
from seahha.study.cost import trial_seconds
from seahha.study.tasks import PackedRun, Priority, RunTask, Task, carry_on
from seahha.study.trial import Trial
from seahha.study.workers import Worker
from seahha.ui.pool import scheduler
from seahha.ui.recipe import Recipe

PATIENCE_SECONDS = 10.0  # work that nobody has asked about for this long stops; what is done is kept
PACKED_BYTES = 100_000_000
UNPACKED_BYTES = 150_000_000
UNPACKED_RATIO = 14  # at most: an index of 3 bytes in a pickle takes 40 in a tuple
ENTRY_BYTES = 5_000  # the objects round an entry, so that even empty ones are bounded
_TEXT_RATIO = 100  # a parsed formula against its text


class Computation(RunTask):
    """It is also a demand for itself, while somebody looks at it."""

    def __init__(self, recipe: Recipe) -> None:
        super().__init__(recipe.start or Run(recipe.problem, recipe.settings, (), recipe.forks))
        self.guess = trial_seconds(Trial(recipe.problem, settings_after(recipe.settings, recipe.forks)))
        self.priority = Priority.BACKGROUND
        self.failure = ""
        self._key, self._opened = recipe.key, recipe.opened
        self._ended = threading.Event()
        self._wanted_until = 0.0
        if recipe.is_file:
            self._ended.set()

    @property
    def has_ended(self) -> bool:
        return self._ended.is_set()

    @property
    def size(self) -> int:
        """Bytes. An opened file is part of the key, so it stays in memory unpacked."""
        steps = self.packed.size * (1 + UNPACKED_RATIO * bool(self._opened))
        return ENTRY_BYTES + _TEXT_RATIO * len(self.packed.empty.problem.source) + steps

    def look(self, wait: float = 0.0, priority: Priority = Priority.WATCHED) -> tuple[Run, bool]:
        """The run so far, and whether it is whole. Asking is what keeps it computing."""
        if not self.has_ended:
            self.priority = priority if self.is_over() else min(priority, self.priority)
            self._wanted_until = time.monotonic() + PATIENCE_SECONDS
            scheduler().add(self)
        whole = self._ended.wait(wait)
        if self.failure:
            raise SeahhaError(self.failure)
        packed = self.packed
        if not whole:
            return packed.unpack(), False
        return _unpacked.get(self._key, lambda: _Unpacked(packed)).run, True

    def whole(self, priority: Priority = Priority.WATCHED) -> Run:
        while True:
            run, complete = self.look(PATIENCE_SECONDS / 2, priority)
            if complete:
                return run

    def adopt(self, run: Run) -> None:
        """Take the whole run from elsewhere."""
        self.packed = PackedRun.of(run)
        self._ended.set()

    def is_over(self) -> bool:
        return self.has_ended or time.monotonic() > self._wanted_until

    def tasks(self) -> list[Task]:
        return [self]

    def take_turn(self, worker: Worker) -> None:
        stopped = self.advance(worker, _carry_on_run)
        if stopped is not None:
            self.packed = replace(self.packed, empty=replace(self.packed.empty, stopped=stopped))
            self._ended.set()
        _computations.find(self._key)  # to be weighed again

    def fail(self, cause: str) -> None:
        self.failure = cause
        _computations.forget(self._key)  # the cause may pass, so the next to ask starts afresh
        self._ended.set()


class _Unpacked:
    def __init__(self, packed: PackedRun) -> None:
        self.run, self.size = packed.unpack(), ENTRY_BYTES + UNPACKED_RATIO * packed.size


def _carry_on_run(packed: PackedRun) -> str | None:
    """In a worker. Why the run ended early, which is usually empty; None if it was interrupted."""
    try:
        run = carry_on(packed)
    except PartFailed as error:
        return str(error)
    return None if run is None else run.stopped


_computations: Cache[Computation] = Cache(PACKED_BYTES, lambda computation: computation.size)
_unpacked: Cache[_Unpacked] = Cache(UNPACKED_BYTES, lambda unpacked: unpacked.size)


def computation(recipe: Recipe) -> Computation:
    return _computations.get(recipe.key, lambda: Computation(recipe))
