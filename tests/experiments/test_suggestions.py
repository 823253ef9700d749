import csv
import io
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from sklearn.metrics import r2_score, root_mean_squared_error

from seahha.cli import main
from seahha.common import SeahhaError
from seahha.experiments.prediction import fit_predictor
from seahha.experiments.suggestions import best_so_far, suggest
from seahha.experiments.table import Experiment, Line, Table, read_table
from seahha.problems import get_problem, parse_problem

SAMPLES = Path(__file__).parents[1] / "samples"
UNIT = "min = 0, max = 1"


def measured(goal="maximize", constraints=(), **variables):
    lines = [f"{name} = {{ {entry} }}" for name, entry in (variables or {"a": UNIT, "b": UNIT}).items()]
    return parse_problem(
        f'measure = "y"\ngoal = "{goal}"\nconstraints = {list(constraints)}\n[variables]\n' + "\n".join(lines)
    )


def table_of(problem, experiments):
    return replace(Table.empty(problem), lines=tuple(Line((), experiment) for experiment in experiments))


def rounds(problem, function, count, size):
    done = []
    for _ in range(count):
        done += [replace(row, result=function(*row.x)) for row in suggest(table_of(problem, done), size).experiments]
    return table_of(problem, done)


def hill(a, b):
    return 90 - 100 * (a - 0.7) ** 2 - 50 * (b - 0.2) ** 2


@pytest.mark.parametrize(("goal", "sign"), [("maximize", 1), ("minimize", -1)])
def test_a_few_rounds_find_the_optimum_and_predict_with_the_users_sign(goal, sign):
    table = rounds(measured(goal), lambda a, b: sign * hill(a, b), 6, 4)
    x, best = best_so_far(table)
    assert x == pytest.approx((0.7, 0.2), abs=0.05)
    assert best == pytest.approx(sign * 90, abs=0.3)
    suggestions = suggest(table, 3)
    assert [row.predicted for row in suggestions.experiments] == pytest.approx(
        [sign * hill(*row.x) for row in suggestions.experiments], abs=0.1
    )
    assert "look good" in suggestions.quality
    assert "last 10 predictions" in suggestions.quality


