import math
import re
import statistics
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import seahha
from seahha.lessons import story_evidence
from seahha.lessons.library import BUILT_IN
from seahha.lessons.story import read_story
from seahha.lessons.story_evidence import NEVER, Computer, Entrant, Evidence, Score, gather, heat_seeds, strongest
from seahha.lessons.story_film import run_story, story_film
from seahha.lessons.story_library import read_stories
from seahha.lessons.story_store import FOLDER, evidence_key, stored
from seahha.lessons.story_words import headline, method
from seahha.methods import METHODS, finish, table
from seahha.problems import builtin_problem
from seahha.rivals import RIVALS
from seahha.search.run import Run
from seahha.search.settings import Settings

SAMPLES = Path(__file__).parents[1] / "samples"
SAMPLE = (SAMPLES / "story_v2.toml").read_text(encoding="utf-8")
STORIES = read_stories(BUILT_IN).stories
VESSEL = (BUILT_IN / "stories" / "1-vessel.toml").read_text(encoding="utf-8")
REMEDY = "the stored evidence is out of date: run python benchmarks/stories.py"


def plain(html):
    """Money and time are left as the trials that they stand for."""
    return re.sub(r"<[^>]+>", "", re.sub(r'<span data-(money|time)="([\d.]+)">', r"[\1 \2]", html))


def arrival_in(run, target):
    return next((step.index + 1 for step in run.steps if step.feasible and step.f <= target), NEVER)


def until_arrival(story, name, seed):
    settings = Settings(method=name, budget=story.main.settings.budget, seed=seed)
    return finish(Run(story.problem, settings), lambda step: step.feasible and step.f <= story.target)


@pytest.mark.parametrize("role", ["main", "other"])
@pytest.mark.parametrize("name", STORIES)
def test_stored_arrivals_are_what_the_method_does_today(name, role):
    story = STORIES[name]
    entrant = getattr(stored(story), role)
    typical = entrant.run
    if not METHODS[typical.settings.method].installed:
        pytest.skip("the rival needs an extra")
    runs = {seed: until_arrival(story, typical.settings.method, seed) for seed in story.seeds}
    fresh, again = [arrival_in(run, story.target) for run in runs.values()], runs[typical.settings.seed].points
    assert again[:4] == pytest.approx(typical.points[:4]), REMEDY
    if np.array_equal(again, typical.points[: len(again)]):  # this machine rounds as the one that stored it did
        assert fresh == entrant.arrivals, REMEDY
    # Another platform's last bits send a model-guided run elsewhere, so its seeds are only a second sample.
    assert fresh == entrant.arrivals or mannwhitneyu(fresh, entrant.arrivals).pvalue > 0.002, REMEDY


@pytest.mark.parametrize("name", STORIES)
def test_the_stored_rival_is_the_strongest_and_the_runs_shown_are_typical(name):
    story = STORIES[name]
    evidence, seeds = stored(story), heat_seeds(story)
    assert evidence.heats.keys() == RIVALS.keys(), REMEDY
    assert len(story.seeds) >= 15 and not set(seeds) & set(story.seeds)
    medians = {rival: [*map(statistics.median, zip(*rows, strict=True))] for rival, rows in evidence.heats.items()}
    assert medians[evidence.other.run.settings.method] == min(medians.values())
    for entrant in evidence.entrants:
        assert arrival_in(entrant.run, story.target) == statistics.median(entrant.arrivals)
        assert story.problem(entrant.run.points) == pytest.approx(entrant.run.values)
    assert evidence.p_value == pytest.approx(mannwhitneyu(evidence.main.arrivals, evidence.other.arrivals).pvalue)
    # The rivals that use no linear algebra repeat on any platform. Their first heat stands for the rest.
    for rival in ("sfo", "dside", "poa", "scso", "random", "scipy-de"):
        run = finish(Run(story.problem, Settings(method=rival, budget=story.main.settings.budget, seed=seeds[0])))
        again = (arrival_in(run, story.target), run.fun if run.success else math.inf)
        assert again == pytest.approx(evidence.heats[rival][0]), REMEDY


