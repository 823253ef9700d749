"""Predict results from earlier ones, and find out by cross-validation how far to trust that."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seahha.common import Array
from seahha.search.threads import one_blas_thread
from seahha.surrogates.contest import MODELS, PAPER_MODELS
from seahha.surrogates.model import Model
from seahha.surrogates.training import Training

FOLDS = 10
CHOOSING_FOLDS = 5
CHOOSING_ROWS = 200  # enough to tell the models apart; more would only cost time
GOOD, ROUGH = 0.8, 0.4  # shares of the variation explained
FEW = 15


@dataclass(frozen=True)
class Predictor:
    model: Model
    measured: Array
    held_out: Array  # each result as predicted by a model that never saw its settings
    settings_count: int

    @property
    def typical_error(self) -> float:
        return root_mean_square(self.held_out - self.measured)

    @property
    def explained(self) -> float:
        """Cross-validated R²: 1 is perfect, and 0 is no better than guessing the average."""
        spread = root_mean_square(self.measured - self.measured.mean())
        return 1 - min(self.typical_error / spread, 1e3) ** 2 if np.ptp(self.measured) and spread else 0.0

    @property
    def verdict(self) -> str:
        return "good" if self.explained >= GOOD else "rough" if self.explained >= ROUGH else "poor"

    def predict(self, x: Array) -> list[float | None]:
        """Rounded to the digits that the typical error leaves meaningful."""
        with one_blas_thread():
            values = self.model.predict(x).tolist()
        error = max(self.typical_error, 1e-6 * float(np.abs(self.measured).max()), 1e-300)
        decimals = 1 - math.floor(math.log10(min(error, 1e300)))
        return [round(value, decimals) + 0.0 if math.isfinite(value) else None for value in values]

    def note(self, unit: str) -> str:
        if not np.ptp(self.measured):
            return "Every result so far is the same, so the predictions say nothing yet."
        miss, model = error_text(self.typical_error, unit), self.model.title.lower().replace("gauss", "Gauss")
        test = f"Tested on results that it had not seen, the model ({model}) typically missed by {miss}"
        share = f"{min(self.explained, 0.99):.0%}"
        if self.explained < 0.05:
            return f"Do not rely on the predictions yet. {test}, which is no better than guessing the average."
        opening = {
            "good": "The predictions look good.",
            "rough": "The predictions are a rough guide.",
            "poor": "Do not rely on the predictions yet.",
        }[self.verdict]
        few = f" With only {self.settings_count} settings tried, that test is itself rough." * (
            self.settings_count < FEW
        )
        caution = "Expect more error far from past experiments."
        return f"{opening} {test} and explained {share} of the variation.{few} {caution}"


def error_text(error: float, unit: str) -> str:
    """Two significant digits, without an exponent for everyday sizes."""
    return f"{float(f'{error:.2g}'):g} {'percentage points' if unit == '%' else unit}".strip()


def root_mean_square(values: Array) -> float:
    return math.hypot(*values.tolist()) / math.sqrt(len(values))


def fit_predictor(x: Array, y: Array) -> Predictor:
    """Repeats of a setting are held out together, and the model is chosen afresh in every fold, so nothing leaks."""
    groups = np.unique(x, axis=0, return_inverse=True)[1].ravel()
    rng = np.random.default_rng(0)
    groups = rng.permutation(groups.max() + 1)[groups]
    order = np.lexsort((y, groups))
    x, y, groups = x[order], y[order], groups[order]
    held_out = np.empty(len(y))
    with one_blas_thread(), np.errstate(all="ignore"):
        for test in _folds(groups, FOLDS):
            held_out[test] = _best_model(x[~test], y[~test], groups[~test]).predict(x[test])
        return Predictor(_best_model(x, y, groups), y, held_out, int(groups.max()) + 1)


def _folds(groups: NDArray[np.intp], count: int) -> Iterator[NDArray[np.bool_]]:
    fold = np.unique(groups, return_inverse=True)[1] % count
    return (fold == index for index in range(fold.max() + 1))


def _best_model(x: Array, y: Array, groups: NDArray[np.intp]) -> Model:
    sample = slice(None, None, 1 + len(y) // CHOOSING_ROWS) if len(set(groups)) > CHOOSING_ROWS else slice(None)
    some_x, some_y = x[sample], y[sample]
    misses = {name: np.empty(len(some_y)) for name in PAPER_MODELS}
    for test in _folds(groups[sample], CHOOSING_FOLDS):
        training = Training(some_x[~test], some_y[~test])
        for name, miss in misses.items():
            miss[test] = MODELS[name](training).predict(some_x[test]) - some_y[test]
    winner = min(misses, key=lambda name: np.nan_to_num(root_mean_square(misses[name]), nan=np.inf))
    return MODELS[winner](Training(x, y))
