"""The rivals against figures and formulas from outside this package."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.spatial.distance import cdist, pdist

import seahha
from seahha.methods import METHODS, finish
from seahha.rivals.arena import Arena
from seahha.rivals.shealed_models import BasisNetwork, Kriging
from seahha.search.settings import Settings


def errors(method, dim, seeds, budget=1000):
    problem = seahha.get_problem("cec2013-f1", dim)
    return np.array([seahha.minimize(problem, method=method, budget=budget, seed=s).fun + 1400 for s in range(seeds)])


# Mean errors of separate implementations on the 10-D sphere; for SFO and DSIDE, the paper's Table 5.
@pytest.mark.parametrize(("method", "expected"), [("sfo", 3900), ("dside", 4000), ("poa", 9900), ("scso", 760)])
def test_the_swarms_reach_their_reference_means(method, expected):
    found = errors(method, 10, seeds=10)
    assert abs(found.mean() - expected) < 3 * found.std(ddof=1) / np.sqrt(len(found))


@pytest.mark.parametrize(
    ("method", "budget", "limit"),
    [("shealed", 250, 5), ("cobyqa", 40, 1e-8), ("lq-cma-es", 80, 1e-8), ("cma-es", 600, 1e-2), ("scipy-de", 1000, 1)],
)
def test_the_strong_ones_solve_the_sphere(method, budget, limit):
    if not METHODS[method].installed:
        pytest.skip("needs cma")
    assert errors(method, 5, seeds=1, budget=budget)[0] < limit


def test_sfo_spends_a_long_budget_after_its_attack_has_weakened():
    assert seahha.minimize(lambda x: 0, [(0, 1)] * 2, method="sfo", population=4, budget=2100, seed=0).nfev == 2100


def test_a_record_from_a_machine_that_rounds_differently_is_kept_and_continued():
    run = seahha.minimize(seahha.get_problem("peaks"), method="poa", budget=40, seed=0)
    past = [*run.steps[:20]]
    past[9] = replace(past[9], x=tuple(np.nextafter(past[9].x, 0).tolist()))
    continued = finish(replace(run, steps=tuple(past)))
    assert continued.steps[:20] == tuple(past)
    assert [step.index for step in continued.steps] == list(range(40))
    assert set(np.diff([step.generation for step in continued.steps])) == {0, 1}


def test_partners_are_distinct_and_cover_everyone():
    others = Arena(seahha.Run(seahha.get_problem("peaks"), Settings()), None, None).others(5, rounds=300)
    for member in range(5):
        triples = {tuple(triple) for triple in others[:, :, member]}
        assert all(len({member, *triple}) == 4 for triple in triples) and len(triples) == 4 * 3 * 2


@pytest.mark.parametrize("width", [1.0, 200.0])
def test_the_basis_network_is_the_pseudo_inverse_fit_of_the_specification(width):
    rng = np.random.default_rng(0)
    x, probes = rng.random((60, 4)) * width, rng.random((20, 4)) * width
    y = np.sin(3 * x / width).prod(axis=1)
    network = BasisNetwork(x[:50], np.full(4, width), rng).fit(x[:50], y[:50]).fit(x, y)

    centres = network._centres * width * 4
    sigma = 2 * pdist(centres).mean()

    def basis(points):
        distance = cdist(points, centres, "cityblock") / width / 4
        return np.column_stack([np.ones(len(points)), np.exp(-distance / (2 * sigma**2))])

    expected = basis(probes) @ (np.linalg.pinv(basis(x), rcond=1e-15) @ y)
    assert len(centres) == 25
    assert np.ptp(network(probes) - expected) < 1e-5


def test_kriging_interpolates_and_finds_the_variable_that_matters():
    x = np.random.default_rng(0).random((30, 3))
    y = np.sin(6 * x[:, 0])
    model = Kriging(x, y, np.zeros(3), effort=40)
    assert np.corrcoef(model(x), y)[0, 1] > 1 - 1e-8
    assert model.log_theta[0] > model.log_theta[1:].max() + 3
    at = np.array([0.3, -0.5, 0.1])
    assert model.deviance(at)[1] == pytest.approx(approx_fprime(at, lambda t: model.deviance(t)[0], 1e-6), rel=1e-3)
