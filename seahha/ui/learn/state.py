"""Learn's state: the open lesson, and how far the student has come in each."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Self

from seahha.common import SeahhaError
from seahha.lessons.explorable import Explorable
from seahha.lessons.library import read_library
from seahha.lessons.pictures.picture import Point
from seahha.ui.state.link import Link, Values
from seahha.ui.state.page_state import ChosenProblem, PageState
from seahha.ui.surrogate_dialog import SurrogateDialog

CLICK_DIGITS = 6  # finer than a pixel, and short in an address


@dataclass
class Progress:
    """As scripts/lesson.js has it."""

    answer: int | None = None
    position: int | None = None  # of the control; None where it starts
    clicks: list[Point] = field(default_factory=list)
    verdict: bool = False  # whether it has been shown


@dataclass
class LearnState(PageState):
    page = "learn"

    lesson: str
    progress: dict[str, Progress]
    # Not in the address:
    dialog: SurrogateDialog | None = None
    dialog_seed: int = 0

    @classmethod
    def read(cls, link: Link) -> Self:
        lessons, progress = read_library().lessons, {}
        for name, lesson in lessons.items():
            answer = link.whole(f"answer.{name}", 1, len(lesson.options), 0)
            position = link.whole(f"control.{name}", 1, lesson.picture.positions, 0)
            progress[name] = Progress(
                answer - 1 if answer else None,
                position - 1 if position else None,
                link.read(f"clicks.{name}", partial(_read_clicks, lesson), []),
                bool(link.whole(f"verdict.{name}", 0, 1, 0)),
            )
        return cls(link.values.get("lesson", next(iter(lessons), ""))[:255], progress)

    def write(self) -> Values:
        values: dict[str, str | int | None] = {"lesson": self.lesson}
        for name, progress in self.progress.items():
            values[f"answer.{name}"] = None if progress.answer is None else progress.answer + 1
            values[f"control.{name}"] = None if progress.position is None else progress.position + 1
            values[f"clicks.{name}"] = "~".join(",".join(map(str, point)) for point in progress.clicks) or None
            values[f"verdict.{name}"] = 1 if progress.verdict else None
        return values

    def enter(self, chosen: ChosenProblem) -> None:
        self.dialog = None

    @property
    def place(self) -> str:
        return self.lesson

    def progress_in(self, lesson: str) -> Progress:
        return self.progress.setdefault(lesson, Progress())


def checked_clicks(lesson: Explorable, points: Iterable[Iterable[float]]) -> list[Point]:
    """No more than the lesson allows, and each within its picture."""
    bounds, clicks = lesson.picture.click_bounds, []
    for point in points:
        values = [float(f"{value:.{CLICK_DIGITS}g}") for value in point]
        if not (lesson.picture.max_clicks and len(values) == len(bounds) and math.isfinite(sum(values))):
            raise SeahhaError("This lesson has no such points.")
        clicks.append(tuple(float(min(max(x, low), high)) for x, (low, high) in zip(values, bounds, strict=True)))
    return clicks[: lesson.picture.max_clicks]


def _read_clicks(lesson: Explorable, text: str) -> list[Point]:
    return checked_clicks(lesson, (map(float, part.split(",")) for part in text.split("~")))