def test_built_in_stories_need_neither_a_run_nor_the_optional_rivals(monkeypatch):
    monkeypatch.setattr(table, "find_spec", lambda name: None)
    monkeypatch.setattr(Computer, "outcomes", None)
    library = read_stories(BUILT_IN)
    assert (list(library.stories), library.faults) == (["1-vessel", "2-fewer-experiments", "3-beam"], ())
    for story in library.stories.values():
        assert "strongest of the 10 rivals that seahha ships" in story_film(story).board
    assert {path.name.split(".")[0].removesuffix("-main").removesuffix("-other") for path in FOLDER.iterdir()} == {
        evidence_key(story) for story in library.stories.values()
    }


@pytest.mark.parametrize(
    ("old", "new", "keeps"),
    [
        ("budget = 150", "budget = 151", False),
        ("budget = 150", "budget = 150\npopulation = 12", False),
        ('"adaptive"', '"sea-hha"', False),
        ('"10%"', '"5%"', False),
        ('"pressure-vessel"', '"spring"', False),
        ("version = 2", "version = 2\nseed = 1", False),
        ("version = 2", "version = 2\nseeds = 17", False),
        ("[main]", '[other]\nmethod = "random"\n[main]', False),
        ("price = 400", "price = 9", True),
        ("A tank must", "A boiler must", True),
        ("[main]", '[main]\nlabel = "Ours"', True),
    ],
)
def test_an_edit_that_could_change_a_figure_finds_nothing_stored(old, new, keeps):
    assert (stored(read_story(VESSEL.replace(old, new).encode())) is not None) == keeps


def test_an_edited_story_is_measured_and_its_text_stays_text():
    story, heard = read_story(SAMPLE.replace("\n", "\r\n").encode("utf-16")), []
    board = story_film(story, lambda done, total: heard.append((done, total))).board
    for name, label in (("random", "Luck &amp; co"), ("scipy-de", "SciPy DE")):
        runs = [seahha.minimize(story.problem, method=name, budget=60, seed=seed) for seed in range(5, 20)]
        assert f"{label} takes {statistics.median(arrival_in(run, 2) for run in runs)} trials" in plain(board)
    assert heard[-1] == (30, 30)
    assert "strongest" not in board and "others may do better" in board
    assert "<strong>dials</strong> &lt;b&gt;" in board and "&lt;i&gt;evolution" in board and 'value="12.5"' in board


def test_the_strongest_installed_rival_is_found_on_other_seeds(monkeypatch):
    monkeypatch.setattr(story_evidence, "RIVALS", {name: RIVALS[name] for name in ("random", "scso", "cma-es")})
    monkeypatch.setattr(table, "find_spec", lambda name: None)
    story = read_story(SAMPLE.partition("[other]")[0].replace('"random"', '"poa"').encode())
    evidence = gather(story, Computer())
    assert list(evidence.heats) == ["random", "scso"]
    luck = [arrival_in(until_arrival(story, "random", seed), 2) for seed in range(20, 35)]
    assert [score.arrival for score in evidence.heats["random"]] == luck
    assert "strongest of the 2 rivals measured here" in method(evidence)
    assert strongest({"late": (Score(9, 0),), "soon": (Score(3, 5),), "never": (Score(NEVER, -1),)}) == "soon"
    assert strongest({"far": (Score(NEVER, 5),), "near": (Score(NEVER, 4),)}) == "near"


@pytest.mark.parametrize(
    ("ours", "theirs", "seeds", "p_value", "said"),
    [
        (20, 50, 15, 0.01, "We typically save [money 30.0] and [time 30.0] of trials against Them"),
        (20, NEVER, 15, 0.01, "We typically save at least [money 40.0]"),
        (50, 20, 15, 0.01, "Them wins this one, by [money 30.0]"),
        (NEVER, 20, 15, 0.01, "Them wins this one, by at least [money 40.0]"),
        (20, 50, 15, 0.2, "No clear winner: we typically reach the target for [money 20.0]"),
        (NEVER, 50, 15, 0.2, "No clear winner: Them takes [money 50.0]"),
        (20, 20, 15, 0.01, "No clear winner"),
        (20, 50, 7, 0.01, "Too few runs"),
        (NEVER, NEVER, 15, 0.01, "Typically, neither reaches the target for [money 60]"),
    ],
)
def test_a_headline_claims_no_more_than_its_evidence(ours, theirs, seeds, p_value, said):
    run = seahha.minimize(builtin_problem("branin"), method="random", budget=60, seed=0)
    us, them = (Entrant(name, run, (Score(at, 0),) * seeds) for name, at in (("Us", ours), ("Them", theirs)))
    assert plain(headline(Evidence(us, them, 1.0, p_value))).startswith(said)


