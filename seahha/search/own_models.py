"""A user's scikit-learn regressor as a model of the contest."""

import warnings
from typing import Any

import numpy as np

from seahha.common import Array
from seahha.search.own_code import PartFailed, blaming
from seahha.surrogates.model import Fitted, Model
from seahha.surrogates.training import Training


class Regressor(Model):
    """A fresh clone, fitted in standard units. The seed goes wherever the user left a `random_state` open."""

    def __init__(self, training: Training, *, name: str, regressor: Any, seed: int) -> None:
        from sklearn.base import clone

        self._part = f"The model {name}"
        with blaming(self._part):
            self._regressor = clone(regressor, safe=False)
            parameters = self._regressor.get_params() if hasattr(regressor, "get_params") else {}
            unseeded = [key for key, value in parameters.items() if key.endswith("random_state") and value is None]
            if unseeded:
                self._regressor.set_params(**dict.fromkeys(unseeded, seed))
        super().__init__(training)

    def choose_settings(self) -> Fitted:
        return {}

    def fit(self) -> None:
        from sklearn.exceptions import ConvergenceWarning

        # A poor fit shows in the contest, and would otherwise warn hundreds of times a run.
        with blaming(self._part), warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            self._regressor.fit(self.training.x.copy(), self.training.y.copy())

    def predict_standard(self, z: Array) -> Array:
        with blaming(self._part):
            values = np.array(self._regressor.predict(z.copy()), dtype=float)
        if values.shape not in ((len(z),), (len(z), 1)):
            raise PartFailed(f"{self._part} returned shape {values.shape} for {len(z)} points, not a value for each.")
        if not np.isfinite(values).all():
            raise PartFailed(f"{self._part} predicted NaN or infinity.")
        return values.ravel()
