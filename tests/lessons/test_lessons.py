"""Lesson files: what they claim, and how their mistakes are reported."""

import json
import re
from pathlib import Path

import pytest

import seahha
from seahha.lessons.explorable import read_explorable
from seahha.lessons.facts import fill, holds, measure
from seahha.lessons.lesson_film import lesson_film, right_options
from seahha.lessons.library import BUILT_IN, read_library

SAMPLES = Path(__file__).parents[1] / "samples"
TEXTS = {
    "v1": (SAMPLES / "lesson_v1.toml").read_text(encoding="utf-8"),
    "v2": (SAMPLES / "lesson_v2.toml").read_text(encoding="utf-8"),
    **{path.name[0]: path.read_text(encoding="utf-8") for path in BUILT_IN.glob("*.toml")},
}
RIGHT = {
    **{"1-costly": "The optimiser", "2-explore-exploit": "Jumps", "3-surrogate": "Yes", "4-data": "The 10 points"},
    **{"5-three-models": "Each", "6-constraints": "About half", "7-learning": "No"},
}


def test_the_released_names_are_all_there():
    library = read_library()
    assert (list(library.lessons), library.faults) == (list(RIGHT), ())


@pytest.mark.parametrize("name", RIGHT)
def test_claims_and_answers_hold_on_fresh_seeds_too(name):
    """The lessons' own seeds are checked where they are played, in test_site.py."""
    lesson = read_explorable(b"seed = 1000\n" + (BUILT_IN / f"{name}.toml").read_bytes())
    facts = lesson.picture.draw().facts
    assert set(facts) == set(lesson.picture.facts) and facts["seeds"] >= 15
    assert lesson.claims and [claim for claim in lesson.claims if not holds(claim, facts)] == []
    [right] = right_options(lesson, facts)
    assert lesson.options[right].text.startswith(RIGHT[name])
    assert not re.search(r"undefined|[{}]", lesson.filled(lesson.intro + lesson.task + lesson.explanation, facts))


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


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_each_version_opens_as_windows_saves_it(version):
    lesson = read_explorable(TEXTS[version].replace("\n", "\r\n").encode("utf-16"))
    [verdict] = lesson_film(lesson).lesson["verdicts"]
    assert verdict["right"] == (0,) and "<strong>" in verdict["words"] and "Trust" not in verdict["words"]


def test_a_version_1_lesson_offers_the_inside_of_a_step_only_if_it_has_one():
    without = TEXTS["v1"].replace("k = 30", "probabilities = [0.5, 0.5, 0, 0]")
    boards = [lesson_film(read_explorable(text.encode())).board for text in (TEXTS["v1"], without)]
    assert ['data-request="inside"' in board for board in boards] == [True, False]


def test_a_claim_that_fails_is_admitted_and_a_lecturers_tags_stay_text():
    text = TEXTS["5"].replace("0.9 * seeds", "2 * seeds").replace("seeds = 60", "seeds = 15")
    for words in ("Three models", "SEA-HHA has", "GPR, on every", "A bowl", "Which model wins", "Try all"):
        text = text.replace(words, "<img src=x> ![a](http://a.example/b.png)")
    film = json.loads(lesson_film(read_explorable(text.encode())).to_json())
    words = film["lesson"]["verdicts"][0]["words"]
    assert "Trust the numbers" in words
    assert "&lt;img" in film["board"] and "<img" not in film["board"] + words


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("v1", "version = 1", "version = 3", "version 3"),
        ("v1", "pause_at", "pause", "'pause'"),
        ("v1", "{main_gap}", "{main_gaps}", "main_gaps"),
        ("v1", '"peaks"', "3", "problem"),
        ("v1", "k = 30", "k = 0", "k must"),
        ("v1", "budget = 100", "budget = 9000", "at most 5,000"),
        ("v1", "other_gap / 10", "othergap", "othergap"),
        ("v1", '"earnings"', '"pie"', "'pie'"),
        ("v2", "version = 2", 'version = "2"', "without quotes"),
        ("v2", "twin-maps", "twins", "'twins'"),
        ("v2", "task =", "tasks =", "'tasks'"),
        ("v2", "seeds = 15", "seeds = 3", "seeds must"),
        ("v2", "{wide_gap}", "{wide_gaps}", "wide_gaps"),
        ("v2", 'name = "wide"', 'name = "Wide one"', "'Wide one'"),
        ("v2", 'name = "wide"', 'budget = 9, name = "wide"', "same budget"),
        ("v2", 'name = "wide"', 'constraints = ["x <= 1"], name = "wide"', "known optimum"),
        ("v2", "budget = 40", "budget = 4000", "50,000"),
        ("1", "budget = 16", "budget = 15", "square"),
        ("1", "10 - 6", "ln(x) - 6", "formula must have a value"),
        ("2", "target = 0.2", "", "target is missing"),
        ("3", "clicks = 5", "clicks = 12", "10,000"),
        ("4", "8, 10, 12", "8, 12", "near_10"),
        ("5", "sin(2*x)", "sin(2*z)", "z"),
        ("6", "<= 1.2", "", "<="),
    ],
)
def test_a_broken_lesson_is_named_and_the_others_stay(file, old, new, named, tmp_path):
    (tmp_path / "good.toml").write_text(TEXTS[file], encoding="utf-8")
    (tmp_path / "bad.toml").write_text(TEXTS[file].replace(old, new), encoding="utf-8")
    library = read_library(tmp_path)
    assert list(library.lessons) == ["good"]
    assert library.faults[0].startswith("bad.toml") and named in library.faults[0]
