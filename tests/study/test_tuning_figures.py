import math

import numpy as np
import plotly.graph_objects as go
import pytest

from seahha.figures.study.archive_earnings import archive_shares, earnings
from seahha.figures.study.final_values import final_values
from seahha.figures.study.mean_ranks import mean_ranks
from seahha.figures.study.median_convergence import median_convergence
from seahha.figures.study.probability_triangle import CORNERS, nearest_region, place, triangle
from seahha.figures.study.result_tables import effect_table, our_table, pairs_table, published_table
from seahha.figures.study.scores import Scores
from seahha.figures.study.sweep import sweep
from seahha.figures.study.targets_reached import targets
from seahha.problems import get_problem
from seahha.search.settings import PAPER_PROBABILITIES, Settings
from seahha.study import tuning
from seahha.study.comparison import Comparison
from seahha.study.trial import Earnings, Outcome
from seahha.study.tuning_check import fresh_seeds
from tests.study.helpers import HIGH, LOW, outcome, results, sample

SPHERE = get_problem("cec2013-f1", 2)
COLOURS = {"A": "#112233", "B": "#445566"}
MIXES = {"A": (0.99, 0.0, 0.0, 0.01), "B": (0.0, 0.0, 0.99, 0.01)}


def traces(figure, name):
    return [trace for trace in figure["data"] if trace["name"] == name]


def area(polygon):
    x, y = polygon.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


@pytest.mark.parametrize(("steps", "count"), [(3, 10), (6, 28), (12, 91)])
def test_the_lattice_holds_the_papers_mix_and_every_coarser_one(steps, count):
    mixes = tuning.lattice(steps, 0.01)
    assert len({tuning.mix_label(mix) for mix in mixes}) == count
    assert {PAPER_PROBABILITIES, *tuning.lattice(3, 0.01)} <= set(mixes)
    assert np.sum(mixes, axis=1) == pytest.approx(1)


def test_every_mutation_rate_makes_a_triangle():
    for percent in range(101):
        base = Settings(probabilities=(1 - percent / 100, 0, 0, percent / 100))
        assert len(tuning.triangle_study([LOW], base, 12).entrants) == (91 if percent < 100 else 1)


def test_the_coarse_picture_comes_first_and_the_check_uses_other_seeds():
    trials = tuning.coarse_first(tuning.triangle_study([LOW], Settings(), 6))
    assert {(trial.settings.probabilities, trial.settings.seed) for trial in trials[:10]} == {
        (mix, 0) for mix in tuning.lattice(3, 0.01)
    }
    assert {trial.settings.seed for trial in trials}.isdisjoint(fresh_seeds(tuning.Suite((LOW,)), 30))


def test_the_apparent_best_follows_the_goal():
    table = {"A": [1.0, 2.0, 99.0], "B": [3.0, 3.0, 3.0], "C": [(9.0, 1.0)] * 3}
    assert [tuning.apparent_best(results((problem, table))) for problem in (LOW, HIGH)] == ["A", "B"]


def test_cells_fill_the_triangle_and_corners_are_pure():
    sites = np.array([place(mix) for mix in tuning.lattice(6, 0.01)[::2]])
    assert sum(area(nearest_region(site, sites)) for site in sites) == pytest.approx(math.sqrt(3) / 4)
    assert np.array([place(mix) for mix in np.eye(4)[:3]]) == pytest.approx(CORNERS)


@pytest.mark.parametrize(("problem", "stronger"), [(LOW, 0), (HIGH, 1)])
def test_the_better_mix_has_the_stronger_colour(problem, stronger):
    shapes = triangle(Scores.of_runs(problem, {"A": sample([1.0]), "B": sample([2.0])}), MIXES, None)["layout"][
        "shapes"
    ]
    assert np.argmax([float(shape["fillcolor"].split(",")[-1][:-1]) for shape in shapes[:2]]) == stronger


def test_where_all_reach_the_optimum_the_triangle_shows_speed():
    samples = {"A": {0: outcome(-1400.0, 80)}, "B": {0: outcome(-1400.0, 20)}}
    [mixes] = traces(triangle(Scores.of_runs(SPHERE, samples), MIXES, None), "Mixes")
    assert "Evaluations to reach the optimum: 20" in mixes["text"][1]


def test_convergence_is_a_gap_with_a_floor_or_the_users_own_values():
    run = Outcome(value=-1400, violation=0, improved_at=(1, 2, 3), improved_to=(-1300, -1399, -1400))
    figure = median_convergence(SPHERE, {"A": {0: run}}, COLOURS, [1, 2, 3])
    assert traces(figure, "A")[-1]["y"].tolist() == [100, 1, 1e-8]
    assert "floor" in figure["layout"]["yaxis"]["title"]["text"]

    figure = median_convergence(HIGH, {"A": sample([1.0, 2.0, 3.0, 4.0, 9.0])}, COLOURS, [1])
    assert [trace["y"].tolist() for trace in traces(figure, "A")] == [[4, 2], [3]]
    assert figure["layout"]["yaxis"]["title"]["text"] == "&lt;i&gt;Yield&lt;/i&gt;, higher is better"


def test_every_run_is_drawn_feasible_or_not():
    figure = final_values(HIGH, {"A": sample([7.0, (9.0, 1.0), math.nan])}, COLOURS)
    dots, crosses = traces(figure, "A")
    assert dots["x"][0] == 7 and np.isfinite(dots["x"]).tolist() == [True, False, False]
    assert np.isfinite(crosses["x"]).tolist() == [False, True, True] and figure["layout"]["xaxis2"]["visible"]


def test_earnings_are_shared_among_archives_without_the_first_design():
    earned = {"initial": Earnings(9, 9, 9), "explore-best": Earnings(1, 0, 3), "surrogate-all": Earnings(3, 0, 1)}
    shares = archive_shares({0: Outcome(value=0, violation=0, earnings=earned)}, "new_bests")
    assert shares == {"exploration": 0.75, "exploitation": 0, "surrogate": 0.25, "mutation": 0}


@pytest.mark.parametrize("problem", [SPHERE, HIGH])
@pytest.mark.parametrize("values", [[], [1.0], [1.0, 1.0], [2.0, (1.0, 1.0)], [math.nan] * 2, [1e300, -1e300, 0.0]])
def test_plotly_accepts_every_figure(problem, values):
    found = results((problem, {"A": values, "B": values[::-1]})).only([problem], "AB")
    samples = found.runs.get(problem, {})
    figures = [
        median_convergence(problem, samples, COLOURS, [1, 50]),
        final_values(problem, samples, COLOURS),
        sweep(Scores.of_runs(problem, samples), {"A": "1", "B": "2"}, "k", "A"),
        earnings(samples, "evaluations"),
        triangle(Scores.of_runs(problem, samples), MIXES, "A"),
        mean_ranks(Comparison(found), COLOURS),
        targets(found, COLOURS, [1, 50]),
    ]
    for figure in figures:
        assert "nan" not in repr(figure["layout"])
        go.Figure(figure)


def test_tables_show_marks_and_keep_names_as_text():
    comparison = Comparison(results((HIGH, {"A": np.arange(10.0) + 50, "B": np.arange(10.0)})))
    ours = our_table(comparison, spread=True)
    assert "Hill &lt;b&gt;&amp;&lt;/b&gt;" in ours and "4.5<b>+</b><small>± 3</small>" in ours and "1/0/0" in ours
    assert ">100%<" in effect_table(comparison) and "<b>−</b>" in pairs_table(comparison, HIGH)
    assert "0.0306<b>=</b><small>0.0433</small>" in published_table([get_problem("spring")], spread=False)
