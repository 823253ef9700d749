"""The stories of a lessons folder."""

from dataclasses import dataclass
from pathlib import Path

from seahha.lessons.library import lessons_folder, read_files
from seahha.lessons.story import Story, read_story


@dataclass(frozen=True)
class Stories:
    stories: dict[str, Story]
    faults: tuple[str, ...]


def read_stories(folder: Path | None = None) -> Stories:
    return Stories(*read_files(lessons_folder(folder) / "stories", read_story))
