"""The models against scikit-learn and SciPy, and on awkward data."""

import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel
from sklearn.linear_model import LinearRegression
from sklearn.metrics import mean_squared_error
from sklearn.preprocessing import PolynomialFeatures, StandardScaler
from sklearn.svm import SVR

from seahha.surrogates import gaussian_process, support_vector
from seahha.surrogates.contest import MODELS, PAPER_MODELS, hold_contest
from seahha.surrogates.training import Training


def wavy(x):
    return 100 + 30 * np.sin(x).sum(axis=1) + 5 * x[:, 0] * x[:, -1]


def sample(count, dim, seed=0):
    x = np.random.default_rng(seed).uniform(-2, 3, (count, dim))
    return x, wavy(x)


def test_training_data_is_standardised_as_scikit_learn_does_it():
    x, y = sample(30, 3)
    training = Training(x, y)
    np.testing.assert_allclose(training.x, StandardScaler().fit_transform(x))
    np.testing.assert_allclose(training.y, (y - y.mean()) / y.std())
    np.testing.assert_allclose(training.restore(training.y), y)


@pytest.mark.parametrize(
    ("count", "dim", "degree", "cross_terms"),
    [(30, 2, 3, 1), (9, 2, 2, 1), (400, 10, 3, 1), (80, 10, 2, 1), (50, 10, 3, 0), (25, 10, 2, 0), (14, 10, 1, 0)],
)
def test_pr_is_least_squares_on_the_richest_polynomial_that_the_points_support(count, dim, degree, cross_terms):
    (x, y), (elsewhere, _) = sample(count, dim), sample(20, dim, seed=1)
    model = MODELS["pr"](Training(x, y))
    assert model.settings == {"degree": degree, "cross_terms": cross_terms}

    def terms(points):
        if cross_terms:
            return PolynomialFeatures(degree).fit_transform(points)
        return np.hstack([points**power for power in range(1, degree + 1)])

    expected = LinearRegression().fit(terms(x), y).predict(terms(elsewhere))
    np.testing.assert_allclose(model.predict(elsewhere), expected, atol=1e-4 * y.std())


@pytest.mark.parametrize(("count", "dim"), [(40, 2), (300, 10)])
@pytest.mark.parametrize("private_entry", [True, False])
def test_svr_matches_scikit_learn(count, dim, private_entry, monkeypatch):
    (x, y), (elsewhere, _) = sample(count, dim), sample(20, dim, seed=1)
    training = Training(x, y)
    monkeypatch.setattr(support_vector, "TOLERANCE", 1e-6)  # so that both reach the one solution
    if not private_entry:
        monkeypatch.delattr("sklearn.svm._libsvm")
    model = MODELS["svr"](training)
    peer = SVR(tol=1e-6, **model.settings).fit(training.x, training.y)
    z = training.standardise(elsewhere)
    np.testing.assert_allclose(model.predict_standard(z), peer.predict(z), atol=1e-4)


@pytest.mark.parametrize(("count", "noise", "within"), [(40, 1e-7, 1e-6), (40, 0.03, 1e-9), (300, 1e-3, 5e-3)])
def test_gpr_matches_scikit_learn_in_mean_and_uncertainty(count, noise, within):
    (x, y), (elsewhere, _) = sample(count, 4), sample(20, 4, seed=1)
    training = Training(x, y)
    model = MODELS["gpr"](training, {"length_scale": 1.5, "noise": noise})
    peer = GaussianProcessRegressor(RBF(1.5), alpha=noise, optimizer=None, normalize_y=True).fit(training.x, y)
    mean, deviation = peer.predict(training.standardise(elsewhere), return_std=True)
    np.testing.assert_allclose(model.predict(elsewhere), mean, atol=within * y.std())
    signal = training.y @ peer.alpha_ / count  # the variance of greatest likelihood
    np.testing.assert_allclose(model.uncertainty(elsewhere), deviation * signal**0.5, rtol=5e-3)


