"""The methods compared against, one a file. Each is a function that plays in an Arena."""

from collections.abc import Callable
from dataclasses import dataclass

from seahha.rivals import random_search
from seahha.rivals.arena import Arena


@dataclass(frozen=True)
class Rival:
    label: str
    summary: str
    search: Callable[[Arena], None]
    has_population: bool = True
    extra: str = ""  # the optional package that it needs


RIVALS: dict[str, Rival] = {
    "random": Rival("Random search", "Uniform random points.", random_search.search, has_population=False),
}