def test_the_three_vessels_share_one_scale():
    story = STORIES["1-vessel"]
    evidence = stored(story)
    designs = [next(step.x for step in evidence.main.run.steps if step.feasible), *(e.run.x for e in evidence.entrants)]
    result = story_film(story).board.partition('data-pane="beat:3"')[2]
    sizes = np.array(re.findall(r'class="fluid"[^>]*width="([\d.]+)" height="([\d.]+)"', result), dtype=float)
    scales = sizes / [(length + 2 * radius, 2 * radius) for _, _, radius, length in designs]
    assert scales == pytest.approx(scales[0, 0], rel=0.01)


def test_any_run_is_a_story_that_claims_no_saving():
    optimizer = seahha.Optimizer({"<b>": (0, 9), **{f"v{j}": (1, 1) for j in range(11)}}, seed=0)
    optimizer.tell([4] + [1] * 11, 3.0, [1.0])
    assert "No workable design was found" in run_story(optimizer.run).board
    optimizer.tell([5] + [1] * 11, 7e8, [-1.0])
    optimizer.tell(optimizer.ask(), 5.0, [-1.0])
    said = plain(run_story(optimizer.run).board)
    assert "Result 5, from a search of [money 1]" in said  # the earlier results cost nothing
    assert "The start: an earlier result" in said and "&lt;b&gt;" in said and "and 4 more" in said
    assert "Result 700,000,000" in said
    assert "one run" in said and "save " not in said and "ypical" not in said


@pytest.mark.parametrize("problem", ["peaks", "gomez-levy", "spring"])
@pytest.mark.parametrize("budget", [1, 25])
def test_short_runs_can_be_presented(problem, budget):
    run = seahha.minimize(builtin_problem(problem), method="random", budget=budget, seed=1)
    assert f'"length":{budget},' in run_story(run).to_json()


@pytest.mark.parametrize("name", ["1-vessel", "2-fewer-experiments", "3-beam"])
def test_a_released_story_opens_whole(name):
    story = read_stories(SAMPLES / "released_0.1").stories[name]
    assert len(story.seeds) == 3
    story = replace(story, seeds=range(1))  # for speed
    film = story_film(story)
    said = plain(film.board)
    for words in re.split(r"\{\w+\}", f"{story.title}{{a}}{story.lesson.intro}{{a}}{story.lesson.explanation}"):
        assert words in said
    assert film.views == story.lesson.views and "progress" in film.figures
    assert "{" not in said and "Too few runs to name a winner" in said


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("version = 2", "version = 3", "version 3"),
        ("target = 2.0", "", "target must"),
        ("target = 2.0", "target = nan", "target must"),
        ("target = 2.0", 'target = "ten%"', "'ten%'"),
        ('"branin"\ntarget = 2.0', '"ackley"\ntarget = "5%"', "optimum that is not 0"),
        ("seeds = 15", "seeds = 3", "seeds"),
        ("12.5", "-1", "price must"),
        ("12.5", '"12,5"', "price must"),
        ('"minutes"', '"weeks"', "'weeks'"),
        ('"minutes"', "[1]", "duration_unit"),
        ('"€"', '"roubles"', "currency"),
        ("search =", "middle =", "'middle'"),
        ('"Watch the star."', "3", "search must"),
        ("budget = 60", "budget = 9000", "budget"),
        ('"scipy-de"', '"scipy-de"\nbudget = 10', "same budget"),
    ],
)
def test_a_broken_story_is_named_and_the_others_stay(old, new, named, tmp_path):
    (tmp_path / "stories").mkdir()
    (tmp_path / "stories" / "good.toml").write_text(SAMPLE, encoding="utf-8")
    (tmp_path / "stories" / "bad.toml").write_text(SAMPLE.replace(old, new), encoding="utf-8")
    library = read_stories(tmp_path)
    assert list(library.stories) == ["good"]
    assert library.faults[0].startswith("bad.toml") and named in library.faults[0]
