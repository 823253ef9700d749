"""What every surrogate model offers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar

from seahha.common import Array
from seahha.surrogates.training import Training

Fitted = Mapping[str, float]


class Model(ABC):
    """Fitted on creation. Given the `settings` of an earlier fit to the same data, it rebuilds that fit."""

    label: ClassVar[str]
    title: ClassVar[str]
    settings: Fitted

    def __init__(self, training: Training, settings: Fitted | None = None) -> None:
        self.training = training
        self.settings = settings or self.choose_settings()
        self.fit()

    @abstractmethod
    def choose_settings(self) -> Fitted: ...

    @abstractmethod
    def fit(self) -> None: ...

    @abstractmethod
    def predict_standard(self, z: Array) -> Array:
        """Predictions with inputs and outputs in standard units."""

    def predict(self, x: Array) -> Array:
        return self.training.restore(self.predict_standard(self.training.standardise(x)))

    def uncertainty(self, x: Array) -> Array | None:
        """The standard deviation of each prediction, for a model that knows it."""
        return None
