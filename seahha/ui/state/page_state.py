"""What every page's state has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

from seahha.problems import Problem
from seahha.ui.state.link import Link, Values


@dataclass(frozen=True)
class ChosenProblem:
    """The problem that the visitor last chose, on whichever page. It follows them to the others."""

    current: Problem | None = None
    own: Problem | None = None  # the last one that was not built in
    by_link: bool = False  # it came with an address, and so perhaps only with a reload


class PageState(ABC):
    """A page is a function of its state. A new field takes a line in the dataclass, in `read` and in `write`."""

    page: ClassVar[str]
    notices: tuple[str, ...] = ()  # shown above the page until the visitor's next edit

    @classmethod
    @abstractmethod
    def read(cls, link: Link) -> Self:
        """An empty link gives a newcomer's page."""

    @abstractmethod
    def write(self) -> Values: ...

    def enter(self, chosen: ChosenProblem) -> None:  # noqa: B027
        """The visitor comes from another page. `chosen` is empty unless they chose a problem meanwhile."""

    @property
    def linked_problem(self) -> Problem | None:
        """What a link to this page hands on to the others."""
        return None

    @property
    def place(self) -> str:
        """When it changes, the browser's history gets a new entry."""
        return ""

    @property
    def unsaved(self) -> bool:
        """Whether closing the tab would lose something that the address does not bring back."""
        return False
