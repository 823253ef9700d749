"""A job: one visitor's study, as a demand on the scheduler."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace

from seahha.common import SeahhaError
from seahha.search.run import Run
from seahha.study.cost import cpu_seconds
from seahha.study.disk_cache import fingerprint
from seahha.study.tasks import PackedRun, Priority, RunTask, carry_on
from seahha.study.trial import Outcome, Trial, load_models, outcome_of
from seahha.study.workers import Worker

RUN_SECONDS = 120  # of CPU; a run that needs more is given up


class Job:
    """Trials, and the results so far. Only the scheduler changes these."""

    def __init__(self, visitor: str, trials: Iterable[Trial], priority: Priority = Priority.STUDY) -> None:
        self.visitor, self.priority = visitor, priority
        self.trials = {trial.key: trial for trial in trials}
        self.missing = dict(self.trials)
        self.outcomes: dict[str, Outcome] = {}
        self.failures: dict[str, str] = {}
        self.running = False
        self.looked_at = self.attended_at = self.begins_at = time.monotonic()

    @property
    def cpu_seconds_left(self) -> float:
        """The rough guess, corrected by how the finished runs compared with theirs."""
        done = self.outcomes.copy()
        spent = sum(outcome.cpu_seconds for outcome in done.values())
        guessed = cpu_seconds(self.trials[key] for key in done)
        return cpu_seconds(self.missing.copy().values()) * (spent + 1) / (guessed + 1)

    def take(self, key: str, result: Outcome | str) -> None:
        """An outcome, or the cause of a failure."""
        if key in self.missing:
            if isinstance(result, Outcome):
                self.outcomes[key] = result
            else:
                self.failures[key] = result
            del self.missing[key]


class TrialTask(RunTask):
    """`hand_in` gets the result, and whether the worker ran the same code as this process."""

    def __init__(self, trial: Trial, hand_in: Callable[[Trial, Outcome | str, bool], None]) -> None:
        super().__init__(Run(trial.problem, trial.settings))
        self.trial, self._hand_in = trial, hand_in
        self._cpu_seconds = 0.0

    def take_turn(self, worker: Worker) -> None:
        outcome, seconds, code = self.advance(worker, _carry_on_trial, RUN_SECONDS - self._cpu_seconds)
        self._cpu_seconds += seconds
        if outcome:
            self._hand_in(self.trial, replace(outcome, cpu_seconds=self._cpu_seconds), code == fingerprint())

    def fail(self, cause: str) -> None:
        self._hand_in(self.trial, cause, False)


def _carry_on_trial(packed: PackedRun, allowance: float) -> tuple[Outcome | None, float, str]:
    code = fingerprint()
    load_models()
    started = time.thread_time()

    def check() -> None:
        if time.thread_time() - started > allowance:
            raise SeahhaError(f"A run in the app may take {RUN_SECONDS} s. `seahha study` has no such limit.")

    run = carry_on(packed, check)
    return outcome_of(run) if run else None, time.thread_time() - started, code
