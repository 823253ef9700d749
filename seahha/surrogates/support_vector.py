"""Support vector regression (paper, section 2.2.2), solved by scikit-learn's LIBSVM."""

import numpy as np

from seahha.common import Array, Rows
from seahha.surrogates.kernels import GaussianBumps
from seahha.surrogates.model import Fitted, Model

TOLERANCE = 0.15  # the tube's half-width: solving more finely only costs time
EPSILON_SVR = 3  # LIBSVM's number for this kind of machine


class SupportVector(Model):
    label = "SVR"
    title = "Support vector regression"

    def choose_settings(self) -> Fitted:
        return {"C": 1.0, "epsilon": 0.15, "gamma": 0.3 / self.training.dim}

    def fit(self) -> None:
        x, gamma = self.training.x, self.settings["gamma"]
        # LIBSVM keeps its kernel in single precision anyway, and there `exp` is several times as fast.
        kernel = GaussianBumps(x, gamma, np.float32).full_kernel(x)
        support, weights, self._intercept = _solve(kernel, self.training.y, self.settings)
        self._weights = weights.astype(np.float32)
        self._bumps = GaussianBumps(x[support], gamma, np.float32)

    def predict_standard(self, z: Array) -> Array:
        return (self._bumps(z) @ self._weights).astype(float) + self._intercept


def _solve(kernel: Array, y: Array, settings: Fitted) -> tuple[Rows, Array, float]:
    """The support rows, their weights and the intercept."""
    # Imported here because it takes a second, which replaying a run need not pay.
    from sklearn import svm

    options = {"kernel": "precomputed", "C": settings["C"], "epsilon": settings["epsilon"], "tol": TOLERANCE}
    try:
        # SVR.fit spends ten times as long checking a small problem as solving it, so call the solver that it calls.
        svm._libsvm.set_verbosity_wrap(0)
        support, _, _, weights, intercept, *_ = svm._libsvm.fit(kernel, y, svm_type=EPSILON_SVR, shrinking=0, **options)
    except (AttributeError, TypeError):  # that entry is private, and may change
        solver = svm.SVR(shrinking=False, **options).fit(kernel, y)
        support, weights, intercept = solver.support_, solver.dual_coef_, solver.intercept_
    return support.astype(np.intp), weights[0], float(intercept[0])
