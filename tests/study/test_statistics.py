import math

import numpy as np
import pytest
from scipy import stats

from seahha.problems import get_problem
from seahha.study.comparison import Comparison, Description
from seahha.study.published import Published, published, published_totals
from seahha.study.results import median_value, quantiles, standing, targets_reached
from seahha.study.statistics import friedman, holm, mann_whitney, seeds_needed, win_chance
from seahha.study.tuning import PAPER_LABEL
from seahha.study.verdict import recommendation, verdict
from tests.study.helpers import HIGH, LOW, outcome, results, sample

SPHERE = get_problem("cec2013-f1", 2)
RASTRIGIN = get_problem("rastrigin")
TEN = np.arange(10.0)


@pytest.mark.parametrize(
    ("raw", "corrected"),
    [
        ([0.25, 1, 1, 1, 1], [1, 1, 1, 1, 1]),
        ([0.01, 0.011], [0.02, 0.02]),
        ([0.04, 0.01, 0.03, 0.005], [0.06, 0.03, 0.06, 0.02]),
        ([], []),
    ],
)
def test_holm(raw, corrected):
    assert holm(raw) == pytest.approx(corrected)


@pytest.mark.parametrize("seed", range(5))
def test_rank_tests_agree_with_scipy_when_values_tie(seed):
    table = np.random.default_rng(seed).integers(0, 5, (12, 4)) + np.arange(4) // 2
    first, last = table[:, 0], table[:9, 3]
    assert friedman(table) == pytest.approx(stats.friedmanchisquare(*table.T).pvalue)
    assert mann_whitney(first, last) == pytest.approx(stats.mannwhitneyu(first, last).pvalue)
    assert win_chance(first, last) == pytest.approx(stats.mannwhitneyu(last, first).statistic / (12 * 9))


def test_friedman_answers_where_scipy_does_not():
    assert friedman(np.zeros((5, 3))) == friedman([]) == friedman([[1], [2]]) == 1
    # With two columns it is the sign test: (9 - 1)^2 / 10 on one degree of freedom.
    assert friedman([[0, 1]] * 9 + [[1, 0]]) == pytest.approx(stats.chi2.sf(6.4, 1))


def test_equal_samples_tie_with_p_of_one():
    comparison = Comparison(results((LOW, {"A": [0, 0, 0], "B": [0, 0, 0], "C": [1, 2, 3]})))
    duel = comparison.duel(LOW, "B")
    assert (duel.p, duel.corrected, duel.wins, duel.mark) == (1, 1, 0.5, "=")
    assert comparison.mean_ranks == {"A": 1.5, "B": 1.5, "C": 3}


def test_marks_and_totals_follow_the_goal():
    table = {"A": TEN, "B": TEN + 100, "C": TEN - 100, "D": TEN + 0.5}
    comparison = Comparison(results((LOW, table), (HIGH, table)))
    assert [comparison.duel(LOW, label).mark for label in "BCD"] == ["+", "-", "="]
    assert [comparison.duel(HIGH, label).mark for label in "BCD"] == ["-", "+", "="]
    assert [comparison.totals(label) for label in "BD"] == [(1, 0, 1), (0, 2, 0)]
    assert comparison.duel(LOW, "B").corrected == pytest.approx(6 * stats.mannwhitneyu(TEN, TEN + 100).pvalue)
    assert comparison.contests[HIGH].descriptions["A"].best == 9


def test_infeasible_runs_are_counted_and_rank_last():
    runs = [5.0, (1.0, 2.0), math.nan, (9.0, 0.1), 4.0]
    assert sorted(range(5), key=lambda seed: standing(LOW, outcome(runs[seed]))) == [4, 0, 3, 1, 2]
    description = Description.of(LOW, sample(runs))
    assert (description.runs, description.feasible, description.mean) == (5, 2, 4.5)
    assert math.isnan(description.median)
    assert median_value(HIGH, sample([1.0, 2.0, (99.0, 1.0)])) == 1
    comparison = Comparison(results((LOW, {"A": TEN + 100, "B": [(0.0, 1.0)] * 10})))
    assert comparison.duel(LOW, "B").mark == "+"


