from dataclasses import replace
from pathlib import Path

import pytest

import seahha
from seahha.lessons.facts import fill, holds, measure
from seahha.lessons.lesson import read_lesson
from seahha.lessons.library import FOLDER_VARIABLE, read_library

SAMPLE = (Path(__file__).parents[1] / "samples" / "lesson_v1.toml").read_text(encoding="utf-8")
CONTENT = read_library().lessons
REPEATS = 3


def facts_of(lesson):
    sides = [lesson.settings(side) if side else [] for side in (lesson.main, lesson.other)]
    return measure(*([seahha.minimize(lesson.problem, **_heeded(settings)) for settings in side] for side in sides))


def _heeded(settings):
    defaults = vars(type(settings)())
    return {name: value for name, value in vars(settings).items() if name == "seed" or value != defaults[name]}


def test_all_content_loads():
    assert read_library().faults == ()
    assert len(CONTENT) == 7


@pytest.mark.parametrize("name", CONTENT)
def test_claims_and_answers_hold_on_fresh_seeds_too(name):
    lesson, answers = CONTENT[name], set()
    assert lesson.claims
    for repeat in range(REPEATS):
        first = lesson.seeds.start + 100 * repeat
        facts = facts_of(replace(lesson, seeds=range(first, first + len(lesson.seeds))))
        assert [claim for claim in lesson.claims if not holds(claim, facts)] == [], f"from seed {first}"
        if not lesson.clicks:  # there the other side is the student
            assert "undefined" not in fill(lesson.intro + lesson.explanation, facts, lesson.problem)
            answers |= {option.text for option in lesson.options if option.right_if and holds(option.right_if, facts)}
    assert len(answers) == (1 if lesson.options and not lesson.clicks else 0)


def test_facts_on_a_case_worked_by_hand():
    def told(results):
        optimizer = seahha.Optimizer([(0, 9)], seed=0)
        for x, (f, g) in enumerate(results):
            optimizer.tell([x], f, [g])
        return optimizer.run

    main, other = told([(9, 0), (1, 1), (7, 0), (6, 0), (8, 1)]), told([(10, 0), (8, 0)])
    facts = measure([main], [other])
    names = ("best", "first_feasible", "infeasible", "tempting", "needed", "saved", "seeds_won")
    assert [facts[f"main_{name}"] for name in names] == [6, 9, 2, 1, 3, 25, 1]
    assert fill("{main_saved}% in {main_needed} {braces}", facts, main.problem) == "25% in 3 {braces}"


def test_a_version_1_lesson_opens_as_windows_saves_it():
    lesson = read_lesson(SAMPLE.replace("\n", "\r\n").encode("utf-16"))
    assert (lesson.problem.id, lesson.pause_at, len(lesson.options)) == ("peaks", 20, 3)
    assert lesson.other.settings.probabilities == (0.5, 0.5, 0, 0)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("version = 1", "version = 2", "version 2"),
        ("pause_at", "pause", "'pause'"),
        ("{main_gap}", "{main_gaps}", "main_gaps"),
        ('"peaks"', "3", "problem"),
        ("k = 30", "k = 0", "k must"),
        ("other_gap / 10", "othergap", "othergap"),
        ('"earnings"', '"pie"', "'pie'"),
    ],
)
def test_a_broken_lesson_is_named_and_the_others_stay(old, new, named, tmp_path, monkeypatch):
    (tmp_path / "good.toml").write_text(SAMPLE, encoding="utf-8")
    (tmp_path / "bad.toml").write_text(SAMPLE.replace(old, new), encoding="utf-8")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    library = read_library()
    assert list(library.lessons) == ["good"]
    assert library.faults[0].startswith("bad.toml") and named in library.faults[0]
