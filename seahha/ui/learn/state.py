"""Learn's state: the open lesson, and how far the student has come in each."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Self

from seahha.common import SeahhaError
from seahha.lessons.lesson import Lesson
from seahha.lessons.library import read_library
from seahha.ui.state.link import Link, Values
from seahha.ui.state.page_state import ChosenProblem, PageState
from seahha.ui.surrogate_dialog import SurrogateDialog

CLICK_DIGITS = 6  # finer than a pixel, and short in an address

Point = tuple[float, float]


@dataclass
class Progress:
    answer: int | None = None
    clicks: list[Point] = field(default_factory=list)

    def spend(self, lesson: Lesson, point: Point) -> None:
        if len(self.clicks) < lesson.main.settings.budget:
            x, y = (
                float(min(max(float(f"{value:.{CLICK_DIGITS}g}"), variable.low), variable.high))
                for value, variable in zip(point, lesson.problem.variables, strict=True)
            )
            self.clicks = [*self.clicks, (x, y)]


@dataclass
class LearnState(PageState):
    page = "learn"

    lesson: str
    progress: dict[str, Progress]
    # Not in the address:
    dialog: SurrogateDialog | None = None
    typed: dict[int, float] = field(default_factory=dict)  # the coordinates of a point not yet measured

    @classmethod
    def read(cls, link: Link) -> Self:
        lessons = {name: lesson for name, lesson in read_library().lessons.items() if lesson.question}
        progress = {}
        for name, lesson in lessons.items():
            answer = link.whole(f"answer.{name}", 1, len(lesson.options), 0)
            clicks: list[Point] = link.read(f"clicks.{name}", partial(_read_clicks, lesson), [])
            progress[name] = Progress(answer - 1 if answer else None, clicks)
        return cls(link.values.get("lesson", next(iter(lessons), ""))[:255], progress)

    def write(self) -> Values:
        values: dict[str, str | int | None] = {"lesson": self.lesson}
        for name, progress in self.progress.items():
            values[f"answer.{name}"] = None if progress.answer is None else progress.answer + 1
            values[f"clicks.{name}"] = "~".join(f"{x},{y}" for x, y in progress.clicks) or None
        return values

    def enter(self, chosen: ChosenProblem) -> None:
        self.dialog = None

    @property
    def place(self) -> str:
        return self.lesson

    def progress_in(self, lesson: str) -> Progress:
        return self.progress.setdefault(lesson, Progress())


def _read_clicks(lesson: Lesson, text: str) -> list[Point]:
    progress = Progress()
    for part in text.split("~"):
        x, y = map(float, part.split(","))
        if not (lesson.clicks and math.isfinite(x + y)):
            raise SeahhaError("This lesson has no such points.")
        progress.spend(lesson, (x, y))
    return progress.clicks
