"""Studies in the app: each visitor's jobs in their session."""

import time
from collections.abc import Sequence

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from seahha.common import SeahhaError
from seahha.study.cost import cpu_seconds, duration
from seahha.study.job import Job
from seahha.study.tasks import Priority
from seahha.study.trial import Trial
from seahha.ui.pool import scheduler

MAX_RUNS = 3_000
MAX_CPU_SECONDS = 1_800
MAX_BUDGET = 2_000
MAX_SEEDS = 30
UNASKED_CPU_SECONDS = 45  # a study this cheap starts by itself


def _check_size(runs: int, seconds: float) -> None:
    if runs > MAX_RUNS or seconds > MAX_CPU_SECONDS:
        raise SeahhaError(
            f"A study in the app may have {MAX_RUNS:,} runs and take {duration(MAX_CPU_SECONDS)} of CPU. "
            f"This one has {runs:,} and needs about {duration(seconds)}. "
            "Make it smaller, or run it with the seahha study command."
        )


def job_for(name: str, trials: Sequence[Trial], *, unasked: bool = True, priority: Priority = Priority.STUDY) -> Job:
    """The visitor's job of this name. Other trials make a new job, which takes the old one's place."""
    jobs = _jobs()
    job = jobs.get(name)
    if job is None or job.trials.keys() != {trial.key for trial in trials}:
        context = get_script_run_ctx()
        job = Job(context.session_id if context else "", trials, priority)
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
