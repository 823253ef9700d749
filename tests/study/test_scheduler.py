import os
import time
from queue import SimpleQueue

import psutil
import pytest

from seahha.common import SeahhaError
from seahha.problems import get_problem
from seahha.search.settings import Settings
from seahha.study import scheduler as module
from seahha.study.disk_cache import DiskCache, fingerprint
from seahha.study.outcome_cache import OutcomeCache
from seahha.study.scheduler import Job, Scheduler
from seahha.study.tasks import Priority, Task
from seahha.study.trial import Outcome, Trial, run_trial
from seahha.study.workers import Worker
from tests.study.helpers import LOW, until


class Room:
    """A scheduler whose runs end only when the test says so, and whose clock moves only then."""

    def __init__(self, cores, outcomes=None):
        self.present, self.started, self.under_way = {"ann", "bob", "cy"}, [], {}
        self.scheduler = Scheduler(cores, lambda visitor: visitor in self.present, lambda: HeldWorker(self), outcomes)

    def start(self, visitor, seeds, priority=Priority.STUDY, problem=LOW):
        job = Job(visitor, [Trial(problem, Settings(seed=seed)) for seed in seeds], priority)
        self.scheduler.start(job)
        return job

    def watch(self, name, guess=0.1):
        self.scheduler.add(run := WatchedRun(name, guess))
        return run

    def expect(self, *names):
        until(lambda: set(self.under_way) == set(names))

    def finish(self, seed, result=None):
        until(lambda: seed in self.under_way)
        self.under_way.pop(seed).put(result or (Outcome(value=seed, violation=0), 1.0, fingerprint()))


class WatchedRun(Task):
    priority = Priority.WATCHED

    def __init__(self, name, guess):
        self.name, self.guess, self.over = name, guess, False

    def is_over(self):
        return self.over

    def tasks(self):
        return [self]

    def take_turn(self, worker):
        self.over = self.over or bool(worker.hold(self.name)[0])

    def fail(self, cause):
        self.over = True


class HeldWorker:
    def __init__(self, room):
        self.room, self.answer = room, SimpleQueue()

    def call(self, function, packed, allowance, on_report):
        return self.hold(packed.empty.settings.seed)

    def hold(self, name):
        self.answer = SimpleQueue()
        self.room.started.append(name)
        self.room.under_way[name] = self.answer
        result = self.answer.get()
        self.room.under_way.pop(name, None)
        if isinstance(result, Exception):
            raise result
        return result

    def interrupt(self):
        self.answer.put((None, 0.0, ""))

    close = interrupt


class Clock:
    now = 0.0

    def monotonic(self):
        return self.now


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    for name in ("scheduler", "tasks", "job"):
        monkeypatch.setattr(f"seahha.study.{name}.time", clock)
    monkeypatch.setattr(module, "_TICK_SECONDS", 0.005)
    return clock


@pytest.fixture
def room(clock):
    room = Room(cores=1)
    yield room
    room.scheduler.close()


def test_a_watched_run_goes_before_a_study_and_a_study_before_background_seeds(room, clock):
    background = room.start("ann", [1], Priority.BACKGROUND)
    clock.now += module.SETTLING_SECONDS
    room.expect(1)
    room.start("bob", [2])
    room.expect(2)
    room.watch("run")
    for name in ("run", 2, 1):
        room.expect(name)
        room.finish(name)
    until(lambda: background.outcomes)
    assert room.started == [1, 2, "run", 2, 1]


def test_every_core_is_used_and_short_runs_go_in_order_of_arrival(clock):
    room = Room(cores=2)
    for name in "abcd":
        room.watch(name)
    for running in ("ab", "bc", "cd", "d"):
        room.expect(*running)
        room.finish(running[0])
    room.scheduler.close()


def test_long_runs_take_turns_and_hold_up_no_short_one(room, clock):
    room.watch("long", guess=60)
    room.watch("longer", guess=90)
    room.expect("long")
    room.watch("short")
    room.expect("short")
    room.finish("short")
    room.expect("long")
    clock.now += 1.5
    room.expect("longer")
    clock.now += 1.5
    room.expect("long")


def test_a_run_that_only_seemed_short_gives_way(room, clock):
    room.watch("slow")
    room.expect("slow")
    room.watch("short")
    clock.now += 5
    room.expect("short")


def test_a_run_that_nobody_waits_for_is_dropped(room):
    run = room.watch("run")
    room.expect("run")
    run.over = True
    room.expect()


def test_a_newcomer_does_not_wait_for_a_long_study(room, clock):
    room.start("ann", range(100))
    room.expect(0)
    short = room.start("bob", [500, 501])
    clock.now += 3
    room.finish(500)
    room.finish(501)
    until(lambda: not short.running)
    assert room.started[:3] == [0, 500, 501] and len(short.outcomes) == 2


