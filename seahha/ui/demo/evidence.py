"""A story's evidence in the app: stored, or else measured by the workers."""

import time
from collections.abc import Sequence

import streamlit as st

from seahha.common import SeahhaError
from seahha.lessons.story import Story
from seahha.lessons.story_evidence import Computer, Evidence, gather
from seahha.lessons.story_store import stored
from seahha.search.run import Run
from seahha.study.trial import Outcome, Trial
from seahha.ui.jobs import drop_job, job_for
from seahha.ui.pool import scheduler
from seahha.ui.recipe import Recipe, check_limits
from seahha.ui.runs import computation

POLL_SECONDS = 0.3
_JOB = "story"


class _Workers(Computer):
    def __init__(self) -> None:
        self._place = st.empty()

    def outcomes(self, trials: Sequence[Trial]) -> list[Outcome]:
        while (job := job_for(_JOB, trials, unasked=False)).missing:
            scheduler().start(job)
            done, total = len(job.trials) - len(job.missing), len(job.trials)
            self._place.progress(done / total, f"Measuring this story afresh: {done} of {total} runs")
            time.sleep(POLL_SECONDS)
        self._place.empty()
        drop_job(_JOB)
        if job.failures:
            raise SeahhaError(next(iter(job.failures.values())))
        return [job.outcomes[trial.key] for trial in trials]

    def runs(self, trials: Sequence[Trial]) -> list[Run]:
        started = [computation(Recipe(trial.problem, trial.settings)) for trial in trials]
        for run in started:
            run.look()
        return [run.whole() for run in started]


def evidence_for(story: Story) -> Evidence:
    for side in filter(None, (story.main, story.other)):
        check_limits(side.settings)
    return stored(story) or gather(story, _Workers())


def stop_measuring() -> None:
    drop_job(_JOB)
