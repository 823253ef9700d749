"""Checks the winner of a search for settings on runs that played no part in choosing it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seahha.problems import Problem
from seahha.search.settings import Settings
from seahha.study.comparison import Comparison, run_places
from seahha.study.plan import Study
from seahha.study.results import Results
from seahha.study.statistics import ALPHA, van_elteren, win_chance
from seahha.study.trial import Outcome
from seahha.study.tuning import Suite
from seahha.study.verdict import Verdict, p_text, recommendation

FIRST_FRESH_SEED = 1000  # beyond any that a search for the best setting uses
ONE_PROBLEM_SEEDS = 20
SUITE_SEEDS = 10  # its problems add up, so each needs fewer


@dataclass(frozen=True)
class Lead:
    """Of one label over another, across problems."""

    wins: float  # the share of pairings of a run with a run on the same problem
    p: float

    @classmethod
    def of(cls, results: Results) -> "Lead | None":
        strata = [
            [list(places.values()) for places in run_places(problem, samples, race=True).values()]
            for problem, samples in results.runs.items()
            if len(samples) == 2
        ]
        return cls(float(np.mean([win_chance(*pair) for pair in strata])), van_elteren(strata)) if strata else None

    @property
    def holds(self) -> bool:
        return self.p < ALPHA and self.wins > 0.5


def fresh_seeds(suite: Suite, seeds: int) -> Sequence[int]:
    least = SUITE_SEEDS if suite.left_out else ONE_PROBLEM_SEEDS
    return range(FIRST_FRESH_SEED, FIRST_FRESH_SEED + max(seeds, least))


def check_study(suite: Suite, entrants: Mapping[str, Settings], seeds: int) -> Study:
    """`entrants` are the winner, then the setting that it would replace."""
    return Study((*suite.tuned, *suite.left_out), entrants, fresh_seeds(suite, seeds))


def check_verdict(suite: Suite, study: Study, outcomes: Mapping[str, Outcome], kept: str) -> Verdict:
    """`kept` names the setting that stays unless the winner's lead holds."""
    results = Results.of(study, outcomes)
    if not suite.left_out:
        return recommendation(Comparison(results, race=True), kept)
    candidate = results.labels[0]
    tuned, left_out = (Lead.of(results.only(part, results.labels)) for part in (suite.tuned, suite.left_out))
    if tuned is None or left_out is None:
        return Verdict("The check could not be finished, so there is nothing to recommend.")
    detail = (
        f"On {len(study.seeds)} fresh seeds it beat {kept} in {tuned.wins:.0%} of pairings on the problems it was "
        f"tuned on ({p_text(tuned.p)}), and in {left_out.wins:.0%} on {_those(suite.left_out)} left out "
        f"({p_text(left_out.p)})."
    )
    if tuned.holds and left_out.holds:
        return Verdict(f"Use {candidate}: its lead held up, even where it was not tuned.", detail, candidate)
    where = "the problems left out" if tuned.holds else "fresh seeds"
    return Verdict(f"Keep {kept}. {candidate} looked best, but showed no clear lead on {where}.", detail)


def _those(problems: Sequence[Problem]) -> str:
    return "the one" if len(problems) == 1 else f"the {len(problems)}"
