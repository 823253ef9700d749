"""Shares one machine's workers fairly between visitors, each with studies that run in the background."""

import threading
import time
from collections import Counter, OrderedDict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from seahha.common import SeahhaError
from seahha.study.cost import cpu_seconds, trial_seconds
from seahha.study.engine import failure_text
from seahha.study.trial import Outcome, Trial, run_trial
from seahha.study.workers import Worker, is_abandoned

MAX_JOBS = 200
KEPT_OUTCOMES = 8_000  # a few kilobytes each
RUN_SECONDS = 120  # of CPU; a run that needs more is given up
ABSENCE_SECONDS = 120  # a visitor's jobs pause as they leave, and are dropped after this long
_TICK_SECONDS = 0.5


class Job:
    """One visitor's trials, and the results so far. Only the scheduler changes these."""

    def __init__(self, visitor: str, trials: Iterable[Trial]) -> None:
        self.visitor = visitor
        self.trials = {trial.key: trial for trial in trials}
        self.missing = dict(self.trials)
        self.outcomes: dict[str, Outcome] = {}
        self.failures: dict[str, str] = {}
        self.running = False
        self.looked_at = self.attended_at = time.monotonic()

    @property
    def cpu_seconds_left(self) -> float:
        """The rough guess, corrected by how the finished runs compared with theirs."""
        done = self.outcomes.copy()
        spent = sum(outcome.cpu_seconds for outcome in done.values())
        guessed = cpu_seconds(self.trials[key] for key in done)
        return cpu_seconds(self.missing.copy().values()) * (spent + 1) / (guessed + 1)


@dataclass(frozen=True)
class _Turn:
    trial: Trial
    visitor: str
    worker: Worker


class Scheduler:
    """The next run goes to the visitor who has had the least CPU time. A run that several want is made once.

    There is one worker more than any visitor may hold, so a newcomer need not wait for someone's slow run.
    """

    def __init__(
        self,
        cores: int,
        is_present: Callable[[str], bool],
        make_worker: Callable[[], Worker] = lambda: Worker(low_priority=True),
    ) -> None:
        self.cores, self._is_present = cores, is_present
        self._changed = threading.Condition()
        self._jobs: list[Job] = []
        self._turns: dict[str, _Turn] = {}  # the runs under way, by key
        self._served: dict[str, float] = {}  # CPU seconds, for each visitor with a job
        self._kept: OrderedDict[str, Outcome] = OrderedDict()
        self._workers = [make_worker() for _ in range(cores + 1)]
        self._idle = list(self._workers)  # the last was used last, so the spare starts only when it is needed
        self._closed = False
        for _ in range(len(self._workers) + 1):  # one is always free to notice who has left
            threading.Thread(target=self._serve, daemon=True).start()

    def warm_up(self, count: int) -> None:
        """Start this many worker processes ahead of need. Returns when they are ready."""
        for worker in self._workers[::-1][:count]:
            with suppress(SeahhaError):
                worker.call(int)

    def recall(self, job: Job) -> None:
        """Give the job any of its outcomes that are known already."""
        with self._changed:
            for key in [key for key in job.missing if key in self._kept]:
                self._kept.move_to_end(key)
                job.outcomes[key] = self._kept[key]
                del job.missing[key]

    def start(self, job: Job) -> None:
        with self._changed:
            if job.running:
                return
            if len(self._jobs) >= MAX_JOBS:
                raise SeahhaError(f"This machine is busy with {MAX_JOBS} studies already. Try again in a minute.")
            self.recall(job)
            job.running, job.attended_at = True, time.monotonic()
            self._jobs.append(job)
            self._served.setdefault(job.visitor, min(self._served.values(), default=0.0))
            self._tidy()

    def stop(self, job: Job) -> None:
        """The job keeps its results, and can be started again."""
        with self._changed:
            job.running = False
            self._tidy()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for job in self._jobs:
                job.running = False
            self._tidy()
        for worker in self._workers:
            worker.close()

    def _serve(self) -> None:
        while turn := self._await_turn():
            try:
                result = turn.worker.call(_run_while_wanted, turn.trial)
            except Exception as error:
                result = failure_text(error)
            with self._changed:
                self._hand_in(turn, result)
                self._tidy()

    def _await_turn(self) -> _Turn | None:
        with self._changed:
            while not self._closed:
                present = self._take_attendance()
                if self._idle and (turn := self._next_turn(present)):
                    return turn
                self._changed.wait(_TICK_SECONDS if self._jobs else None)
        return None

    def _take_attendance(self) -> list[Job]:
        """The jobs whose visitors are here. Runs that none of them wants are abandoned."""
        now, here = time.monotonic(), set(filter(self._is_present, self._served))
        for job in self._jobs:
            if job.visitor in here:
                job.attended_at = now
            elif now - job.attended_at > ABSENCE_SECONDS:
                job.running = False
        self._drop_ended()
        present = [job for job in self._jobs if job.visitor in here]
        for key, turn in self._turns.items():
            if not any(key in job.missing for job in present):
                turn.worker.abandon()
        return present

    def _next_turn(self, jobs: list[Job]) -> _Turn | None:
        held = Counter(turn.visitor for turn in self._turns.values())
        for job in sorted(jobs, key=lambda job: (self._served[job.visitor], -job.looked_at)):
            trial = next((trial for key, trial in job.missing.items() if key not in self._turns), None)
            if trial and held[job.visitor] < self.cores:
                self._turns[trial.key] = turn = _Turn(trial, job.visitor, self._idle.pop())
                self._served[job.visitor] += trial_seconds(trial)
                turn.worker.abandon(False)
                return turn
        return None

    def _hand_in(self, turn: _Turn, result: Outcome | str | None) -> None:
        key = turn.trial.key
        del self._turns[key]
        self._idle.append(turn.worker)
        if isinstance(result, Outcome):
            if turn.visitor in self._served:  # settle the guess that was charged in advance
                self._served[turn.visitor] += result.cpu_seconds - trial_seconds(turn.trial)
            self._kept[key] = result
            if len(self._kept) > KEPT_OUTCOMES:
                self._kept.popitem(last=False)
        for job in self._jobs:
            if result is not None and key in job.missing:
                if isinstance(result, Outcome):
                    job.outcomes[key] = result
                else:
                    job.failures[key] = result
                del job.missing[key]

    def _tidy(self) -> None:
        self._drop_ended()
        self._changed.notify_all()

    def _drop_ended(self) -> None:
        for job in self._jobs:
            job.running = job.running and bool(job.missing)
        self._jobs = [job for job in self._jobs if job.running]
        self._served = {job.visitor: self._served[job.visitor] for job in self._jobs}


def _run_while_wanted(trial: Trial) -> Outcome | None:
    """In a worker process. None if the run was abandoned."""
    deadline, dropped = time.thread_time() + RUN_SECONDS, False

    def should_stop(_: object) -> bool:
        nonlocal dropped
        if time.thread_time() > deadline:
            raise SeahhaError(f"A run in the app may take {RUN_SECONDS} s. `seahha study` has no such limit.")
        dropped = dropped or is_abandoned()
        return dropped

    outcome = run_trial(trial, should_stop)
    return None if dropped else outcome
