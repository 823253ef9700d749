import time
from queue import SimpleQueue

import pytest

from seahha.common import SeahhaError
from seahha.problems import get_problem
from seahha.search.settings import Settings
from seahha.study import scheduler as module
from seahha.study.scheduler import Job, Scheduler
from seahha.study.trial import Outcome, Trial
from tests.study.helpers import LOW


class Room:
    """A scheduler whose runs end only when the test says so."""

    def __init__(self, cores):
        self.present, self.started, self.under_way = {"ann", "bob", "cy"}, [], {}
        self.scheduler = Scheduler(cores, lambda visitor: visitor in self.present, lambda: HeldWorker(self))

    def start(self, visitor, seeds):
        job = Job(visitor, [Trial(LOW, Settings(seed=seed)) for seed in seeds])
        self.scheduler.start(job)
        return job

    def finish(self, seed, result=None, seconds=1.0):
        until(lambda: seed in self.under_way)
        self.under_way.pop(seed).put(result or Outcome(value=seed, violation=0, cpu_seconds=seconds))


class HeldWorker:
    def __init__(self, room):
        self.room, self.answer = room, SimpleQueue()

    def call(self, function, trial):
        self.room.started.append(trial.settings.seed)
        self.room.under_way[trial.settings.seed] = self.answer
        result = self.answer.get()
        if self.room.under_way.get(trial.settings.seed) is self.answer:
            del self.room.under_way[trial.settings.seed]
        if isinstance(result, Exception):
            raise result
        return result

    def abandon(self, abandoned=True):
        if abandoned:
            self.answer.put(None)
        else:
            self.answer = SimpleQueue()

    close = abandon


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture
def room(monkeypatch):
    monkeypatch.setattr(module, "_TICK_SECONDS", 0.01)
    room = Room(cores=1)
    yield room
    room.scheduler.close()


def test_a_newcomer_does_not_wait_for_a_long_study(room):
    room.start("ann", range(100))
    until(lambda: room.started == [0])
    short = room.start("bob", [500, 501])
    room.finish(500)
    room.finish(501)
    until(lambda: not short.running)
    assert room.started == [0, 500, 501] and len(short.outcomes) == 2


def test_the_next_run_goes_to_whoever_has_had_least(room):
    for visitor, first in (("ann", 0), ("bob", 100), ("cy", 200)):
        room.start(visitor, range(first, first + 50))
        until(lambda first=first: first == 200 or first in room.started)
    room.finish(0, seconds=1000)
    for seed in (200, 100, 201, 101, 202):
        room.finish(seed)
    assert 1 not in room.started


def test_a_run_that_two_want_is_made_once_and_kept(room):
    jobs = [room.start("ann", [1]), room.start("bob", [1])]
    room.finish(1)
    until(lambda: all(job.outcomes for job in jobs))
    later = room.start("cy", [1])
    assert later.outcomes == jobs[0].outcomes and not later.running
    assert room.started == [1]


def test_cancelling_touches_nobody_else(room):
    cancelled = room.start("ann", [1, 2])
    until(lambda: room.started == [1])
    other = room.start("bob", [1, 3])
    room.scheduler.stop(cancelled)
    room.finish(1)
    room.finish(3)
    until(lambda: not other.running)
    assert len(other.outcomes) == 2 and sorted(room.started) == [1, 3]
    room.scheduler.start(cancelled)
    room.finish(2)
    until(lambda: len(cancelled.outcomes) == 2)


def test_a_visitor_who_left_costs_nothing(room, monkeypatch):
    job = room.start("ann", [1, 2])
    until(lambda: room.under_way)
    room.present.remove("ann")
    until(lambda: not room.under_way)
    room.present.add("ann")  # a dropped connection comes back
    room.finish(1)
    until(lambda: 2 in room.under_way)
    monkeypatch.setattr(module, "ABSENCE_SECONDS", 0)
    room.present.remove("ann")
    until(lambda: not job.running and not room.under_way)
    assert room.started == [1, 1, 2] and len(job.outcomes) == len(job.missing) == 1


def test_a_failure_is_recorded_and_the_rest_goes_on(room):
    job = room.start("ann", [1, 2])
    room.finish(1, MemoryError("full"))
    room.finish(2)
    until(lambda: not job.running)
    assert list(job.failures.values()) == ["MemoryError: full"] and len(job.outcomes) == 1


def test_the_queue_and_the_cache_are_bounded(room, monkeypatch):
    monkeypatch.setattr(module, "MAX_JOBS", 1)
    monkeypatch.setattr(module, "KEPT_OUTCOMES", 2)
    job = room.start("ann", range(3))
    with pytest.raises(SeahhaError, match="busy"):
        room.start("bob", [9])
    for seed in range(3):
        room.finish(seed)
    until(lambda: not job.running)
    again = Job("bob", job.trials.values())
    room.scheduler.recall(again)
    assert len(job.outcomes) == 3 and [outcome.value for outcome in again.outcomes.values()] == [1, 2]


def test_a_real_worker_drops_a_cancelled_run():
    scheduler = Scheduler(1, lambda visitor: True)
    try:
        scheduler.warm_up(1)
        endless = Job("ann", [Trial(get_problem("cec2013-f1"), Settings(budget=100_000))])
        quick = Job("ann", [Trial(LOW, Settings(budget=10))])
        scheduler.start(endless)
        until(lambda: scheduler._turns)
        scheduler.start(quick)
        scheduler.stop(endless)
        until(lambda: quick.outcomes)
        assert not endless.outcomes and not endless.failures
    finally:
        scheduler.close()


def test_a_run_past_the_time_limit_is_given_up(monkeypatch):
    monkeypatch.setattr(module, "RUN_SECONDS", -1)
    with pytest.raises(SeahhaError, match="no such limit"):
        module._run_while_wanted(Trial(LOW, Settings()))
