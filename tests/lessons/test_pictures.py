"""What the lessons draw and count, against values worked out another way."""

import base64
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF

import seahha
from seahha.lessons.explorable import read_explorable
from seahha.lessons.lesson_film import lesson_film
from seahha.lessons.library import read_library
from seahha.lessons.pictures.picture import by_typicality

LESSONS = read_library().lessons
SAMPLES = Path(__file__).parents[1] / "samples"


def points(figure, name):
    [trace] = [trace for trace in figure["data"] if trace["name"] == name]
    return np.asarray(trace["x"]), np.asarray(trace["y"])


def words(figure, name):
    return [text for trace in figure["data"] if trace["name"] == name for text in trace["text"]]


def unpacked(table):
    return np.interp(np.frombuffer(base64.b64decode(table["codes"]), "<u2"), (0, 65535), table["span"])


def test_the_typical_seed_is_in_the_middle_of_every_row():
    never = np.inf
    assert by_typicality(np.array([[1, 2, 3, 4, 5], [9, never, never, 1, never]]))[0] == 2
    assert by_typicality(np.array([[5, 3, 1, 2, 4]]))[0] == 1


def test_a_clicked_curve_is_scikit_learns_fit_and_suggests_its_lowest_untried_place():
    picture = replace(LESSONS["3-surrogate"].picture, clicks=2)
    play = picture.draw().play
    x, curves = play["x"], unpacked(play["curves"]).reshape(len(play["choices"]), -1)
    assert len(curves) == 1 + 14 + 14 * 13 // 2
    for row in (0, 7, len(curves) - 1):
        measured = play["given"] + [place for place in range(17) if play["choices"][row] >> place & 1]
        at = 10 * np.array(measured) / 16
        model = GaussianProcessRegressor(RBF(1.3), alpha=1e-7, optimizer=None, normalize_y=True)
        expected = model.fit(at[:, None], picture.problem(at[:, None])).predict(x[:, None])
        assert curves[row] == pytest.approx(expected, abs=1e-3)
        assert play["suggestions"][row] == min(set(range(17)) - set(measured), key=lambda place: expected[5 * place])


def test_each_rule_selects_its_points_and_fits_a_cubic_to_them():
    picture = LESSONS["4-data"].picture
    figures, position = picture.draw().film.figures, picture.ks.index(10)
    x, y = points(figures[f"all@{position}"], "Left out")
    best = x[y.argmin()]
    for rule, expected in {
        "all": x,
        "recent": x[-10:],
        "neighbor": sorted(x, key=lambda at: abs(at - best))[:10],
    }.items():
        close_up = figures[f"near-{rule}@{position}"]
        chosen, values = points(close_up, "Selected")
        assert sorted(chosen) == sorted(expected)
        near, model = points(close_up, "Model")
        assert model == pytest.approx(np.polyval(np.polyfit(chosen, values, 3), near), abs=1e-3)
        miss = np.abs(model - picture.problem(near[:, None])).mean()
        assert float(words(close_up, "Error")[0].split()[-1]) == pytest.approx(miss, rel=0.06)


def test_the_drawn_misses_make_the_score_and_each_shape_has_another_winner():
    figures, winners = LESSONS["5-three-models"].picture.draw().film.figures, []
    for position in range(3):
        errors = {}
        for model in ("pr", "svr", "gpr"):
            figure = figures[f"{model}@{position}"]
            true, guessed, _ = points(figure, "Misses")[1].reshape(-1, 3).T
            assert true == pytest.approx(points(figure, "Held out")[1], abs=1e-4)
            errors[model], [score] = np.mean((true - guessed) ** 2), words(figure, "Score")
            assert float(score.split()[1]) == pytest.approx(errors[model], rel=0.06)
            winners += [model] * ("wins" in score)
        assert winners[-1] == min(errors, key=errors.get)
    assert winners == ["pr", "gpr", "svr"]


def test_twin_maps_count_first_arrivals_and_show_the_run_that_explore_opens():
    text = (SAMPLES / "lesson_v2.toml").read_text(encoding="utf-8").replace('"gap"', '"arrival"\ntarget = 2')
    drawing = read_explorable(text.encode()).picture.draw()
    options = {"budget": 40, "population": 4, "probabilities": [0, 1, 0, 0], "radius": "10%"}
    runs = [seahha.minimize(seahha.get_problem("himmelblau"), seed=seed, **options) for seed in range(15)]
    arrivals = [next((step.index + 1 for step in run.steps if step.f <= 2), np.inf) for run in runs]
    assert drawing.facts["wide_arrival"] == np.median(arrivals)
    assert drawing.facts["wide_arrived"] == np.isfinite(arrivals).sum()
    seed = drawing.play["seeds"][1]
    assert arrivals[seed] == np.median(arrivals)
    assert np.array_equal(np.transpose(points(drawing.film.figures["map@1"], "Earlier points")), runs[seed].points)


def test_every_point_that_breaks_the_rule_is_crossed_out():
    picture = replace(LESSONS["6-constraints"].picture, seeds=range(1))
    film = picture.draw().film
    x, y = points(film.figures["map@3"], "Earlier points")
    forbidden = np.cos(2 * np.pi * x) - np.cos(3 * np.pi * y) > -1
    assert np.array_equal(points(film.figures["map@3"], "Rejected")[0], x[forbidden])
    assert f"{forbidden.sum()} rejected" in film.texts["title-map@3"]["values"][-1]
    assert words(film.figures["map@3"], "Forbidden") and not words(film.figures["twin"], "Forbidden")


def test_on_the_first_landscape_the_optimiser_beats_the_grid_by_its_own_choices():
    drawing = LESSONS["1-costly"].picture.draw()
    heights = unpacked(drawing.play["heights"][0]).reshape(121, 121)

    def lowest(figure, name):
        columns, rows = (np.rint((axis + 3) * 20).astype(int) for axis in points(drawing.film.figures[figure], name))
        return heights[rows, columns].min(), len(rows)

    (chosen, later), (lucky, first) = lowest("optimiser@0", "Looks"), lowest("optimiser@0", "Random looks")
    grid, looks = lowest("grid@0", "Looks")
    assert chosen < min(lucky, grid) and first + later == looks == 16
    assert words(drawing.film.figures["grid@0"], "Best value") == [f"Best: {grid:.3g}"]


def test_a_released_lesson_of_clicks_gives_one_verdict_with_a_server_and_without(monkeypatch):
    monkeypatch.setattr("seahha.lessons.pictures.recording.LATTICE", 16)
    lesson = read_explorable((SAMPLES / "lesson_v1_clicks.toml").read_bytes())
    tabled = lesson_film(lesson).lesson
    for point, cell in {(0.2, -1.8): 3 * 16 + 8, (3.0, 3.0): 16 * 16 - 1}.items():
        spent = replace(lesson, picture=replace(lesson.picture, clicks=(point,) * 15))
        [exact] = lesson_film(spent).lesson["verdicts"]
        assert tabled["verdicts"][tabled["verdictAt"][cell]] == exact
        reached = re.search("You reached <strong>(.*?)<", exact["words"])[1].replace("−", "-")
        assert float(reached) == pytest.approx(seahha.get_problem("peaks")(point), rel=0.02)
        assert exact["right"] == ((0,) if point[0] < 1 else (1,))
