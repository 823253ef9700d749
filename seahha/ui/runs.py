"""Runs computed in the background, shared by all visitors, and shown as they grow."""

import threading
import time
from collections import deque
from dataclasses import replace

from seahha.common import SeahhaError
from seahha.methods import finish
from seahha.search.record import Step
from seahha.search.run import Run
from seahha.search.settings import settings_after
from seahha.ui.cache import Cache
from seahha.ui.recipe import Recipe

TURN_SECONDS = 0.6  # of CPU time; long enough for a classroom run, short enough that a long one holds nobody up
PATIENCE_SECONDS = 20.0  # a run that nobody has asked about for this long is set aside
MAX_WAITING = 100
SNAPSHOT_STEPS_A_SECOND = 800
CACHE_STEPS = 100_000  # about 300 MB


class _Turns:
    """One run computes at a time, first come first served: Python's threads would only slow each other."""

    def __init__(self) -> None:
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()

    def __len__(self) -> int:
        return len(self._queue)

    def holds_up_others(self, who: object) -> bool:
        with self._changed:
            return len(self._queue) > 1 and self._queue[0] is who

    def take(self, who: object) -> None:
        with self._changed:
            self._queue.append(who)
            self._changed.wait_for(lambda: self._queue[0] is who)

    def leave(self) -> None:
        with self._changed:
            self._queue.popleft()
            self._changed.notify_all()


_turns = _Turns()


def runs_waiting() -> int:
    return len(_turns)


class Computation:
    def __init__(self, recipe: Recipe) -> None:
        self._run = self._shown = recipe.start or Run(recipe.problem, recipe.settings, (), recipe.forks)
        self._steps = list(self._run.steps)
        self._finished = threading.Event()
        self._lock = threading.Lock()
        self._working = False
        self._wanted_until = self._turn_ends = self._renew_at = 0.0
        self._failure = ""
        self.size = max(len(self._steps), settings_after(recipe.settings, recipe.forks).budget)
        if recipe.is_file:
            self._finished.set()

    def look(self, wait: float = 0.0) -> tuple[Run, bool]:
        """The run so far, and whether it is whole. Asking is what keeps it computing."""
        with self._lock:
            self._wanted_until = time.monotonic() + PATIENCE_SECONDS
            if not self._working and not self._finished.is_set():
                if len(_turns) >= MAX_WAITING:
                    raise SeahhaError("This server has too many runs waiting. Try again in a minute.")
                self._working = True
                threading.Thread(target=self._work, daemon=True).start()
        if not self._finished.wait(wait):
            return self._snapshot(), False
        if self._failure:
            raise SeahhaError(self._failure)
        return self._run, True

    def whole(self) -> Run:
        while True:
            run, complete = self.look(wait=1.0)
            if complete:
                return run

    def set_aside(self) -> None:
        """Stop soon, unless somebody else is watching. What is done is kept."""
        self._wanted_until = 0.0

    def _snapshot(self) -> Run:
        """Renewed less often as the run grows: drawing each one takes time from computing."""
        is_due = time.monotonic() >= self._renew_at and not _turns.holds_up_others(self)
        if is_due and len(self._steps) > len(self._shown.steps):
            self._shown = replace(self._run, steps=tuple(self._steps))
            self._renew_at = time.monotonic() + 0.4 + len(self._steps) / SNAPSHOT_STEPS_A_SECOND
        return self._shown

    def _work(self) -> None:
        self._take_turn()
        interrupted = False

        def on_step(step: Step) -> bool:
            nonlocal interrupted
            self._steps[step.index :] = [step]
            if time.thread_time() > self._turn_ends:
                _turns.leave()
                self._take_turn()
            interrupted = time.monotonic() > self._wanted_until
            return interrupted

        try:
            run = finish(self._run, on_step)
            self._run = replace(run, stopped="") if interrupted else run
        except Exception as error:  # raised again by look(), in the page that asked
            self._failure = str(error) if isinstance(error, SeahhaError) else f"The run failed: {error!r}"
        finally:
            _turns.leave()
            with self._lock:
                self._working = False
                if not interrupted:
                    self._finished.set()

    def _take_turn(self) -> None:
        _turns.take(self)
        self._turn_ends = time.thread_time() + TURN_SECONDS


_computations: Cache[Computation] = Cache(CACHE_STEPS, lambda computation: computation.size)


def computation(recipe: Recipe) -> Computation:
    return _computations.get(recipe.key, lambda: Computation(recipe))