def test_quantiles_are_numpys_until_a_value_is_infinite():
    table = np.random.default_rng(0).normal(size=(7, 3))
    assert quantiles(table) == pytest.approx(np.quantile(table, [0.25, 0.5, 0.75], axis=0))
    assert quantiles(np.array([1, 2, 3, math.inf, math.inf])).tolist() == [2, 3, math.inf]


def test_runs_at_the_optimum_tie_unless_it_is_a_race():
    table = {"A": [outcome(1e-9, 10 + seed) for seed in range(8)], "B": [outcome(1e-15, 50)] * 8}
    assert "tie" in verdict(Comparison(results((RASTRIGIN, table)))).sentence
    race = verdict(Comparison(results((RASTRIGIN, table)), race=True))
    assert race.winner == "A" and "speed decides" in race.detail


def test_too_few_seeds_are_pointed_out():
    # A clean sweep has p = 2 / C(2n, n): 0.1 for 3, 0.029 for 4, 0.0079 for 5 and 0.0022 for 6.
    assert [seeds_needed(pairs) for pairs in (1, 6, 15)] == [4, 5, 6]
    assert "need 4 each" in Comparison(results((LOW, {"A": [1, 2, 3], "B": [4, 5, 6]}))).caution
    assert not Comparison(results((LOW, {"A": TEN, "B": TEN}))).caution


def test_targets_reached():
    # Of the 61 targets, five to a decade from 10,000 down, a gap of 1 meets 21.
    found = results((SPHERE, {"A": [outcome(-1399.0, 10), outcome(-1400.0, 20)]}), (LOW, {"A": [0.0]}))
    assert targets_reached(found, "A", [5, 10, 20]) == pytest.approx([0, 21 / 122, 82 / 122])
    # With no optimum they run from the median first value, 5, to the best, 0. A value of 4 meets only the first.
    assert targets_reached(results((LOW, {"A": [4.0, 6.0], "B": [0.0, 9.0]})), "A", [5]) == pytest.approx([1 / 122])


def test_verdicts():
    def sentence(**table):
        return verdict(Comparison(results((LOW, table)))).sentence

    assert sentence(A=TEN + 50, B=TEN) == "B beats A by more than noise."
    assert sentence(A=TEN, B=TEN + 1).startswith("A looks best, but luck could explain it")
    assert sentence(A=TEN, B=TEN + 1, C=TEN + 50) == "A beats C by more than noise, but cannot be told apart from B."
    assert sentence(A=TEN, B=TEN) == "A and B came out level."
    assert "nothing to compare" in sentence(A=TEN)


def test_noise_is_seldom_called_a_difference():
    rng = np.random.default_rng(0)
    tables = ({label: rng.normal(size=12) for label in "ABCD"} for _ in range(200))
    assert sum(bool(verdict(Comparison(results((LOW, table)))).winner) for table in tables) <= 10


@pytest.mark.parametrize(("shift", "start"), [(-50, "Use Mix"), (-1, "Keep the paper's"), (50, "Keep the paper's")])
def test_a_setting_is_recommended_only_if_its_lead_holds(shift, start):
    comparison = Comparison(results((LOW, {"Mix": TEN + shift, PAPER_LABEL: TEN})))
    assert recommendation(comparison).sentence.startswith(start)


def test_published_figures_and_their_rounding():
    assert published(get_problem("cec2013-f1", 5))["DSIDE"] == Published(-870, 240, 5, "+")
    spring = published(get_problem("spring"))
    assert spring["SEA-HHA"].rounding == pytest.approx(5e-5) and math.isnan(spring["SFO"].mean)
    assert published_totals([get_problem("spring"), get_problem("cantilever-beam")], "DSIDE") == (1, 1, 0)
    assert published(SPHERE) == {}


@pytest.mark.parametrize(
    ("values", "word"),
    [([108, 110], "level"), ([110, 112], "worse"), ([88, 90], "better"), ([1.0, 2.0, (0.0, 1.0)], "worse")],
)
def test_level_is_within_rounding_plus_two_standard_errors(values, word):
    # The standard errors are 1 and sqrt(8), so that of the difference is 3, and the tolerance 4 + 6.
    assert Published(100, math.sqrt(240), 4, "").verdict(Description.of(LOW, sample(values))) == word
