"""The button that has a best-looking setting checked, and what the check finds."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import streamlit as st

from seahha.search.settings import Settings
from seahha.study.cost import cpu_seconds
from seahha.study.job import Job
from seahha.study.tuning_check import check_study, check_verdict, fresh_seeds
from seahha.study.verdict import Verdict
from seahha.ui.jobs import drop_job
from seahha.ui.state.widgets import button
from seahha.ui.study_parts import show_status, show_verdict, study_job, wait_for
from seahha.ui.study_state import study_id
from seahha.ui.tune.pins import offer
from seahha.ui.tune.state import TuneState


@dataclass
class Check:
    """Of the search that `searched` makes in the present view."""

    state: TuneState
    searched: Job
    finalists: Mapping[str, Settings]  # the winner, then the setting to keep otherwise; only that if it won
    kept: str  # what to call the latter

    def __post_init__(self) -> None:
        state, self._id = self.state, study_id(self.searched.trials.values())
        self.is_asked = state.checked.get(state.view) == self._id and not self.searched.missing
        self._study = check_study(state.suite, self.finalists, state.seed_count)
        has_runs = self.is_asked and len(self.finalists) > 1
        self.job = study_job(state.orders, "check", self._study.trials) if has_runs else None
        if self.job is None:
            drop_job("check")

    def show(self) -> None:
        state, job = self.state, self.job
        if job:
            found = partial(check_verdict, state.suite, self._study, job.outcomes, self.kept)
            show_status(state.orders, job, "check", found)
            if state.view == "sweeps" and not job.missing and found().winner:  # no one spot has both values
                offer(state, next(iter(self.finalists.values())), "checked")
        elif self.is_asked:
            show_verdict(Verdict(f"Keep {self.kept}: no other even looked better."))
        else:
            self._offer()

    def _offer(self) -> None:
        state, trials, suite = self.state, self.searched.trials, self.state.suite
        view, seeds = state.view, len(fresh_seeds(suite, state.seed_count))

        def ask() -> None:
            state.checked[view] = self._id
            state.chosen.pop(view, None)

        runs = 2 * seeds * (len(suite.tuned) + len(suite.left_out))
        button("Suggest a setting", "suggest", ask, type="primary", disabled=bool(self.searched.missing))
        st.caption(
            f"Reruns the best-looking setting and {self.kept} on {seeds} fresh seeds"
            f"{' and on the problems left out' * bool(suite.left_out)}, "
            f"in about {wait_for(runs * cpu_seconds(trials.values()) / len(trials))}."
        )
