"""Tuning over several problems."""

from dataclasses import replace

import numpy as np
import pytest

from seahha.figures.study.final_values import final_values
from seahha.figures.study.score_scale import ScoreScale
from seahha.figures.study.scores import Scores
from seahha.problems import get_problem
from seahha.search.settings import Settings
from seahha.study.comparison import Comparison
from seahha.study.plan import named_problems
from seahha.study.tuning import Suite, apparent_best
from seahha.study.tuning_check import check_study, check_verdict
from seahha.study.verdict import verdict
from seahha.ui.compare.state import CompareState, write_pins
from seahha.ui.state.link import Link, write_query
from seahha.ui.tune.state import TuneState
from tests.study.helpers import HIGH, LOW, outcome, results, sample


def test_ranks_keep_one_problems_scale_from_deciding():
    problems = LOW, replace(LOW), HIGH
    tables = {"A": [1e9], "B": [0.0], "C": [0.0]}, {"A": [1.0], "B": [2.0], "C": [3.0]}, {"A": [3.0], "B": [2.0]}
    found = results(*zip(problems, tables, strict=True))
    scores = Scores.of(found, problems)  # C has yet to run on the last, so it is not ranked
    assert {label: ranks.tolist() for label, ranks in scores.each.items()} == {"A": [2, 1, 1], "B": [1, 2, 2]}
    assert apparent_best(found, problems) == "A" and scores.centre("A") == pytest.approx(4 / 3)


@pytest.mark.parametrize(("name", "sizes"), [("engineering", (2, 1)), ("classic", (6, 3)), ("cec2013", (19, 9))])
def test_a_third_of_a_suite_is_left_out(name, sizes):
    suite = Suite.of(named_problems([name]))
    assert (len(suite.tuned), len(suite.left_out)) == sizes and not set(suite.tuned) & set(suite.left_out)


@pytest.mark.parametrize(
    ("tuned", "left_out", "words"),
    [(8, 8, "Use New"), (8, -8, "no clear lead on the problems left out"), (0, 8, "no clear lead on fresh seeds")],
)
def test_a_winner_must_lead_on_fresh_seeds_and_on_the_problems_left_out(tuned, left_out, words):
    suite = Suite.of(named_problems(["classic"]))
    study = check_study(suite, {"New": Settings(k=5), "Old": Settings()}, 5)
    outcomes = {
        trial.key: outcome(float(seed - (label == "New") * (left_out if problem in suite.left_out else tuned)))
        for (problem, label, seed), trial in study.grid.items()
    }
    assert words in check_verdict(suite, study, outcomes, "the old").sentence


def test_speed_is_drawn_whenever_it_decides_between_two():
    solved, stuck = {0: outcome(-1400.0, 20)}, dict(enumerate(map(outcome, np.zeros(5))))
    sphere = get_problem("cec2013-f1", 2)
    assert ScoreScale.telling_apart(sphere, {"A": solved, "B": solved, "C": stuck}).race
    quick, slow = ([outcome(-1400.0, at)] * 9 + [0.0] for at in (20, 80))
    found = [verdict(Comparison(results((sphere, {"A": quick, "B": one})), race=True)) for one in (slow, [0.0] * 10)]
    assert [(one.by_speed, "speed decides" in one.detail) for one in found] == [(True, True), (False, False)]
    dots = final_values(sphere, {"B": sample(slow)}, {"B": "#000000"}, race=True)["data"][1]
    assert dots["x"][:9].tolist() == [80] * 9


def reopened(kind, values):
    link = Link(write_query(values)[0])
    state = kind.read(link)
    assert link.notices == []
    return state


def test_the_seeds_that_a_visitor_sets_hold_in_every_view():
    views = ("pins", "triangle", "sweeps")
    assert [reopened(TuneState, {"view": view, "seeds": 18}).seed_count for view in views] == [18] * 3
    assert [reopened(TuneState, {"view": view}).seed_count for view in views] == [12, 5, 7]


def test_suites_checks_and_pins_travel_in_links():
    tune = reopened(TuneState, {"group": "cec2013", "group_dim": 5, "checked.sweeps": "a" * 12, "draft": "k:8"})
    assert reopened(TuneState, tune.write()) == tune and tune.suite.tuned[0].dim == 5
    pins = [pin.changes for pin in tune.entrants.values()]
    compare = reopened(CompareState, {"control": "k = 8", **write_pins(pins, tune.base)})
    assert compare.pins == pins and replace(compare.base, budget=tune.base.budget) == tune.base
    assert reopened(CompareState, compare.write()) == compare
