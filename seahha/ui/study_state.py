"""What the states of Tune and Compare share: which studies the visitor started, and which they stopped."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from seahha.study.trial import Trial
from seahha.ui.state.link import Link, Values, digest

MAX_REMEMBERED = 4  # a page has no more studies than this at once


def study_id(trials: Iterable[Trial]) -> str:
    return digest(" ".join(sorted(trial.key for trial in trials)))


@dataclass
class StudyOrders:
    """A study that is not named here starts by itself if it is cheap."""

    started: dict[str, bool] = field(default_factory=dict)  # by `study_id`
    unsaved: set[str] = field(default_factory=set)  # sources of own problems with a long study, which no disk keeps

    @classmethod
    def read(cls, link: Link) -> Self:
        def ids(key: str) -> list[str]:
            return link.read(key, lambda text: [one[:12] for one in text.split(",")[-MAX_REMEMBERED:] if one], [])

        return cls(dict.fromkeys(ids("stopped"), False) | dict.fromkeys(ids("started"), True))

    def write(self) -> Values:
        return {
            key: ",".join(study for study, order in self.started.items() if order == wanted) or None
            for key, wanted in (("started", True), ("stopped", False))
        }

    def order(self, study: str, started: bool) -> None:
        self.started.pop(study, None)
        self.started = dict([*self.started.items(), (study, started)][-MAX_REMEMBERED:])
