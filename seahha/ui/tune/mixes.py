"""Tune's second view: the triangle of probabilities, and a suggestion that is checked before it is made."""

import math
from collections.abc import Mapping
from functools import partial

import streamlit as st

from seahha.figures.study.probability_triangle import triangle
from seahha.figures.study.score_scale import ScoreScale
from seahha.figures.text import amount, markdown_text, plural
from seahha.problems import Problem
from seahha.search.settings import PAPER_PROBABILITIES
from seahha.study.comparison import Comparison, Description
from seahha.study.cost import cpu_seconds
from seahha.study.plan import Study
from seahha.study.results import Results, Sample
from seahha.study.scheduler import Job
from seahha.study.trial import Outcome
from seahha.study.tuning import (
    FRESH_SEEDS,
    PAPER_LABEL,
    TRIANGLE_SEEDS,
    apparent_best,
    coarse_first,
    mix_study,
    triangle_study,
)
from seahha.study.verdict import Verdict, recommendation
from seahha.ui.components.charts import Chart, show_charts
from seahha.ui.jobs import drop_job
from seahha.ui.state.widgets import button, choice, listen
from seahha.ui.study_parts import live, show_status, show_verdict, study_job, wait_for
from seahha.ui.study_state import study_id
from seahha.ui.tune.pins import describe, offer
from seahha.ui.tune.state import DETAILS, TuneState


def mixes_view(state: TuneState) -> None:
    problem = state.problem
    study = triangle_study(problem, state.settings(state.draft), state.detail)
    job = study_job(state.orders, "triangle", coarse_first(study))
    is_checked = state.checked == study_id(study.trials) and not job.missing
    check = _check_study(study, job) if is_checked else None
    check_job = study_job(state.orders, "check", check.trials) if check else None
    if check is None:
        drop_job("check")

    def draw(outcomes: Mapping[str, Outcome]) -> None:
        results = Results.of(study, outcomes)
        samples, best = results.runs.get(problem, {}), apparent_best(results)
        chosen = state.chosen["triangle"] if state.chosen.get("triangle") in samples else best
        show_status(state.orders, job, "triangle", lambda: _impression(study, best))
        picture, panel = st.columns([3, 2], gap="medium")
        with picture:
            mixes = {label: settings.probabilities for label, settings in study.entrants.items()}
            hint = f"with mutation held at {100 * mixes[next(iter(mixes))][3]:.4g}%; click a spot"
            drawn = triangle(problem, samples, mixes, chosen)
            listen("triangle", {"pick": lambda spot: state.chosen.update(triangle=str(spot[0]))})
            show_charts("triangle", Chart("Every mix", hint, drawn, "min(max(64vh, 320px), 88vw)"))
        with panel:
            if chosen:
                with st.container(border=True):
                    st.markdown(f"**{'The best-looking spot' if chosen == best else 'The spot you chose'}**")
                    st.markdown(describe(study.entrants[chosen]))
                    st.caption(typical_result(problem, samples[chosen]))
                    offer(state, problem, study.entrants[chosen], "spot")
            if is_checked:
                _suggestion(state, check, check_job)
            else:
                _offer_check(state, job)
            set_detail = partial(setattr, state, "detail")
            choice(st.segmented_control, "Detail", "detail", DETAILS, state.detail, set_detail, required=True)

    live(check_job or job, lambda _: draw(job.outcomes.copy()))


def typical_result(problem: Problem, sample: Sample) -> str:
    """In Markdown."""
    description = Description.of(problem, sample)
    seeds = plural(description.runs, "seed")
    if 2 * description.feasible <= description.runs:
        return f"Feasible on {description.feasible} of {seeds}."
    if math.isfinite(evaluations := ScoreScale(problem, race=True).median(sample)):
        return f"Reaches the optimum in {evaluations:,.0f} evaluations, the median of {seeds}."
    return f"Median result over {seeds}: {markdown_text(amount(problem, description.median))}"


def _impression(study: Study, best: str | None) -> Verdict:
    if len(study.entrants) == 1:
        return Verdict("With mutation at 100%, there is nothing left for the other three to share.")
    return Verdict(
        f"{best} looks best, but that may be luck." if best else "No run has finished.",
        f"Of {len(study.entrants)} mixes on {TRIANGLE_SEEDS} seeds each, one had to come first. "
        "“Suggest a setting” tests it on fresh seeds.",
    )


def _check_study(study: Study, job: Job) -> Study | None:
    """The triangle's best mix and the paper's, on fresh seeds. None if they are the same."""
    best = apparent_best(Results.of(study, job.outcomes))
    if best is None or best == PAPER_LABEL:
        return None
    candidate = study.entrants[best]
    return mix_study(study.problems[0], candidate, [candidate.probabilities, PAPER_PROBABILITIES], FRESH_SEEDS)


def _offer_check(state: TuneState, job: Job) -> None:
    def ask() -> None:
        state.checked = study_id(job.trials.values())
        state.chosen.pop("triangle", None)

    each = cpu_seconds(job.trials.values()) / len(job.trials)
    button("Suggest a setting", "suggest", ask, type="primary", disabled=bool(job.missing))
    st.caption(
        f"Reruns the best-looking mix and the paper's on {len(FRESH_SEEDS)} fresh seeds, "
        f"in about {wait_for(2 * len(FRESH_SEEDS) * each)}."
    )


def _suggestion(state: TuneState, check: Study | None, check_job: Job | None) -> None:
    if check is None or check_job is None:
        show_verdict(Verdict("Keep the paper's mix: no other even looked better."))
    else:
        show_status(
            state.orders,
            check_job,
            "check",
            lambda: recommendation(Comparison(Results.of(check, check_job.outcomes), race=True)),
        )
