"""Tune's second view: the triangle of probabilities, and a suggestion that is checked before it is made."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.study.probability_triangle import triangle
from seahha.figures.study.score_scale import ScoreScale
from seahha.figures.study.scores import Scores
from seahha.figures.text import amount, markdown_text, plural
from seahha.search.settings import PAPER_PROBABILITIES
from seahha.study.comparison import Description
from seahha.study.plan import Study
from seahha.study.results import Results, has_gap
from seahha.study.trial import Outcome
from seahha.study.tuning import PAPER_LABEL, apparent_best, coarse_first, triangle_study
from seahha.study.verdict import Verdict
from seahha.ui.components.charts import Chart, show_charts
from seahha.ui.state.widgets import choice, listen
from seahha.ui.study_parts import live, show_status, study_job
from seahha.ui.tune.check import Check
from seahha.ui.tune.pins import describe, offer
from seahha.ui.tune.state import DETAILS, TuneState


def mixes_view(state: TuneState) -> None:
    problems, base = state.suite.tuned, state.settings(state.draft)
    set_detail = partial(setattr, state, "detail")
    study = triangle_study(problems, base, state.detail, state.seed_count)
    try:
        job = study_job(state.orders, "triangle", coarse_first(study))
    except SeahhaError:  # too large, and less detail is the way out
        choice(st.segmented_control, "Detail", "detail", DETAILS, state.detail, set_detail, required=True)
        raise
    winner = None if job.missing else apparent_best(Results.of(study, job.outcomes), problems)
    finalists = {winner: study.entrants[winner]} if winner else {}
    check = Check(
        state, job, finalists | {PAPER_LABEL: replace(base, probabilities=PAPER_PROBABILITIES)}, "the paper's mix"
    )

    def draw(outcomes: Mapping[str, Outcome]) -> None:
        results = Results.of(study, outcomes)
        scores, best = Scores.of(results, problems), apparent_best(results, problems)
        chosen = state.chosen["triangle"] if state.chosen.get("triangle") in scores.each else best
        show_status(state.orders, job, "triangle", lambda: _impression(study, best))
        picture, panel = st.columns([3, 2], gap="medium")
        with picture:
            mixes = {label: settings.probabilities for label, settings in study.entrants.items()}
            hint = f"with mutation held at {100 * mixes[next(iter(mixes))][3]:.4g}%; click a spot"
            drawn = triangle(scores, mixes, chosen)
            listen("triangle", {"pick": lambda spot: state.chosen.update(triangle=str(spot[0]))})
            show_charts("triangle", Chart("Every mix", hint, drawn, "min(max(64vh, 320px), 88vw)"))
        with panel:
            if chosen:
                with st.container(border=True):
                    st.markdown(f"**{'The best-looking spot' if chosen == best else 'The spot you chose'}**")
                    st.markdown(describe(study.entrants[chosen]))
                    st.caption(typical_result(results, scores, chosen))
                    offer(state, study.entrants[chosen], "spot")
            check.show()
            choice(st.segmented_control, "Detail", "detail", DETAILS, state.detail, set_detail, required=True)

    live(check.job or job, lambda _: draw(job.outcomes.copy()))


def typical_result(results: Results, scores: Scores, label: str) -> str:
    """In Markdown."""
    if scores.are_ranks:
        return f"Mean rank {scores.centre(label):.1f} of {len(scores.each)}, {scores.basis(label)}."
    problem = scores.scale.problem
    sample = results.runs[problem][label]
    description = Description.of(problem, sample)
    seeds = plural(description.runs, "seed")
    if 2 * description.feasible <= description.runs:
        return f"Feasible on {description.feasible} of {seeds}."
    if math.isfinite(evaluations := ScoreScale(problem, race=True).median(sample)):
        return f"Reaches the optimum in {evaluations:,.0f} evaluations, the median of {seeds}."
    if has_gap(problem):
        return (
            f"Median gap to the optimum over {seeds}: {ScoreScale(problem).reading(ScoreScale(problem).median(sample))}"
        )
    return f"Median result over {seeds}: {markdown_text(amount(problem, description.median))}"


def _impression(study: Study, best: str | None) -> Verdict:
    if len(study.entrants) == 1:
        return Verdict("With mutation at 100%, there is nothing left for the other three to share.")
    problems = f"{len(study.problems)} problems and " * (len(study.problems) > 1)
    return Verdict(
        f"{best} looks best, but that may be luck." if best else "No run has finished.",
        f"Of {len(study.entrants)} mixes on {problems}{len(study.seeds)} seeds each, one had to come first. "
        "“Suggest a setting” tests it on fresh seeds" + " and on the problems left out" * bool(problems) + ".",
    )
