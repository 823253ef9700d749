import numpy as np
import pytest

import seahha
from seahha.figures.surrogate.rebuilt_step import inspect
from seahha.figures.surrogate.step_phases import Inside, Phase
from seahha.files.run_file import run_from_bytes, run_to_bytes
from seahha.problems import parse_problem
from tests.drawn import shown

HILL = 'maximize = "3 - x^2 - y^2"\nconstraints = ["x >= 0.5"]\n[variables]\nx = {min=-2,max=2}\ny = {min=-2,max=2}'


@pytest.mark.parametrize("problem", [seahha.get_problem("spring"), parse_problem(HILL)], ids=["spring", "maximised"])
def test_the_plotted_predictions_give_the_recorded_errors(problem):
    run = run_from_bytes(run_to_bytes(seahha.minimize(problem, budget=70, population=15, k=20, seed=1)))
    for step in (step for step in run.steps if step.surrogate):
        inside = Inside(inspect(run, step.index))
        for fit in step.surrogate.fits:
            true, predicted = np.array(shown(inside.accuracy(fit.model), fit.model, Phase.VALIDATE)).T
            assert np.mean((true - predicted) ** 2) == pytest.approx(fit.mse, rel=1e-6, abs=1e-20)


def test_the_diamond_holds_exactly_the_neighbours(run):
    step = next(step for step in run.steps if step.heuristic == "surrogate-neighbor")
    figure = Inside(inspect(run, step.index)).data()
    corners = np.array(shown(figure, "Manhattan ball", Phase.SELECT))[:4]
    distances = np.abs(run.points[: step.index] - corners.mean(axis=0)).sum(axis=1)
    assert set(np.flatnonzero(distances <= np.ptp(corners[:, 0]) / 2 + 1e-12)) == set(step.surrogate.rows)
    assert shown(figure, "Proposed", Phase.VALIDATE) == []
    assert shown(figure, "Proposed", Phase.MINIMISE) == [step.x]


def test_a_what_if_uses_the_other_rule_and_only_the_past(run):
    step = next(step for step in run.steps[50:] if step.heuristic == "surrogate-all")
    what_if = inspect(run, step.index, "recent")
    assert what_if.is_what_if and not inspect(run, step.index, "all").is_what_if
    assert sorted(what_if.contest.rows) == list(range(step.index - 12, step.index))
    assert what_if.proposal == inspect(run, step.index, "recent").proposal


def test_a_what_if_takes_another_k(run):
    step = next(step for step in run.steps[50:] if step.heuristic == "surrogate-recent")
    assert sorted(inspect(run, step.index, k=30).contest.rows) == list(range(step.index - 30, step.index))
    assert not inspect(run, step.index, k=12).is_what_if
