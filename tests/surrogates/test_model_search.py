"""Finding a model's lowest point."""

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint, minimize

from seahha.surrogates.contest import MODELS
from seahha.surrogates.inner_de import minimise_model
from seahha.surrogates.training import Training
from seahha.surrogates.trust_region import lowest_feasible, lowest_in_ball


def fitted(function):
    x = np.random.default_rng(0).uniform(-4, 4, (60, 2))
    y = function(x)
    return MODELS["pr"](Training(x, y)), x[y.argsort()]


def test_the_de_finds_the_minimum_with_at_least_a_thousand_predictions(monkeypatch):
    model, ranked = fitted(lambda x: (x[:, 0] - 1) ** 2 + (x[:, 1] + 2) ** 2)
    counts, predict = [], model.predict_standard
    monkeypatch.setattr(model, "predict_standard", lambda z: counts.append(len(z)) or predict(z))
    members = minimise_model(model, ranked, np.random.default_rng(0))
    assert members[0] == pytest.approx([1, -2], abs=0.01)
    assert sum(counts) >= 1000
    assert np.all(np.diff(model.predict(members)) > -1e-12)


def test_the_de_stays_within_the_data():
    model, ranked = fitted(lambda x: x.sum(axis=1))
    members = minimise_model(model, ranked, np.random.default_rng(0))
    assert np.all((ranked.min(axis=0) <= members) & (members <= ranked.max(axis=0)))
    assert members[0] == pytest.approx(ranked.min(axis=0), abs=0.01)


@pytest.mark.parametrize("seed", range(10))
def test_the_lowest_point_in_a_ball_matches_scipy(seed):
    rng = np.random.default_rng(seed)
    gradient, root = rng.normal(size=4), rng.normal(size=(4, 4))
    hessian = root + root.T if seed % 2 else root @ root.T + np.eye(4)

    def quadratic(s):
        return gradient @ s + s @ hessian @ s / 2

    ball = NonlinearConstraint(lambda s: s @ s, 0, 1)
    peers = [minimize(quadratic, start, constraints=ball) for start in rng.uniform(-0.5, 0.5, (6, 4))]
    step = lowest_in_ball(gradient, hessian)
    assert step @ step <= 1 + 1e-12
    assert quadratic(step) == pytest.approx(min(peer.fun for peer in peers if peer.success), rel=0.01)


def test_the_lowest_feasible_point_respects_constraints_and_walls():
    # Minimise -a - b with a² <= 0.25 and b <= 0.1.
    values, gradients = np.array([0, -0.25]), np.array([[-1.0, -1], [0, 0]])
    hessians = np.array([np.zeros((2, 2)), np.diag([2.0, 0])])
    step = lowest_feasible(values, gradients, hessians, np.array([[0.0, 1]]), np.array([0.1]))
    assert step == pytest.approx([0.5, 0.1], abs=1e-6)
