"""Every page's link: samples of each version open whole, and a bad value costs only itself."""

import json
import random
import string
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seahha
from seahha.files.run_file import run_to_bytes
from seahha.methods import finish
from seahha.player.viewpoint import Viewpoint
from seahha.search.settings import Fork, Settings
from seahha.ui.compare.state import CompareState
from seahha.ui.demo.state import DemoState
from seahha.ui.explore.state import ExploreState
from seahha.ui.learn.state import LearnState
from seahha.ui.recipe import CLASSROOM
from seahha.ui.state.link import MAX_QUERY, Attachment, Link, pack, unpack, write_query
from seahha.ui.tune.state import TuneState
from seahha.ui.your_problem.state import YourProblemState

SAMPLES = Path(__file__).parents[1] / "samples"
KINDS = {kind.page: kind for kind in (ExploreState, LearnState, DemoState, TuneState, CompareState, YourProblemState)}
BUILT_IN, OWN = (dict(parse_qsl(line)) for line in (SAMPLES / "link_v1.txt").read_text(encoding="utf-8").split())
PAGES = {"explore": BUILT_IN} | {
    page: dict(parse_qsl(query))
    for page, query in (line.split("?") for line in (SAMPLES / "page_links_v1.txt").read_text(encoding="utf-8").split())
}


def opened(page, query, files=None):
    link = Link(query, files)
    return KINDS[page].read(link), link.notices


def reopened(state):
    query, attachments = write_query(state.write())
    again, notices = opened(state.page, query, {file.digest: file.contents for file in attachments})
    assert notices == [] and len(query) <= MAX_QUERY
    return again


def test_a_version_1_link_opens_whole():
    state, notices = opened("explore", BUILT_IN)
    assert notices == []
    assert (state.recipe.problem.id, state.recipe.problem.dim) == ("cec2013-f11", 10)
    assert state.recipe.settings == Settings(
        budget=400, seed=7, population=25, k=40, radius="5%", probabilities=(0.5, 0.2, 0.3, 0), models=("pr", "gpr")
    )
    assert state.recipe.forks == (Fork(at=100, k=10, probabilities=(0, 0, 1, 0)), Fork(at=400, budget=500, radius=1.5))
    assert state.viewpoint == Viewpoint(120, "evaluation", "parallel", (2, 0), "best")
    assert dict(parse_qsl(write_query(state.write())[0])) == BUILT_IN


def test_a_version_1_link_carries_a_users_problem():
    recipe = opened("explore", OWN)[0].recipe
    assert (recipe.problem.name, recipe.problem([3.0]), recipe.settings.population) == ("Bowl", 4, None)


def test_what_a_link_leaves_out_is_the_classrooms():
    assert opened("explore", "k=12")[0].recipe.key[1] == Settings(**vars(CLASSROOM) | {"k": 12})


def test_the_other_pages_version_1_links_open_whole():
    states = {page: opened(page, query) for page, query in PAGES.items()}
    assert [notices for _, notices in states.values()] == [[]] * 6
    tune, compare, learn, demo, own = (states[page][0] for page in ("tune", "compare", "learn", "demo", "your_problem"))
    assert list(tune.entrants) == ["Paper's mix", "k = 8, Only PR", "Adaptive", "R = 1%"]
    assert (tune.problem.id, tune.view, tune.base.budget, tune.seeds, tune.detail) == ("branin", "sweeps", 60, 5, 3)
    assert (tune.chosen, tune.orders.started) == ({"k": "k = 10"}, {"0123456789ab": True})
    assert (compare.screen, compare.group, compare.rivals, compare.seeds) == ("own", "classic", ["random"], 4)
    assert (compare.view, compare.shown, compare.suite, compare.deviations) == ("problem", "peaks", "engineering", True)
    assert (learn.lesson, learn.progress["3-surrogate"].answer) == ("1-costly", 1)
    assert learn.progress["1-costly"].clicks == [(0.5, 0.25), (1, 1)]
    assert (demo.own.recipe.problem.id, demo.own.recipe.settings.budget) == ("spring", 40)
    assert (own.draft.name, own.draft.formula, own.draft.problem()) == ("Unfinished", "(x + ", None)
    assert (own.results.name, own.results.contents, own.count) == ("week 3.csv", None, 6)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("budget", "99999999"), ("budget", "9" * 9000), ("k", "1"), ("seed", "x"), ("p", "1,1,1,1"), ("p", "nan")],
        *[("problem", "../my.toml"), ("dim", "7"), ("method", "magic"), ("radius", "-1"), ("at", "0"), ("view", "x")],
        *[("axes", "1,1"), ("axes", "1,11"), ("forks", "900_k:5"), ("forks", "5_seed:1"), ("forks", "1~" * 30 + "1")],
        *[("forks", "5_budget:90000"), ("toml", "abc"), ("toml", pack("#" * 3_000_000)), ("file", "x.seahha")],
        ("toml", "tab:0123456789ab:"),
    ],
    ids=lambda text: text[:12],
)
def test_a_bad_value_is_named_and_the_rest_is_kept(key, value):
    state, notices = opened("explore", {**BUILT_IN, key: value})
    assert f"link's {key} = " in notices[0] and len(notices[0]) < 400
    assert state.recipe.settings.population == 25


