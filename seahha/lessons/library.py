"""The folder of lessons, with the demo stories inside it."""

import os
from dataclasses import dataclass
from pathlib import Path

from seahha.common import APP_ROOT, SeahhaError
from seahha.lessons.lesson import Lesson, read_lesson
from seahha.problems.toml_file import MAX_BYTES

BUILT_IN = APP_ROOT / "lessons"
FOLDER_VARIABLE = "SEAHHA_LESSONS"
MAX_FILES = 50


@dataclass(frozen=True)
class Library:
    lessons: dict[str, Lesson]  # by file name without its ending, in the order of those names
    faults: tuple[str, ...]  # one for each file that could not be read


def read_library(subfolder: str = "") -> Library:
    """Read afresh each time, so that a lecturer's edit shows on reload."""
    paths = sorted((Path(os.environ.get(FOLDER_VARIABLE) or BUILT_IN) / subfolder).glob("*.toml"))
    lessons, faults = {}, []
    for path in paths[:MAX_FILES]:
        try:
            with path.open("rb") as file:
                lessons[path.stem] = read_lesson(file.read(MAX_BYTES + 1))
        except (SeahhaError, OSError) as error:
            faults.append(f"{path.name} was left out. {error}")
    if len(paths) > MAX_FILES:
        faults.append(f"Only the first {MAX_FILES} of {len(paths)} files are shown.")
    return Library(lessons, tuple(faults))
