import math

import numpy as np
import pytest

import seahha
from seahha.figures.contours import BANDS, SPARE_BANDS
from seahha.figures.run.camera import free_corner, population_shots
from seahha.figures.run.map import run_map
from seahha.figures.run.map_background import MapBackground
from seahha.figures.run.step_arrows import wall_hit
from seahha.figures.run.timeline import Timeline
from seahha.problems import parse_problem
from tests.drawn import entry_at, ground, sent, shown

BOX = "[variables]\nx = { min = -4, max = 4 }\ny = { min = -5, max = 3 }"


def drawn(run, **options):
    timeline, background = Timeline(run), MapBackground(run, **options)
    return run_map(timeline, background, population_shots(timeline, background))


def strongest_colour_at(figure):
    contours = ground(figure, 0)
    heights, (left, right, bottom, top) = sent(contours, "heights"), contours.encoded()["box"]
    up, across = (np.mean(np.nonzero(heights <= np.quantile(heights, 0.005)), axis=1) + 0.5) / len(heights)
    return left + across * (right - left), bottom + up * (top - bottom)


@pytest.mark.parametrize("goal", ['minimize = "(x - 1)^2 + (y + 2)^2"', 'maximize = "-(x - 1)^2 - (y + 2)^2"'])
def test_the_best_colour_lies_on_the_optimum(goal):
    run = seahha.minimize(parse_problem(f"{goal}\n{BOX}"), budget=8, seed=0)
    assert strongest_colour_at(drawn(run)) == pytest.approx((1, -2), abs=0.05)
    assert strongest_colour_at(drawn(run, axes=(1, 0))) == pytest.approx((-2, 1), abs=0.05)


@pytest.mark.parametrize("name", ["cec2013-f1", "cec2013-f3"])
def test_no_colour_swamps_the_picture(name):
    run = seahha.minimize(seahha.get_problem(name, dim=2), budget=6, seed=0)
    bands = np.floor(sent(ground(drawn(run), 0), "heights") * (BANDS + 2 * SPARE_BANDS))
    _, counts = np.unique(bands, return_counts=True)
    assert counts.max() < 0.25 * counts.sum()


def test_infeasible_ground_is_grey():
    problem = parse_problem(f'minimize = "x + y"\nconstraints = ["x <= 2"]\n{BOX}')
    is_grey = sent(ground(drawn(seahha.minimize(problem, budget=6, seed=0)), 0), "outside") > 0.5
    edge = len(is_grey) * 3 // 4
    assert is_grey[:, edge:].all() and not is_grey[:, :edge].any()


def test_a_generation_shows_the_best_n_and_its_own_offspring(run):
    figure = drawn(run)
    best = sorted(run.steps[:60], key=lambda step: step.f)
    assert set(shown(figure, "Population", 60)) == {step.x for step in best[:20]}
    assert shown(figure, "Best so far", 60) == [best[0].x]
    assert len(shown(figure, "Earlier points", 60)) == 60
    explorers = [step.x for step in run.steps[40:60] if step.heuristic.startswith("explore")]
    assert shown(figure, "Exploration", 60) == explorers
    candidates = {*shown(figure, "Population", 59), *(step.x for step in run.steps[40:60])}
    assert set(shown(figure, "Dropped", 60)) == candidates - {step.x for step in best[:20]}


def test_an_exploration_step_draws_its_partners_and_box(run):
    figure = drawn(run)
    step = next(step for step in run.steps if step.partners and not step.unmirrored)
    base, first, second = (np.array(run.steps[row].x) for row in (step.base, *step.partners))
    cursor = step.index + 1
    assert shown(figure, "Difference", cursor) == [tuple(second), tuple(first)]
    box = np.array(shown(figure, "Could land here", cursor))
    assert box.max(axis=0) == pytest.approx(base + 0.8 * abs(first - second))
    assert box.min(axis=0) == pytest.approx(base - 0.8 * abs(first - second))
    assert shown(figure, "Could land here", cursor, unit="generation") == []


def test_a_mirrored_child_bounces_off_the_wall(run):
    step = next(step for step in run.steps if step.unmirrored)
    start, wall, end = shown(drawn(run), "Move", step.index + 1)
    assert (start, end) == (run.steps[step.base].x, step.x)
    assert max(map(abs, wall)) == pytest.approx(run.problem.bounds.max())
    walls = np.array([(0, 0), (10, 10)])
    assert wall_hit(np.array([8.0, 2.0]), np.array([12.0, 6.0]), walls) == pytest.approx([10, 4])


def test_the_camera_closes_in_unstretched_and_keeps_the_population_in_sight():
    run = seahha.minimize(seahha.get_problem("six-hump-camel"), budget=120, population=12, k=20, radius="5%", seed=0)
    figure = drawn(run)
    for cursor in range(12, 121, 12):
        left, right, bottom, top = entry_at(figure["camera"], cursor)
        members = run.points[list(run.steps[cursor - 1].population)]
        assert ((left, bottom) <= members).all() and (members <= (right, top)).all()
        assert (right - left) / (top - bottom) == pytest.approx(figure["aspect"])
        assert np.ptp(members, axis=0).max() > 0.25 * (top - bottom)
        assert ground(figure, cursor).encoded()["box"] == [left, right, bottom, top]
    assert right - left < 0.05


def test_offspring_set_out_from_their_base_and_the_losers_fade(run):
    [trace] = [trace for trace in drawn(run)["data"] if trace["name"] == "Exploitation"]
    steps = [step for step in run.steps[:100] if step.heuristic.startswith("exploit")]
    assert [tuple(origin) for origin in trace["meta"]["origin"].T[: len(steps)]] == [run.steps[s.base].x for s in steps]
    for step, faded in zip(steps, trace["meta"]["faded"], strict=False):
        assert (faded == 20 * (step.generation + 1)) == (not run.survived[step.index])


def test_the_star_does_not_hide_the_step_that_found_it(run):
    traces = drawn(run)["data"]
    last = {trace["name"]: place for place, trace in enumerate(traces)}
    first_step = next(place for place, trace in enumerate(traces) if trace["name"] == "This step")
    assert max(last["Best so far"], last["New best"]) < first_step
    assert traces[last["New best"]]["marker"]["size"] > 2 * traces[first_step]["marker"]["size"]


def test_a_slice_says_what_it_passes_through():
    run = seahha.minimize(seahha.get_problem("spring"), budget=10, seed=0)
    assert "known optimum (N = 11.3)" in MapBackground(run).label()
    assert MapBackground(run, through="best").plane.through == run.best.x


def test_a_users_function_is_never_called_to_draw():
    calls = []

    def costly(x):
        calls.append(x)
        return math.inf if x[0] > 0.8 else float(x @ x)

    run = seahha.minimize(costly, [(-1, 1)] * 2, budget=30, seed=0)
    figure = drawn(run)
    assert len(calls) == 30
    assert "surrogate" in MapBackground(run).label()
    assert shown(figure, "Failed", 30) == [step.x for step in run.steps if step.x[0] > 0.8] != []


def test_the_inset_keeps_clear_of_the_population():
    run = seahha.minimize(seahha.get_problem("himmelblau"), budget=120, population=15, k=20, radius="5%", seed=0)
    whole = MapBackground(run).plane
    assert free_corner(whole, np.array([(-4.0, -4.0)])) == (1, 1)
    assert free_corner(whole, np.array([(4.0, 4.0), (-4.0, 4.0)])) == (1, 0)