def test_gpr_picks_the_settings_that_scikit_learn_finds_most_likely():
    training = Training(*sample(35, 3))
    lengths, noises = gaussian_process.LENGTH_SCALES * 3**0.5, gaussian_process.NOISES

    def likelihood(length, noise):
        kernel = RBF(length) + WhiteKernel(noise)
        signal = training.y @ np.linalg.solve(kernel(training.x), training.y) / training.count
        peer = GaussianProcessRegressor(ConstantKernel(signal) * kernel, alpha=0, optimizer=None)
        return peer.fit(training.x, training.y).log_marginal_likelihood_value_

    expected = -np.array([[likelihood(length, noise) for noise in noises] for length in lengths])
    ours = gaussian_process.negative_log_likelihoods(training.x, training.y, lengths, noises)
    np.testing.assert_allclose(ours + training.count / 2 * (1 + np.log(2 * np.pi)), expected, rtol=1e-6)
    length, noise = np.unravel_index(expected.argmin(), expected.shape)
    assert MODELS["gpr"](training).settings == pytest.approx({"length_scale": lengths[length], "noise": noises[noise]})


def test_the_rbf_matches_scipy():
    (x, _), (elsewhere, _) = sample(40, 3), sample(20, 3, seed=1)
    y = np.tanh(3 * x[:, 0]) + 0.05 * x[:, 1]  # no value is high enough to be tamed
    training = Training(x, y)
    model = MODELS["rbf"](training)

    def whitened(points):
        return (training.standardise(points) - training.x[0]) @ model.whitening

    expected = RBFInterpolator(whitened(x), y, kernel="cubic", degree=1)(whitened(elsewhere))
    np.testing.assert_allclose(model.predict(elsewhere), expected, atol=1e-4)


def test_the_local_quadratic_recovers_a_narrow_valley():
    (x, _), (elsewhere, _) = sample(25, 3), sample(20, 3, seed=1)
    hessian, slope = np.array([[2e3, 900, 0], [900, 500, 3], [0, 3, 1]]), np.array([1.0, -20, 3])

    def valley(points):
        return points @ slope + 0.5 * np.vecdot(points @ hessian, points)

    training = Training(x, valley(x))
    model = MODELS["lq"](training)
    np.testing.assert_allclose(model.predict(elsewhere), valley(elsewhere), atol=0.01)
    gradient, curvature = model.derivatives(model.weights)
    np.testing.assert_allclose(gradient * training.y_scale / training.x_scale, slope + hessian @ x[0], atol=0.01)
    scales = np.outer(training.x_scale, training.x_scale)
    np.testing.assert_allclose(curvature * training.y_scale / scales, hessian, atol=0.01)


def awkward_data():
    x, y = sample(30, 3)
    return {
        "repeated rows": (np.tile(x[:10], (3, 1)), np.tile(y[:10], 3)),
        "repeats that disagree": (np.tile(x[:10], (3, 1)), y),
        "rows 1e-12 apart": (x[0] + 1e-12 * x, y),
        "one point over and over": (np.tile(x[0], (30, 1)), y),
        "constant targets": (x, np.full(30, 7.0)),
        "an input never varied": (np.column_stack([x[:, :2], np.full(30, 2.0)]), y),
        "a single row": (x[:1], y[:1]),
        "huge targets": (x, 1e200 * y),
    }


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("case", awkward_data())
def test_awkward_data_gives_finite_predictions(name, case):
    x, y = awkward_data()[case]
    predictions = MODELS[name](Training(x, y)).predict(x)
    assert np.isfinite(predictions).all()
    assert case != "constant targets" or predictions == pytest.approx(7)


@pytest.mark.parametrize("name", MODELS)
def test_units_do_not_matter(name):
    (x, y), (elsewhere, _) = sample(40, 3), sample(20, 3, seed=1)
    stretch = np.array([1e-3, 1, 1e4])
    expected = MODELS[name](Training(x, y)).predict(elsewhere) / 1000
    np.testing.assert_allclose(
        MODELS[name](Training(x * stretch, y / 1000)).predict(elsewhere * stretch), expected, 1e-3
    )


def test_the_lowest_validation_error_wins():
    (x, _), (held, _) = sample(60, 2), sample(15, 2, seed=1)
    for function, winner in [(lambda points: (points**3).sum(axis=1), "pr"), (wavy, "gpr")]:
        contest = hold_contest(PAPER_MODELS, Training(x, function(x)), held, function(held))
        errors = {name: mean_squared_error(function(held), m.predict(held)) for name, m in contest.models.items()}
        assert contest.mse == pytest.approx(errors) and set(errors) == {"pr", "svr", "gpr"}
        assert contest.winner == winner == min(errors, key=errors.get)
