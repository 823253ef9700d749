from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seahha.player.viewpoint import Viewpoint
from seahha.search.settings import Fork, Settings
from seahha.ui.links import _pack, read_link, write_link

SAMPLES = (Path(__file__).parents[1] / "samples" / "link_v1.txt").read_text(encoding="utf-8").split()
BUILT_IN, OWN = (dict(parse_qsl(line)) for line in SAMPLES)


def test_a_version_1_link_opens_whole():
    link = read_link(BUILT_IN)
    assert link.notices == ()
    assert (link.recipe.problem.id, link.recipe.problem.dim) == ("cec2013-f11", 10)
    assert link.recipe.settings == Settings(
        budget=400, seed=7, population=25, k=40, radius="5%", probabilities=(0.5, 0.2, 0.3, 0), models=("pr", "gpr")
    )
    assert link.recipe.forks == (Fork(at=100, k=10, probabilities=(0, 0, 1, 0)), Fork(at=400, budget=500, radius=1.5))
    assert link.viewpoint == Viewpoint(120, "evaluation", "parallel", (2, 0), "best")
    assert write_link(link.recipe, link.viewpoint) == BUILT_IN


def test_a_version_1_link_carries_a_users_problem():
    recipe = read_link(OWN).recipe
    assert (recipe.problem.name, recipe.problem([3.0]), recipe.settings.population) == ("Bowl", 4, None)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("budget", "99999999"), ("budget", "9" * 9000), ("k", "1"), ("seed", "x"), ("p", "1,1,1,1"), ("p", "nan")],
        *[("problem", "../my.toml"), ("dim", "7"), ("method", "magic"), ("radius", "-1"), ("at", "0"), ("view", "x")],
        *[("axes", "1,1"), ("axes", "1,11"), ("forks", "900_k:5"), ("forks", "5_seed:1"), ("forks", "1~" * 30 + "1")],
        *[("forks", "5_budget:90000"), ("toml", "abc"), ("toml", _pack("#" * 3_000_000))],
    ],
    ids=lambda text: text[:12],
)
def test_a_bad_value_is_named_and_the_rest_is_kept(key, value):
    link = read_link({**BUILT_IN, key: value})
    assert f"link's {key} = " in link.notices[0] and len(link.notices[0]) < 400
    assert link.recipe.settings.population == 25


def test_a_newer_link_is_refused():
    assert "version '2'" in read_link({**BUILT_IN, "v": "2"}).notices[0]


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.dictionaries(st.sampled_from([*BUILT_IN, "toml"][1:]), st.text("0123456789,.-_:~%eknp²∞ ", max_size=12)))
def test_any_link_gives_one_that_reads_cleanly(changes):
    link = read_link(BUILT_IN | changes)
    again = read_link(write_link(link.recipe, link.viewpoint))
    assert (again.notices, again.recipe.key, again.viewpoint) == ((), link.recipe.key, link.viewpoint)
