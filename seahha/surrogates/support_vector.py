"""Support vector regression (paper, section 2.2.2), solved by scikit-learn."""

import numpy as np

from seahha.common import Array
from seahha.surrogates.model import Fitted, Model
from seahha.surrogates.training import GaussianBumps

TOLERANCE = 0.02  # a fifth of the tube's width: solving more finely only costs time


class SupportVector(Model):
    label = "SVR"
    title = "Support vector regression"

    def choose_settings(self) -> Fitted:
        return {"C": 2.0, "epsilon": 0.1, "gamma": 1 / self.training.dim}

    def fit(self) -> None:
        # Imported here because it takes a second, which replaying a run need not pay.
        from sklearn import config_context
        from sklearn.svm import SVR

        gamma = self.settings["gamma"]
        kernel = self.training.squared_distances * -gamma
        np.exp(kernel, out=kernel)
        solver = SVR(kernel="precomputed", C=self.settings["C"], epsilon=self.settings["epsilon"], tol=TOLERANCE)
        with config_context(assume_finite=True, skip_parameter_validation=True):
            solver.fit(kernel, self.training.y)
        self._bumps = GaussianBumps(self.training.x[solver.support_], gamma)
        self._weights, self._intercept = solver.dual_coef_[0], solver.intercept_[0]

    def predict_standard(self, z: Array) -> Array:
        return self._bumps(z) @ self._weights + self._intercept
