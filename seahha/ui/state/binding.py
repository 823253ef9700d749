"""Telling a visitor's edit of a widget from an echo of what it showed anyway.

Each request carries every widget's value as the browser had it, which may be older than what we have written since.
So each run has a revision, which it sends before and after its widgets, and each request brings both back.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

MAX_WRITES = 100  # on their way at once; a widget that is never on screen never confirms one


@dataclass
class _Write:
    revision: int
    value: Any
    crossed: bool = False  # by an edit, so that the browser may hold either


@dataclass
class Binding:
    decode: Callable[[Any], Any]
    apply: Callable[[Any, Any], object]  # takes the new value and the one before
    held: list[Any]  # what the widget may hold if the visitor has left it alone; nearly always one value
    writes: list[_Write] = field(default_factory=list)

    def must_write(self, value: Any, revision: int) -> bool:
        """Whether the browser has to be sent `value`. If so, it counts as sent with this revision."""
        if all(other == value for other in [*self.held, *(write.value for write in self.writes)]):
            return False
        self.writes = [*self.writes[-MAX_WRITES:], _Write(revision, value)]
        return True

    def hear(self, sent: Any, begun: float, ended: float) -> None:
        """The browser had every write up to revision `ended`, and none after `begun`."""
        while self.writes and self.writes[0].revision <= ended:
            write = self.writes.pop(0)
            self.held = [*self.held, write.value] if write.crossed else [write.value]
        arriving = [write for write in self.writes if write.revision <= begun]
        value, before = self.decode(sent), self.held[-1]
        if value in self.held:
            self.held = [value]
        elif all(value != write.value for write in arriving):
            self.held = [value]
            for write in arriving:
                write.crossed = True
            self.apply(value, before)
