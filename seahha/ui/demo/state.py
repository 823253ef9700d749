"""Demo's state: the story on show or the visitor's run from Explore, its beat, and what a trial costs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from secrets import token_hex
from typing import Any, Self

from seahha.lessons.story import BEATS, DURATION_UNITS, check_amount, check_currency
from seahha.ui.explore.state import ExploreState
from seahha.ui.links import write_recipe
from seahha.ui.state.link import Link, Values
from seahha.ui.state.page_state import PageState

OWN_RUN = "explore"


@dataclass
class DemoState(PageState):
    page = "demo"

    story: str  # empty for the list of them
    own: ExploreState | None = None  # the run that is presented, as Explore had it
    beat: int = 1
    cost: dict[str, Any] = field(default_factory=dict)  # the fields of a TrialCost that the presenter has set
    serial: str = field(default_factory=token_hex, compare=False)  # new whenever the player must be told of these

    @classmethod
    def read(cls, link: Link) -> Self:
        story = link.values.get("story", "")[:255]
        return cls(story, ExploreState.read(link) if story == OWN_RUN else None, *_beat_and_cost(link))

    def write(self) -> Values:
        run = (self.own.awaited or write_recipe(self.own.recipe, self.own.file)) if self.own else {}
        cost = {name: value if isinstance(value, str) else f"{value:.15g}" for name, value in self.cost.items()}
        return {"story": self.story or None, "beat": self.beat if self.beat > 1 else None, **cost, **run}

    @property
    def place(self) -> str:
        return self.story

    def present(self, story: str, own: ExploreState | None = None) -> None:
        self.story, self.own, self.beat, self.cost, self.serial = story, own, 1, {}, token_hex()

    def follow(self, message: dict[str, Any]) -> None:
        """The presenter has moved on, or entered a cost."""
        if message["serial"] == self.serial:
            self.beat, self.cost = _beat_and_cost(Link({name: str(value) for name, value in message.items()}))


def _beat_and_cost(link: Link) -> tuple[int, dict[str, Any]]:
    def amount(name: str) -> Callable[[str], float]:
        return lambda text: check_amount(name, float(text))

    cost: dict[str, Any] = {
        "price": link.read("price", amount("price"), None),
        "currency": link.read("currency", check_currency, None),
        "duration": link.read("duration", amount("duration"), None),
        "duration_unit": link.choice("duration_unit", DURATION_UNITS, None),
    }
    return link.whole("beat", 1, len(BEATS), 1), {name: value for name, value in cost.items() if value is not None}
