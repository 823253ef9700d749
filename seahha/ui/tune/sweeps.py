"""Tune's third view: one setting at a time, across its range."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from seahha.figures.study.scores import Scores
from seahha.figures.study.sweep import sweep
from seahha.search.settings import Settings
from seahha.study.comparison import run_places, seed_blocks
from seahha.study.plan import Study, distinct
from seahha.study.results import Results
from seahha.study.statistics import ALPHA, friedman
from seahha.study.trial import Outcome
from seahha.study.tuning import SWEEPS, apparent_best, label_of, sweep_study
from seahha.study.verdict import Verdict, p_text
from seahha.ui.components.charts import Chart, show_charts
from seahha.ui.state.widgets import listen
from seahha.ui.study_parts import live, show_status, study_job
from seahha.ui.tune.check import Check
from seahha.ui.tune.mixes import typical_result
from seahha.ui.tune.pins import offer
from seahha.ui.tune.state import TuneState

_WORDS = {
    "k": ("k", "Points that a local model learns from"),
    "radius": ("Radius R", "How far exploitation steps, as a share of each range"),
}


def sweeps_view(state: TuneState) -> None:
    base = state.settings(state.draft)
    studies = {name: sweep_study(state.suite.tuned, base, name, state.seed_count) for name in SWEEPS}
    trials = distinct(trial for study in studies.values() for trial in study.trials)
    job = study_job(state.orders, "sweeps", sorted(trials, key=lambda trial: trial.settings.seed))
    winner = base if job.missing else _best_of_each(base, studies, job.outcomes)
    finalists = {label_of({name: getattr(one, name) for name in SWEEPS}): one for one in (winner, base)}
    check = Check(state, job, finalists, "the sidebar's setting")

    def draw(outcomes: Mapping[str, Outcome]) -> None:
        results = {name: Results.of(study, outcomes) for name, study in studies.items()}
        show_status(state.orders, job, "sweeps", lambda: _what_matters(results))
        for column, name in zip(st.columns(len(studies), gap="medium"), studies, strict=True):
            with column:
                _one_sweep(state, name, studies[name], results[name])
        check.show()

    live(check.job or job, lambda _: draw(job.outcomes.copy()))


def _best_of_each(base: Settings, studies: Mapping[str, Study], outcomes: Mapping[str, Outcome]) -> Settings:
    for name, study in studies.items():
        if best := apparent_best(Results.of(study, outcomes), study.problems, label_of({name: getattr(base, name)})):
            base = replace(base, **{name: getattr(study.entrants[best], name)})
    return base


def _one_sweep(state: TuneState, name: str, study: Study, results: Results) -> None:
    scores, present = Scores.of(results, study.problems), label_of({name: getattr(state.settings(state.draft), name)})
    chosen = (
        state.chosen[name] if state.chosen.get(name) in scores.each else apparent_best(results, study.problems, present)
    )
    title, meaning = _WORDS[name]
    drawn = sweep(scores, dict(zip(study.entrants, map(str, SWEEPS[name]), strict=True)), meaning, chosen)
    centre = f"the mean rank on {len(study.problems)} problems" if scores.are_ranks else "the median"
    chart = Chart(title, f"{centre}, over {len(study.seeds)} seeds; click one", drawn, "clamp(260px, 42vh, 520px)")
    listen(f"sweep_{name}", {"pick": lambda spot: state.chosen.update({name: str(spot[0])})})
    show_charts(f"sweep_{name}", chart)
    if chosen:
        st.markdown(f"**{chosen}.** {typical_result(results, scores, chosen)}")
        offer(state, study.entrants[chosen], name)


def _friedman(results: Results) -> float:
    """Each seed on each problem is a block."""
    places = (run_places(problem, samples, race=True) for problem, samples in results.runs.items())
    return friedman([row for one in places for row in seed_blocks(one) if len(row) == len(results.labels)])


def _what_matters(results: Mapping[str, Results]) -> Verdict:
    p_values = [_friedman(results[name]) for name in SWEEPS]
    k_matters, radius_matters = (p < ALPHA for p in p_values)
    sentence = {
        (True, True): "Both k and the radius make more difference than noise does.",
        (True, False): "k makes more difference than noise does. The radius shows none.",
        (False, True): "The radius makes more difference than noise does. k shows none.",
        (False, False): "Neither k nor the radius shows a difference beyond noise.",
    }[k_matters, radius_matters]
    detail = f"Friedman's test: {p_text(p_values[0])} for k, and {p_text(p_values[1])} for the radius."
    return Verdict(sentence, f"{detail} Pin two values to compare them over more seeds.")
