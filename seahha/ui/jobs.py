"""Studies in the app: one pool of workers for all visitors, and each visitor's jobs in their session."""

import threading
import time
from collections.abc import Sequence

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from seahha.common import SeahhaError
from seahha.study.cost import cpu_seconds, duration
from seahha.study.scheduler import Job, Scheduler
from seahha.study.trial import Trial
from seahha.study.workers import core_count

MAX_CORES = 8  # each worker process holds about 130 MB
MAX_RUNS = 3_000
MAX_CPU_SECONDS = 1_800
MAX_BUDGET = 2_000
MAX_SEEDS = 30
UNASKED_CPU_SECONDS = 45  # a study this cheap starts by itself

_lock = threading.Lock()
_scheduler: Scheduler | None = None


def scheduler() -> Scheduler:
    global _scheduler
    with _lock:
        _scheduler = _scheduler or Scheduler(min(core_count(), MAX_CORES), _is_present)
        return _scheduler


def warm_up() -> None:
    """Start two workers, so that the first study need not wait for them. It takes a second or two."""
    scheduler().warm_up(min(2, scheduler().cores))


def shut_down() -> None:
    global _scheduler
    with _lock:
        if _scheduler:
            _scheduler.close()
        _scheduler = None


def _check_size(runs: int, seconds: float) -> None:
    if runs > MAX_RUNS or seconds > MAX_CPU_SECONDS:
        raise SeahhaError(
            f"A study in the app may have {MAX_RUNS:,} runs and take {duration(MAX_CPU_SECONDS)} of CPU. "
            f"This one has {runs:,} and needs about {duration(seconds)}. "
            "Make it smaller, or run it with the seahha study command."
        )


def job_for(name: str, trials: Sequence[Trial], *, unasked: bool = True) -> Job:
    """The visitor's job of this name. Other trials make a new job, which takes the old one's place."""
    jobs = _jobs()
    job = jobs.get(name)
    if job is None or job.trials.keys() != {trial.key for trial in trials}:
        context = get_script_run_ctx()
        job = Job(context.session_id if context else "", trials)
        try:
            _check_size(len(job.trials), cpu_seconds(job.trials.values()))
            scheduler().recall(job)
            if unasked and job.cpu_seconds_left <= UNASKED_CPU_SECONDS:
                scheduler().start(job)
        finally:
            drop_job(name)  # only now, so that a run which both want goes on
        jobs[name] = job
    job.looked_at = time.monotonic()
    return job


def drop_job(name: str) -> None:
    if job := _jobs().pop(name, None):
        scheduler().stop(job)


def _jobs() -> dict[str, Job]:
    return st.session_state.setdefault("jobs", {})


def _is_present(session: str) -> bool:
    return not runtime.exists() or runtime.get_instance().is_active_session(session)
