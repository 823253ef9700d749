"""The runs that the app computes in the background."""

import pytest

import seahha
from seahha.problems import parse_problem
from seahha.search.settings import Fork, Settings
from seahha.ui import runs
from seahha.ui.cache import Cache
from seahha.ui.explore.snippet import python_snippet
from seahha.ui.recipe import Recipe

PEAKS = seahha.get_problem("peaks")
SETTINGS = Settings(budget=60, population=10, k=15, radius="5%", seed=4)


def test_runs_that_take_turns_equal_the_librarys(monkeypatch):
    monkeypatch.setattr(runs, "TURN_SECONDS", 0)
    recipes = [Recipe(PEAKS, SETTINGS).changed(seed=seed) for seed in (11, 12, 13)]
    for recipe in recipes:
        runs.computation(recipe).look()
    for recipe in recipes:
        assert runs.computation(recipe).whole().steps == seahha.minimize(PEAKS, **vars(recipe.settings)).steps


def test_a_run_set_aside_goes_on_where_it_stopped(monkeypatch):
    monkeypatch.setattr(runs, "PATIENCE_SECONDS", -1)  # so it is set aside after every step
    work = runs.Computation(Recipe(PEAKS, SETTINGS))
    complete, looks = False, 0
    while not complete:
        run, complete = work.look(wait=0.01)
        looks += 1
    assert looks > 10
    assert (run.steps, run.stopped) == (seahha.minimize(PEAKS, **vars(SETTINGS)).steps, "")


def test_visitors_share_a_run_but_not_across_problems():
    text = 'minimize = "{}"\n[variables]\nx = {{ min = 0, max = 1 }}'
    first, same, other = (Recipe(parse_problem(text.format(formula)), SETTINGS) for formula in ("x", "x", "-x"))
    assert runs.computation(first) is runs.computation(same) is not runs.computation(other)


def test_a_fork_is_the_same_from_a_link_as_from_its_parent():
    recipe = Recipe(PEAKS, SETTINGS)
    parent = runs.computation(recipe).whole()
    forked = recipe.forked(parent, Fork(at=30, k=5, budget=70))
    from_parent = runs.Computation(forked).whole()
    assert from_parent.steps[:30] == parent.steps[:30] and from_parent.steps[30:60] != parent.steps[30:]
    assert runs.Computation(Recipe(PEAKS, SETTINGS, forked.forks)).whole().steps == from_parent.steps
    assert forked.original.key == recipe.key


@pytest.mark.parametrize("own", [False, True])
def test_the_snippet_repeats_a_forked_run(own, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = parse_problem("name = '''\"Ω\" \\'''\nmaximize = 'x'\n[variables]\nx = {min=0,max=1}") if own else PEAKS
    run = runs.Computation(Recipe(problem, SETTINGS, (Fork(at=20, probabilities=(0, 1, 0, 0), budget=70),))).whole()
    names = {}
    exec(python_snippet(run), names)  # noqa: S102
    assert names["run"].steps == run.steps


def test_a_shelf_drops_what_was_used_least_recently():
    shelf = Cache(6, len)
    for key in ("aaa", "bbb", "aaa", "cc"):
        shelf.get(key, key.upper)
    assert [shelf.get(key, lambda: "") for key in ("aaa", "cc", "bbb")] == ["AAA", "CC", ""]