def test_the_first_experiments_spread_over_every_range_with_no_predictions():
    suggestions = suggest(Table.empty(measured()), 8)
    points = np.array([row.x for row in suggestions.experiments])
    assert all(set(np.minimum(column * 4 // 1, 3)) == {0, 1, 2, 3} for column in points.T)
    assert pdist(points).min() > 0.15
    assert {row.predicted for row in suggestions.experiments} == {None}
    assert "needs results at 6 different settings" in suggestions.quality


def test_suggestions_keep_to_constraints_whole_numbers_and_fixed_variables():
    problem = measured(
        constraints=["0.99 <= a + b <= 1.01", "n * a <= 2"],
        a=UNIT,
        b=UNIT,
        n="min = 0.5, max = 6, integer = true",
        fixed="min = 0.123456, max = 0.123456",
    )
    points = [row.x for row in rounds(problem, lambda a, b, n, fixed: a + b + n, 4, 6).experiments]
    assert len(set(points)) == 24
    for a, b, n, fixed in points:
        assert 0.99 <= a + b <= 1.01 and n * a <= 2
        assert n in (1, 2, 3, 4, 5, 6) and fixed == 0.123456
        assert (a, b) == (round(a, 3), round(b, 3))


def test_an_allowed_region_too_thin_to_hit_by_chance_is_found():
    names = "abcdefghij"
    problem = measured(constraints=[f"0.99 <= {' + '.join(names)} <= 1.01"], **dict.fromkeys(names, UNIT))
    assert [sum(row.x) for row in suggest(Table.empty(problem), 5).experiments] == pytest.approx([1] * 5, abs=0.0101)


@pytest.mark.parametrize("rule", ["0.500011 <= a <= 0.500019", "1.1 <= a * exp(b) <= 1.100001"])
def test_rounding_gives_way_to_a_narrow_constraint(rule):
    problem = measured(constraints=[rule])
    points = np.array([row.x for row in rounds(problem, hill, 2, 6).experiments])
    assert len(np.unique(points[:, 0])) > 6
    assert np.all(problem.constraints(points) <= 0)


def test_done_pending_and_failed_rows_never_come_back():
    problem = measured(constraints=["n >= 2"], n="min = 1, max = 12, integer = true")
    rows = [Experiment((float(n),), n) for n in (2, 3, 4, 5, 6, 7, 7)] + [
        Experiment((12.0,)),
        Experiment((11.0,), np.nan),
    ]
    suggestions = suggest(table_of(problem, rows), 5)
    assert sorted(row.x for row in suggestions.experiments) == [(8,), (9,), (10,)]
    assert "Only 3 of the 5" in suggestions.notes[0]
    with pytest.raises(SeahhaError, match="already in the table"):
        suggest(table_of(problem, [*rows, *suggestions.experiments]), 1)


def test_asking_again_before_results_are_in_gives_other_experiments():
    table = rounds(measured(), hill, 3, 4)
    first = suggest(table, 4).experiments
    assert first == suggest(table, 4).experiments != suggest(table, 4, seed=1).experiments
    both = table.extended(first).extended(suggest(table.extended(first), 4).experiments)
    assert pdist([row.x for row in both.experiments], "chebyshev").min() >= 0.002 - 1e-12


def test_the_best_is_a_mean_of_repeats_that_meets_the_constraints():
    rows = [((0.1, 0.2), 5), ((0.1, 0.1), 9), ((0.1, 0.1), 0), ((1, 1), 100)]
    table = table_of(measured(constraints=["a + b <= 0.3"]), [Experiment(*row) for row in rows])
    assert best_so_far(table) == ((0.1, 0.2), 5)
    assert suggest(table, 1).notes[0].endswith("never count as best: 1.")


@pytest.mark.parametrize(
    ("problem", "count", "message"),
    [
        (measured(constraints=["a + b >= 3"]), 1, "No setting"),
        (measured(), 0, "1 to 100"),
        (measured(), 101, "1 to 100"),
    ],
)
def test_an_impossible_request_is_refused(problem, count, message):
    with pytest.raises(SeahhaError, match=message):
        suggest(Table.empty(problem), count)


@pytest.mark.parametrize("results", [[3.0] * 8, [1e100, -1e100] * 4, [1e-320, 0] * 4])
def test_odd_results_still_give_suggestions(results):
    rows = [Experiment((index / 8, 0.5), result) for index, result in enumerate(results)]
    suggestions = suggest(table_of(measured(), rows + rows), 2)
    assert len(suggestions.experiments) == 2
    assert "look good" not in suggestions.quality


def test_the_stated_error_is_near_the_true_error_on_fresh_points():
    rng = np.random.default_rng(0)
    x = rng.random((1060, 2))
    y = hill(*x.T) + rng.normal(0, 3, len(x))
    predictor = fit_predictor(x[:60], y[:60])
    assert predictor.typical_error == pytest.approx(
        root_mean_squared_error(y[60:], predictor.predict(x[60:])), rel=0.25
    )
    assert predictor.explained == pytest.approx(r2_score(predictor.measured, predictor.held_out))


def test_repeats_do_not_make_noise_look_predictable():
    rng = np.random.default_rng(0)
    x, y = rng.random((20, 3)), rng.normal(size=20)
    assert fit_predictor(np.tile(x, (3, 1)), np.tile(y, 3)).note("").startswith("Do not rely")


def run(capsys, *words):
    status = main(["suggest", str(SAMPLES / "experiments_v1.toml"), *map(str, words)])
    return status, *capsys.readouterr()


def test_the_command_prints_only_csv_and_leaves_the_users_file_alone(tmp_path, capsys):
    results = Path(shutil.copy(SAMPLES / "experiments_v1.csv", tmp_path))
    before = results.read_bytes()
    status, out, err = run(capsys, results, "-n", 3, "--seed", 0, "--output", tmp_path / "next.xlsx")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert (status, len(rows)) == (0, 3)
    assert list(rows[0]) == ["temperature", "catalyst", "washes", "yield", "predicted yield"]
    assert all(row["washes"].isdigit() and row["yield"] == "" and row["predicted yield"] for row in rows)
    assert "9 results so far, 1 pending, 1 failed. The best yield is 81 %" in err
    whole = read_table((tmp_path / "next.xlsx").read_bytes(), get_problem(SAMPLES / "experiments_v1.toml"))
    assert [row.x[0] for row in whole.experiments[11:]] == [float(row["temperature"]) for row in rows]
    assert whole.lines[2].cells[6] == "café au lait colour"

    status, out, err = run(capsys, results, "--output", results)
    assert (status, out, results.read_bytes()) == (2, "", before)
    assert "never overwritten" in err


def test_the_command_starts_from_nothing_but_not_from_a_mistyped_path(tmp_path, capsys):
    assert len(run(capsys)[1].splitlines()) == 5
    status, out, err = run(capsys, tmp_path / "reslts.csv")
    assert (status, out) == (2, "")
    assert "reslts.csv" in err