def test_the_next_run_goes_to_whoever_has_had_least(room, clock):
    for visitor, first in (("ann", 0), ("bob", 100), ("cy", 200)):
        room.start(visitor, range(first, first + 50))
        room.expect(0)
    for seed, seconds in ((0, 1.9), (100, 0.4), (200, 0.5), (101, 0.4), (201, 0.1), (202, 0.1)):
        until(lambda seed=seed: seed in room.under_way)
        clock.now += seconds
        room.finish(seed)
        until(lambda seed=seed: all(task.trial.settings.seed != seed for task in room.scheduler._turns.copy()))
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
    room.expect(1)
    other = room.start("bob", [1, 3])
    room.scheduler.stop(cancelled)
    room.finish(1)
    room.finish(3)
    until(lambda: not other.running)
    assert len(other.outcomes) == 2 and room.started == [1, 3]
    room.scheduler.start(cancelled)
    room.finish(2)
    until(lambda: len(cancelled.outcomes) == 2)


def test_a_visitor_who_left_costs_nothing(room, clock):
    job = room.start("ann", [1, 2])
    room.expect(1)
    room.present.remove("ann")
    room.expect()
    room.present.add("ann")  # a dropped connection comes back
    room.finish(1)
    room.expect(2)
    room.present.remove("ann")
    room.expect()
    clock.now += module.ABSENCE_SECONDS + 1
    until(lambda: not job.running)
    assert room.started == [1, 1, 2] and len(job.outcomes) == len(job.missing) == 1


def test_a_failure_is_recorded_and_the_rest_goes_on(room):
    job = room.start("ann", [1, 2])
    room.finish(1, MemoryError("full"))
    room.finish(2)
    until(lambda: not job.running)
    assert list(job.failures.values()) == ["MemoryError: full"] and len(job.outcomes) == 1


def test_the_queues_are_bounded(room, monkeypatch):
    monkeypatch.setattr(module, "MAX_JOBS", 1)
    monkeypatch.setattr(module, "MAX_DEMANDS", 1)
    room.start("ann", range(3))
    room.watch("first")
    with pytest.raises(SeahhaError, match="busy"):
        room.start("bob", [9])
    with pytest.raises(SeahhaError, match="too many"):
        room.watch("second")


def test_a_restart_recalls_only_built_in_problems_computed_by_this_code(clock, tmp_path):
    before = Room(1, OutcomeCache(DiskCache(tmp_path)))
    jobs = [before.start("ann", [1, 2], problem=get_problem("peaks"))]
    before.finish(1)
    before.finish(2, (Outcome(value=2, violation=0), 1.0, "a worker that started after an upgrade"))
    jobs.append(before.start("ann", [3]))
    before.finish(3)
    until(lambda: not any(job.running for job in jobs))
    after = Scheduler(1, outcomes=OutcomeCache(DiskCache(tmp_path)))
    after.recall(again := Job("bob", [trial for job in jobs for trial in job.trials.values()]))
    for scheduler in (before.scheduler, after):
        scheduler.close()
    assert [*again.outcomes.values()] == [Outcome(value=1, violation=0, cpu_seconds=1.0)]
    assert len([*tmp_path.iterdir()]) == 1


def test_real_workers_survive_a_cancel_a_death_and_a_run_past_the_limit(monkeypatch):
    workers = []
    scheduler = Scheduler(1, make_worker=lambda: workers.append(Worker()) or workers[-1])
    try:
        pid = workers[-1].call(os.getpid)
        endless = Job("ann", [Trial(get_problem("cec2013-f1"), Settings(budget=100_000))])
        scheduler.start(endless)
        until(lambda: any(task.packed.length for task in scheduler._turns.copy()))
        scheduler.stop(endless)
        until(lambda: not scheduler._turns)
        assert not endless.outcomes and not endless.failures

        trial = Trial(get_problem("peaks"), Settings(budget=200, population=10, k=20))
        scheduler.start(job := Job("ann", [trial]))
        while not job.outcomes and not any(task.packed.length for task in scheduler._turns.copy()):
            time.sleep(0.001)
        psutil.Process(pid).kill()
        until(lambda: not job.running)
        assert job.outcomes[trial.key].improved_to == run_trial(trial).improved_to

        monkeypatch.setattr("seahha.study.job.RUN_SECONDS", -1)
        scheduler.start(endless)
        until(lambda: endless.failures)
        assert "no such limit" in next(iter(endless.failures.values()))
    finally:
        scheduler.close()
