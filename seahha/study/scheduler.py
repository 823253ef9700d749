"""Shares one machine's cores between all visitors: the runs being watched first, then studies, then background work."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from seahha.common import SeahhaError
from seahha.study.disk_cache import DiskCache
from seahha.study.job import Job, TrialTask
from seahha.study.outcome_cache import OutcomeCache
from seahha.study.tasks import Demand, Priority, Task
from seahha.study.trial import Outcome, Trial, failure_text
from seahha.study.workers import Worker

MAX_JOBS = 200
MAX_DEMANDS = 1_000
ABSENCE_SECONDS = 120  # a visitor's jobs pause as they leave, and are dropped after this long
SHORT_SECONDS = 2.0  # a watched run that needs less goes before all that need more
FIRST_TURN_SECONDS = 1.0  # of a long watched run: enough for a first picture
TURN_GROWTH = 4  # each turn is this much longer than the last, as going on means replaying the past
LEAD_SECONDS = 2.0  # how far a visitor's studies may get ahead of another's before a run is interrupted
SETTLING_SECONDS = 1.0  # before background seeds begin: the visitor may still be dragging, and their browser drawing
_TICK_SECONDS = 0.1

Rank = tuple[float, ...]  # the least goes first


@dataclass(frozen=True)
class _Turn:
    worker: Worker
    visitor: str  # who is charged for it


class Scheduler:
    """Keeps the best-ranked tasks running, one a core, and interrupts the rest. A task that several want is done once.

    There is one worker more than there are cores, so that a newcomer starts while the task that it ousts is ending.
    """

    def __init__(
        self,
        cores: int,
        is_present: Callable[[str], bool] = lambda visitor: True,
        make_worker: Callable[[], Worker] = Worker,
        outcomes: OutcomeCache | None = None,
    ) -> None:
        self.cores, self._is_present = cores, is_present
        self._outcomes = outcomes or OutcomeCache(DiskCache(None))
        self._changed = threading.Condition()
        self._demands: dict[Demand, None] = {}  # in order of arrival
        self._jobs: list[Job] = []
        self._trials: dict[str, TrialTask] = {}  # those begun or next in line, by key
        self._turns: dict[Task, _Turn] = {}
        self._served: dict[str, float] = {}  # seconds, for each visitor with a job
        self._workers = [make_worker() for _ in range(cores + 1)]
        self._idle = list(self._workers)  # the last was used last, so a process starts only when it is needed
        self._closed = False
        threading.Thread(target=self._dispatch, daemon=True).start()

    def add(self, demand: Demand) -> None:
        """It keeps its place in the queue until it is over."""
        with self._changed:
            if demand not in self._demands:
                if len(self._demands) >= MAX_DEMANDS:
                    raise SeahhaError("This server has too many runs waiting. Try again in a minute.")
                self._demands[demand] = None
                self._changed.notify()

    def recall(self, job: Job) -> None:
        """Give a job that is not running any of its outcomes that are known already."""
        for key, trial in job.missing.copy().items():
            if outcome := self._outcomes.find(trial):
                job.take(key, outcome)

    def start(self, job: Job) -> None:
        with self._changed:
            if job.running:
                return
            if len(self._jobs) >= MAX_JOBS:
                raise SeahhaError(f"This machine is busy with {MAX_JOBS} studies already. Try again in a minute.")
            for key, trial in job.missing.copy().items():
                if outcome := self._outcomes.find(trial, on_disk=False):
                    job.take(key, outcome)
            job.running, job.attended_at = True, time.monotonic()
            job.begins_at = job.attended_at + SETTLING_SECONDS * (job.priority == Priority.BACKGROUND)
            self._jobs.append(job)
            self._served.setdefault(job.visitor, min(map(self._time_served, self._served), default=0.0))
            self._drop_ended_jobs()
            self._changed.notify()

    def stop(self, job: Job) -> None:
        """The job keeps its results, and can be started again."""
        with self._changed:
            job.running = False
            self._drop_ended_jobs()
            self._changed.notify()

    def warm_up(self, count: int, function: Callable[[], object]) -> None:
        """Call this in up to `count` idle workers, one after another, so that later calls find them loaded."""
        for worker in self._workers[::-1][:count]:
            with self._changed:
                if worker not in self._idle:
                    continue
                self._idle.remove(worker)
            with suppress(SeahhaError, OSError):
                worker.call(function)
            with self._changed:
                self._idle.append(worker)
                self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for job in self._jobs:
                job.running = False
            self._changed.notify()
        for worker in self._workers:
            worker.close()

    def _dispatch(self) -> None:
        with self._changed:
            while not self._closed:
                chosen = self._choose()
                for task, turn in self._turns.items():
                    if task not in chosen:
                        turn.worker.interrupt()
                for task, visitor in chosen.items():
                    if task not in self._turns and self._idle:
                        self._turns[task] = turn = _Turn(self._idle.pop(), visitor)
                        task.began = time.monotonic()
                        threading.Thread(target=self._take_turn, args=(task, turn), daemon=True).start()
                self._changed.wait(_TICK_SECONDS if self._demands or self._jobs or self._turns else None)

    def _choose(self) -> dict[Task, str]:
        """The tasks that should be running, each with the visitor to charge."""
        chosen: dict[Task, str] = {}
        for _, task, visitor in sorted([*self._demanded(), *self._studied()], key=lambda entry: entry[0]):
            if len(chosen) < self.cores:
                chosen.setdefault(task, visitor)
        return chosen

    def _demanded(self) -> Iterator[tuple[Rank, Task, str]]:
        """Short tasks in order of arrival, then long ones in ever longer turns."""
        self._demands = {demand: None for demand in self._demands if not demand.is_over()}
        for demand in self._demands:
            for task in demand.tasks():
                used = task.seconds
                turns = 1 + math.ceil(math.log(max(1, used / FIRST_TURN_SECONDS), TURN_GROWTH))
                is_short = task.guess < SHORT_SECONDS and used < 2 * SHORT_SECONDS  # the guess is a rough one
                yield (demand.priority, 0 if is_short else turns), task, ""

    def _studied(self) -> Iterator[tuple[Rank, Task, str]]:
        """First the trials of the visitor who has had the least time, and of the job that they looked at last."""
        now, here = time.monotonic(), set(filter(self._is_present, self._served))
        for job in self._jobs:
            if job.visitor in here:
                job.attended_at = now
            elif now - job.attended_at > ABSENCE_SECONDS:
                job.running = False
        self._drop_ended_jobs()
        for job in [job for job in self._jobs if job.visitor in here and now >= job.begins_at]:
            served = self._time_served(job.visitor)
            for key, task in self._trials.items():
                if task in self._turns and key in job.missing:
                    yield (job.priority, served - max(LEAD_SECONDS, task.used), -job.looked_at), task, job.visitor
            for key, trial in islice(job.missing.items(), self.cores):
                task = self._trials.get(key) or self._trials.setdefault(key, TrialTask(trial, self._hand_in))
                yield (job.priority, served, -job.looked_at), task, job.visitor

    def _time_served(self, visitor: str) -> float:
        under_way = (task.seconds - task.used for task, turn in self._turns.items() if turn.visitor == visitor)
        return self._served[visitor] + sum(under_way)

    def _take_turn(self, task: Task, turn: _Turn) -> None:
        try:
            task.take_turn(turn.worker)
        except Exception as error:
            task.fail(failure_text(error))
        with self._changed:
            seconds = task.seconds - task.used
            task.used, task.began = task.used + seconds, None
            if turn.visitor in self._served:
                self._served[turn.visitor] += seconds
            del self._turns[task]
            self._idle.append(turn.worker)
            self._changed.notify()

    def _hand_in(self, trial: Trial, result: Outcome | str, is_our_code: bool) -> None:
        if isinstance(result, Outcome):
            self._outcomes.keep(trial, result, on_disk=is_our_code)
        with self._changed:
            for job in self._jobs:
                job.take(trial.key, result)
            self._trials.pop(trial.key, None)
            self._drop_ended_jobs()

    def _drop_ended_jobs(self) -> None:
        for job in self._jobs:
            job.running = job.running and bool(job.missing)
        if not all(job.running for job in self._jobs):
            self._jobs = [job for job in self._jobs if job.running]
            self._served = {job.visitor: self._served[job.visitor] for job in self._jobs}
            self._trials = {
                key: task for key, task in self._trials.items() if any(key in job.missing for job in self._jobs)
            }
