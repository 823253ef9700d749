"""Demo's state: the story on show, or the visitor's run from Explore."""

from dataclasses import dataclass
from typing import Self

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

    @classmethod
    def read(cls, link: Link) -> Self:
        story = link.values.get("story", "")[:255]
        return cls(story, ExploreState.read(link) if story == OWN_RUN else None)

    def write(self) -> Values:
        run = (self.own.awaited or write_recipe(self.own.recipe, self.own.file)) if self.own else {}
        return {"story": self.story or None, **run}

    @property
    def place(self) -> str:
        return self.story

    def present(self, story: str, own: ExploreState | None = None) -> None:
        self.story, self.own = story, own
