import json
import shutil

import pytest

from seahha.cli import main
from seahha.lessons import course
from seahha.lessons.library import BUILT_IN


@pytest.fixture
def own(tmp_path, monkeypatch):
    """A lecturer's folder of one quick lesson."""
    monkeypatch.setattr(course, "GALLERY", {})
    (tmp_path / "own").mkdir()
    shutil.copyfile(BUILT_IN / "5-three-models.toml", tmp_path / "own" / "Week #1.toml")
    return tmp_path / "own"


def site(folder, lessons):
    return main(["site", str(folder), "--lessons", str(lessons)])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_course_is_renewed_and_what_the_lecturer_added_stays(own, tmp_path, capsys):
    folder = tmp_path / "new" / "course"
    assert site(folder, own) == 0
    printed = capsys.readouterr()
    assert "1 of 1 pages" in printed.err and "index.html" in printed.out
    assert 'href="lesson-week-1.html"' in (folder / "index.html").read_text(encoding="utf-8")
    (folder / "notes.txt").write_text("mine", encoding="utf-8")
    (own / "Week #1.toml").rename(own / "other.toml")
    assert site(folder, own) == 0
    assert {name for name in contents(folder) if name.startswith(("lesson", "notes"))} == {
        "lesson-other.html",
        "notes.txt",
    }


@pytest.mark.parametrize(
    "files",
    [
        {"thesis.txt": "mine"},
        {"index.html": "mine", "seahha-site.json": "[1]"},
        {"index.html": "mine", "seahha-site.json": json.dumps({"version": 1, "files": []})},
        {"seahha-site.json": json.dumps({"version": 2, "files": []})},
    ],
)
def test_what_it_did_not_make_is_never_overwritten(files, own, tmp_path, capsys):
    folder = tmp_path / "theirs"
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    before = contents(folder)
    assert site(folder, own) == 2
    assert str(folder) in capsys.readouterr().err and contents(folder) == before


def test_a_mistake_is_named_before_anything_is_written(own, tmp_path, capsys):
    (own / "bad.toml").write_text("version = 2\ntitel = 1", encoding="utf-8")
    (tmp_path / "empty").mkdir()
    for lessons, named in ((own, "bad.toml: A key cannot be 'titel'"), (tmp_path / "empty", "no lesson")):
        assert site(tmp_path / "course", lessons) == 2
        assert named in capsys.readouterr().err
    assert site(tmp_path / "course", tmp_path / "missing") == site(own / "bad.toml", BUILT_IN) == 2
    assert not (tmp_path / "course").exists()
