"""The folder of lessons."""

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from seahha.common import APP_ROOT, SeahhaError
from seahha.lessons.explorable import Explorable, read_explorable
from seahha.problems.toml_file import MAX_BYTES

BUILT_IN = APP_ROOT / "lessons"
FOLDER_VARIABLE = "SEAHHA_LESSONS"
MAX_FILES = 50

_read = lru_cache(maxsize=MAX_FILES)(read_explorable)


@dataclass(frozen=True)
class Library:
    lessons: dict[str, Explorable]  # by file name without its ending, in the order of those names
    faults: tuple[str, ...]  # one for each file that could not be read


def read_library(folder: Path | None = None) -> Library:
    """Read afresh each time, so that a lecturer's edit shows on reload."""
    paths = sorted(Path(folder or os.environ.get(FOLDER_VARIABLE) or BUILT_IN).glob("*.toml"))
    lessons, faults = {}, []
    for path in paths[:MAX_FILES]:
        try:
            with path.open("rb") as file:
                lesson = _read(file.read(MAX_BYTES + 1))
            if not lesson.question:
                raise SeahhaError("It has no question. If it is a story, move it into the folder called stories.")
            lessons[path.stem] = lesson
        except (SeahhaError, OSError) as error:
            faults.append(f"{path.name} was left out. {error}")
    if len(paths) > MAX_FILES:
        faults.append(f"Only the first {MAX_FILES} of {len(paths)} files are shown.")
    return Library(lessons, tuple(faults))
