"""What the states of Tune and Compare share: suites, pinned settings, and which studies were started or stopped."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from seahha.problems import Problem, bbob, cec2013
from seahha.study.plan import named_problems
from seahha.study.trial import Trial
from seahha.study.tuning import Changes, changed
from seahha.ui.links import checked, read_changes
from seahha.ui.recipe import CLASSROOM
from seahha.ui.state.link import Link, Values, digest

MAX_REMEMBERED = 4  # a page has no more studies than this at once
MAX_PINS = 8
PIN_IDS = ("method", "p", "k", "radius", "models", "rules")
GROUPS = {
    "one": "One problem",
    "classic": "Classic landscapes",
    "engineering": "Engineering designs",
    "cec2013": "CEC2013",
    **({"bbob": "BBOB"} if bbob.is_installed() else {}),
}
GROUP_DIMS = {"cec2013": cec2013.DIMS, "bbob": bbob.DIMS}


def group_problems(group: str, dim: int) -> tuple[Problem, ...]:
    return named_problems([group], [nearest_dim(group, dim)] if group in GROUP_DIMS else [])


def nearest_dim(group: str, dim: int) -> int:
    return min(GROUP_DIMS[group], key=lambda offered: abs(offered - dim))


def read_group_dim(link: Link) -> int:
    return link.choice("group_dim", sorted({*cec2013.DIMS, *bbob.DIMS}), cec2013.DEFAULT_DIM)


def read_pin(text: str, ids: tuple[str, ...] = PIN_IDS) -> Changes:
    changes = read_changes(text, ids)
    settings = checked(changed(CLASSROOM, changes))
    return {name: getattr(settings, name) for name in changes}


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
