"""What the static course holds: the lessons, the stories and a gallery of runs."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from seahha.common import SeahhaError
from seahha.lessons.lesson_film import lesson_film
from seahha.lessons.library import read_library
from seahha.lessons.site_pages import Page
from seahha.lessons.story_film import story_film
from seahha.lessons.story_library import read_stories
from seahha.methods import finish
from seahha.player.board import Board
from seahha.player.film import Film
from seahha.player.run_film import run_film
from seahha.problems import builtin_problem
from seahha.search.run import Run
from seahha.search.settings import Settings

_PAPER_METHOD = Settings(budget=120, population=15, k=20, radius="5%")
# Each is seed 0, not a chosen one.
GALLERY = {
    "himmelblau": (_PAPER_METHOD, "Four equal valleys. Watch the model's belief take shape beside the truth."),
    "rastrigin": (_PAPER_METHOD, "A bowl covered in pits, which a smooth model cannot follow."),
    "gomez-levy": (_PAPER_METHOD, "Only the islands are allowed."),
    "rosenbrock": (Settings(method="adaptive", budget=120), "The adaptive method in a long, curved valley."),
    "pressure-vessel": (Settings(method="adaptive", budget=120), "A real design, with four variables and rules."),
}


def plan_course(folder: Path) -> dict[Page, Callable[[], Film]]:
    """Each page, with what makes its film. A mistake in any file refuses the whole, before any work."""
    library, stories = read_library(folder), read_stories(folder)
    if faults := [*library.faults, *stories.faults]:
        listed = "\n".join(fault.replace(" was left out.", ":", 1) for fault in faults)
        raise SeahhaError(f"Nothing was written, as the course would be incomplete.\n{listed}")
    if not library.lessons and not stories.stories:
        raise SeahhaError(f"{folder} holds no lesson. `seahha app --lessons NEW_FOLDER` makes copies to edit.")
    plan: dict[Page, Callable[[], Film]] = {}

    def add(section: str, name: str, title: str, summary: str, make: Callable[[], Film]) -> None:
        # Web spaces and learning platforms mangle other letters, and some ignore case.
        stem = f"{section}-{re.sub(r'[^a-z0-9]+', '-', name.lower()).strip('-')[:60]}"
        while any(page.file == f"{stem}.html" for page in plan):
            stem += "_"
        plan[Page(section, f"{stem}.html", title, summary)] = make

    for name, lesson in library.lessons.items():
        add("lesson", name, lesson.title, "", partial(lesson_film, lesson))
    for name, story in stories.stories.items():
        add("story", name, story.title, "", partial(story_film, story))
    for name, (settings, summary) in GALLERY.items():
        add("run", name, builtin_problem(name).name, summary, partial(_gallery_film, name, settings))
    return plan


def _gallery_film(name: str, settings: Settings) -> Film:
    return run_film(finish(Run(builtin_problem(name), settings)), Board())
