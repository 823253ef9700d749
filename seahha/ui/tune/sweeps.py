"""Tune's third view: one setting at a time, across its range."""

from collections.abc import Mapping

import streamlit as st

from seahha.figures.study.sweep import sweep
from seahha.study.comparison import Comparison
from seahha.study.plan import Study, distinct
from seahha.study.results import Results
from seahha.study.statistics import ALPHA
from seahha.study.trial import Outcome
from seahha.study.tuning import SWEEP_SEEDS, SWEEPS, apparent_best, sweep_study
from seahha.study.verdict import Verdict, p_text
from seahha.ui.components.charts import Chart, show_charts
from seahha.ui.state.widgets import listen
from seahha.ui.study_parts import live, show_status, study_job
from seahha.ui.tune.mixes import typical_result
from seahha.ui.tune.pins import offer
from seahha.ui.tune.state import TuneState

_WORDS = {
    "k": ("k", "Points that a local model learns from"),
    "radius": ("Radius R", "How far exploitation steps, as a share of each range"),
}


def sweeps_view(state: TuneState) -> None:
    problem = state.problem
    studies = {name: sweep_study(problem, state.settings(state.draft), name) for name in SWEEPS}
    trials = distinct(trial for study in studies.values() for trial in study.trials)
    job = study_job(state.orders, "sweeps", sorted(trials, key=lambda trial: trial.settings.seed))

    def draw(outcomes: Mapping[str, Outcome]) -> None:
        results = {name: Results.of(study, outcomes) for name, study in studies.items()}
        show_status(state.orders, job, "sweeps", lambda: _what_matters(results))
        for column, name in zip(st.columns(len(studies), gap="medium"), studies, strict=True):
            with column:
                _one_sweep(state, name, studies[name], results[name])

    live(job, draw)


def _one_sweep(state: TuneState, name: str, study: Study, results: Results) -> None:
    [problem] = study.problems
    samples = results.runs.get(problem, {})
    chosen = state.chosen[name] if state.chosen.get(name) in samples else apparent_best(results)
    title, meaning = _WORDS[name]
    drawn = sweep(problem, samples, dict(zip(study.entrants, map(str, SWEEPS[name]), strict=True)), meaning, chosen)
    chart = Chart(title, f"the median of {SWEEP_SEEDS} seeds; click one", drawn, "clamp(260px, 48vh, 520px)")
    listen(f"sweep_{name}", {"pick": lambda spot: state.chosen.update({name: str(spot[0])})})
    show_charts(f"sweep_{name}", chart)
    if chosen:
        st.markdown(f"**{chosen}.** {typical_result(problem, samples[chosen])}")
        offer(state, problem, study.entrants[chosen], name)


def _what_matters(results: Mapping[str, Results]) -> Verdict:
    p_values = [
        next((contest.friedman for contest in Comparison(results[name], race=True).contests.values()), 1.0)
        for name in SWEEPS
    ]
    k_matters, radius_matters = (p < ALPHA for p in p_values)
    sentence = {
        (True, True): "Both k and the radius make more difference than noise does.",
        (True, False): "k makes more difference than noise does. The radius shows none.",
        (False, True): "The radius makes more difference than noise does. k shows none.",
        (False, False): "Neither k nor the radius shows a difference beyond noise.",
    }[k_matters, radius_matters]
    detail = f"Friedman's test: {p_text(p_values[0])} for k, and {p_text(p_values[1])} for the radius."
    return Verdict(sentence, f"{detail} Pin two values to compare them over more seeds.")
