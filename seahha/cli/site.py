"""`seahha site`: write the lessons, the stories and a gallery of runs as a course that needs no server."""

import argparse
import json
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from seahha.common import SeahhaError
from seahha.files.atomic import write_atomically
from seahha.lessons.course import plan_course
from seahha.lessons.lesson_film import LessonFilm
from seahha.lessons.library import BUILT_IN
from seahha.lessons.site_pages import INDEX, film_page, index_page, shared_files

MANIFEST = "seahha-site.json"  # lists what we wrote, which is all that we may replace or delete
VERSION = 1
MAX_MANIFEST_BYTES = 100_000
ADVISED_BYTES = 30_000_000  # a common limit for one upload to a learning platform


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder, or one that this command made")
    parser.add_argument("--lessons", type=Path, metavar="DIR", help="your own lessons, with any stories in DIR/stories")


def execute(arguments: argparse.Namespace) -> int:
    folder, source = arguments.folder, arguments.lessons or BUILT_IN
    if not source.is_dir():
        raise SeahhaError(f"--lessons needs a folder, and {source} is not one.")
    before, plan, files = _written_before(folder), plan_course(source), shared_files()
    pages, listed = list(plan), []
    _check_not_theirs(folder, {INDEX, *files, *(page.file for page in pages)} - before)
    _write_manifest(folder, before)  # so that a folder that cannot be written fails before the work, not after

    with tqdm(pages, unit="page", bar_format="{n_fmt} of {total_fmt} pages {bar:20} {elapsed} {desc}") as progress:
        for page in progress:
            progress.set_description_str(page.file)
            try:
                film = plan[page]()
            except SeahhaError as error:
                raise SeahhaError(f"{page.title} could not be made, so no page was changed. {error}") from None
            files[page.file] = film_page(page, film, pages)
            listed.append(replace(page, summary=film.lesson["question"]) if isinstance(film, LessonFilm) else page)
    files[INDEX] = index_page(listed)

    _write_manifest(folder, before | set(files))  # first, so that a write that is cut short can be repeated
    for name, text in files.items():
        write_atomically(folder / name, text.encode("utf-8"))
    for name in before - set(files):
        (folder / name).unlink(missing_ok=True)
    _write_manifest(folder, set(files))

    size = sum((folder / name).stat().st_size for name in files)
    print(f"Wrote {len(pages) + 1} pages, {size / 1e6:.1f} MB in all. Open {folder / INDEX}")
    if size > ADVISED_BYTES:
        print(f"That is over {ADVISED_BYTES / 1e6:.0f} MB, which some learning platforms refuse. Try fewer lessons.")
    return 0


def _written_before(folder: Path) -> set[str]:
    if not folder.exists():
        return set()
    if not folder.is_dir():
        raise SeahhaError(f"{folder} is a file. Give a new or empty folder.")
    inside = {path.name for path in folder.iterdir()}
    if not inside:
        return set()
    try:
        with (folder / MANIFEST).open("rb") as file:
            manifest = json.loads(file.read(MAX_MANIFEST_BYTES))
        version, names = manifest["version"], set(manifest["files"])
    except (FileNotFoundError, ValueError, LookupError, TypeError, RecursionError):
        raise SeahhaError(
            f"{folder} is not empty, and seahha site did not make it, so nothing was written. Give a new folder."
        ) from None
    if version != VERSION:
        raise SeahhaError(f"{folder} was made by a newer seahha. Upgrade this one, or give a new folder.")
    return names & inside


def _check_not_theirs(folder: Path, new: set[str]) -> None:
    for name in sorted(new):
        if (folder / name).exists():
            raise SeahhaError(f"{folder / name} was not made by seahha site, so nothing was written. Move it away.")


def _write_manifest(folder: Path, names: set[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_atomically(folder / MANIFEST, json.dumps({"version": VERSION, "files": sorted(names)}, indent=1).encode())
