"""The stories of a lessons folder."""

import os
from dataclasses import dataclass
from pathlib import Path

from seahha.common import SeahhaError
from seahha.lessons.library import BUILT_IN, FOLDER_VARIABLE, MAX_FILES
from seahha.lessons.story import Story, read_story
from seahha.problems.toml_file import MAX_BYTES


@dataclass(frozen=True)
class Stories:
    stories: dict[str, Story]
    faults: tuple[str, ...]


def read_stories(folder: Path | None = None) -> Stories:
    paths = sorted((Path(folder or os.environ.get(FOLDER_VARIABLE) or BUILT_IN) / "stories").glob("*.toml"))
    stories, faults = {}, []
    for path in paths[:MAX_FILES]:
        try:
            with path.open("rb") as file:
                stories[path.stem] = read_story(file.read(MAX_BYTES + 1))
        except (SeahhaError, OSError) as error:
            faults.append(f"{path.name} was left out. {error}")
    if len(paths) > MAX_FILES:
        faults.append(f"Only the first {MAX_FILES} of {len(paths)} files are shown.")
    return Stories(stories, tuple(faults))