def changed_draft(**changes):
    return pack(json.dumps(json.loads(unpack(PAGES["your_problem"]["formula"])) | changes))


@pytest.mark.parametrize(
    ("page", "key", "value"),
    [
        *[("tune", "pins", text) for text in ("1_k:5000", "99", "1_budget:2000", "1_method:magic", "1~" * 9)],
        *[("tune", "draft", "p:1,1"), ("tune", "seeds", "31"), ("tune", "budget", "5000"), ("tune", "detail", "500")],
        *[("compare", "rivals", "random,magic"), ("compare", "group_dim", "7"), ("compare", "seeds", "0")],
        *[("learn", "answer.3-surrogate", "9"), ("learn", "clicks.1-costly", "nan,1"), ("demo", "budget", "0")],
        *[("your_problem", "formula", text) for text in ("abc", pack("[" * 50_000), pack("[]"))],
        *[("your_problem", "formula", changed_draft(**bad)) for bad in ({"name": 1}, {"rows": [[]]}, {"origin": "="})],
    ],
    ids=lambda text: text[:12],
)
def test_a_bad_value_on_any_page_gets_one_notice(page, key, value):
    [notice] = opened(page, PAGES[page] | {key: value})[1]
    assert f"link's {key} = " in notice


@pytest.mark.parametrize("page", KINDS)
def test_a_newer_link_is_refused(page):
    assert "version '2'" in opened(page, PAGES[page] | {"v": "2"})[1][0]


@pytest.mark.parametrize("page", KINDS)
@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(data=st.data())
def test_any_link_gives_one_that_reads_cleanly(page, data):
    keys = st.sampled_from([*PAGES[page], "toml"][1:])
    changes = data.draw(st.dictionaries(keys, st.text("0123456789,.-_:~%eknp²∞ ", max_size=12)))
    state = opened(page, PAGES[page] | changes)[0]
    assert reopened(state).write() == state.write()


def test_a_draft_too_long_for_an_address_stays_in_the_tab_and_counts_as_unsaved():
    state = opened("your_problem", PAGES["your_problem"])[0]
    state.results = None
    assert not state.unsaved
    state.draft.constraints = "".join(random.Random(0).choices(string.ascii_letters, k=12_000))
    assert state.unsaved and reopened(state).draft.constraints == state.draft.constraints
    assert "stayed in the tab" in opened("your_problem", write_query(state.write())[0])[1][0]


def test_a_forked_file_comes_back_with_its_file_and_waits_without():
    run = seahha.minimize(seahha.get_problem("branin"), budget=20, population=5, probabilities=(0.5, 0.5, 0, 0), seed=1)
    file = Attachment.of("mine.seahha", run_to_bytes(run))
    state = opened("explore", "")[0]
    state.open_file(file)
    first = seahha.fork(run, at=8, radius="1%")
    state.show(state.recipe.forked(run, Fork(at=8, radius="1%")).forked(first, Fork(at=15, budget=25)))
    expected = seahha.fork(first, at=15, budget=25).steps
    assert finish(reopened(state).recipe.start).steps == expected

    waiting = opened("explore", write_query(state.write())[0])[0]
    assert waiting.awaited and waiting.file.name == "mine.seahha"
    waiting.open_file(file)
    assert not waiting.awaited and finish(waiting.recipe.start).steps == expected
