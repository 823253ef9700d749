"""The record of a run, checked against the paper's equations and Algorithm 4."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy.spatial.distance import cityblock
from scipy.stats import chisquare

import seahha
from seahha.problems.problem import Problem
from seahha.search.heuristic_names import archive_of
from seahha.search.heuristics import PAPER_HEURISTICS
from seahha.search.history import History
from seahha.search.record import Step
from seahha.search.space import Space
from seahha.search.surrogate_step import targets

N, K, R = 20, 15, 30.0


@pytest.fixture(scope="module")
def run():
    problem = seahha.get_problem("cec2013-f11", 5)
    return seahha.minimize(
        problem, budget=410, seed=0, population=N, k=K, radius=R, probabilities=(0.35, 0.35, 0.2, 0.1)
    )


def made_by(run, archive):
    steps = [step for step in run.steps if archive_of(step.heuristic) == archive]
    assert steps
    return steps


def parents(run, step):
    return run.steps[step.generation * N - 1].population


def test_generation_0_is_a_latin_hypercube(run):
    strata = np.floor((run.points[:N] + 100) / 200 * N)
    assert np.array_equal(np.sort(strata, axis=0), np.tile(np.arange(N), (5, 1)).T)


def test_each_member_has_one_turn_and_the_best_n_survive(run):
    assert [step.generation for step in run.steps] == [index // N for index in range(410)]
    for step in run.steps[N:]:
        assert step.parent == parents(run, step)[step.index % N]
        if step.index % N == N - 1:
            assert list(step.population) == np.argsort(run.values[: step.index + 1], kind="stable")[:N].tolist()
        else:
            assert step.population is None


def test_the_base_is_the_one_that_the_heuristic_names(run):
    for step in made_by(run, "exploration") + made_by(run, "exploitation"):
        members = parents(run, step)
        allowed = {"self": [step.parent], "best": members[:1], "random": set(members) - set(step.partners)}
        assert step.base in allowed[step.heuristic.split("-")[1]]


def test_exploration_follows_equation_11(run):
    for step in made_by(run, "exploration"):
        (r2, r3), factors = step.partners, np.array(step.factors)
        assert r2 != r3 and {r2, r3} <= set(parents(run, step))
        assert np.abs(factors).max() <= 0.8 and len(set(factors)) == 5
        child = run.points[step.base] + factors * (run.points[r2] - run.points[r3])
        assert (step.unmirrored or step.x) == pytest.approx(child)


def test_exploitation_follows_equation_12(run):
    steps = made_by(run, "exploitation")
    for step in steps:
        assert np.abs(step.factors).max() <= 1
        assert (step.unmirrored or step.x) == pytest.approx(run.points[step.base] + R * np.array(step.factors))
    assert any(step.unmirrored for step in steps)


def test_mutation_follows_equation_14_for_each_coordinate(run):
    for step in made_by(run, "mutation"):
        assert step.x == pytest.approx(-100 + 200 * np.array(step.factors)) and len(set(step.x)) == 5


def test_a_surrogate_step_selects_splits_and_follows_the_most_accurate(run):
    for step in made_by(run, "surrogate"):
        contest, earlier, best = step.surrogate, range(step.index), run.points[parents(run, step)[0]]
        nearest = sorted(earlier, key=lambda row: cityblock(run.points[row], best))
        expected = {"all": earlier, "recent": earlier[-K:], "neighbor": nearest[:K]}[contest.rule]
        assert step.heuristic == f"surrogate-{contest.rule}" and sorted(contest.rows) == sorted(expected)
        assert len(contest.validation) == round(0.2 * len(expected))
        errors = {fit.model: fit.mse for fit in contest.fits}
        assert list(errors) == ["pr", "svr", "gpr"] and errors[contest.winner] == min(errors.values())


def test_all_ten_heuristics_run_and_no_point_is_repeated(run):
    assert {step.heuristic for step in run.steps[N:]} == set(PAPER_HEURISTICS) and len(PAPER_HEURISTICS) == 10
    assert len({step.x for step in run.steps}) == 410


def test_heuristics_are_drawn_by_the_set_probabilities():
    options = {"population": 10, "probabilities": (0.6, 0.3, 0, 0.1)}
    drawn = Counter(
        step.heuristic for step in seahha.minimize(sum, [(0, 1)], budget=3010, seed=0, **options).steps[10:]
    )
    shares = {name: 0.2 if "explore" in name else 0.1 for name in PAPER_HEURISTICS if "surrogate" not in name}
    assert set(drawn) == set(shares)
    assert chisquare([drawn[name] for name in shares], [3000 * share for share in shares.values()]).pvalue > 0.001


@pytest.mark.parametrize(("budget", "size"), [(30, 6), (300, 30), (1000, 100), (5000, 100)])
def test_the_default_population_is_a_tenth_of_the_budget(budget, size):
    assert seahha.Optimizer([(0, 1)], budget=budget).run.settings.population_size == size


def test_a_coordinate_is_mirrored_as_often_as_needed():
    space = Space(Problem.from_bounds([(0, 10)] * 5))
    assert space.mirror(np.array([-3.0, 12, 4, 27, -34])).tolist() == [3, 8, 4, 7, 6]


def test_models_see_the_worst_feasible_value_in_place_of_a_penalty():
    history = History(Problem.from_bounds([(0, 9)]))
    for index, (f, g) in enumerate([(5, -1), (1, 2), (4, -1), (math.nan, -1), (0, 3)]):
        history.add(Step(index=index, x=(index,), f=f, g=(g,), heuristic="given"))
    values, target = targets(history, np.arange(5))
    assert (values.tolist(), target) == ([5, 5, 4, 5, 5], "objective")
    values, target = targets(history, np.array([1, 3, 4]))
    assert (values.tolist(), target) == ([2, 3, 3], "violation")
    assert history.ranked(range(5)).tolist() == [2, 0, 1, 4, 3]


def test_past_a_thousand_points_all_data_is_a_subsample():
    optimizer = seahha.Optimizer([(0, 1)] * 2, seed=0, probabilities=(0, 0, 1, 0), rules="all")
    for x in np.random.default_rng(0).random((1200, 2)):
        optimizer.tell(x, x @ x)
    assert len(set(optimizer.tell(optimizer.ask(), 0).surrogate.rows)) == 1000
