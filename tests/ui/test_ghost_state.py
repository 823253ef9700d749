from dataclasses import replace

import pytest

import seahha
from seahha.search.settings import Fork
from seahha.ui.explore import ghost
from seahha.ui.explore.state import ExploreState
from seahha.ui.recipe import CLASSROOM, SHORT
from seahha.ui.state.link import Link, write_query


def opened(query):
    return ExploreState.read(Link(query))


def reopened(state):
    return opened(write_query(state.write())[0])


def test_only_an_empty_link_gives_the_short_run():
    assert (opened("").recipe.settings, opened("").autoplay) == (SHORT, False)
    assert (opened("seed=0").recipe.settings, opened("seed=0").autoplay) == (CLASSROOM, True)
    assert (opened("").viewpoint.view, opened("seed=0").viewpoint.view) == ("belief", "map")


def test_a_drag_is_one_change_and_a_pause_or_another_control_starts_the_next(monkeypatch):
    state = opened("k=30")
    for k in range(31, 41):
        state.change(k=k)
    assert state.compared.settings == CLASSROOM
    state.change(seed=1)
    assert state.compared.settings == replace(CLASSROOM, k=40)
    monkeypatch.setattr(ghost, "DRAG_SECONDS", 0)
    state.change(seed=2)
    assert state.compared.settings.seed == 1


def test_a_pinned_ghost_outlasts_changes_and_another_problem():
    state = opened("against=k:8_p:0.5,0.5,0,0")
    before = replace(CLASSROOM, k=8, probabilities=(0.5, 0.5, 0, 0))
    assert state.compared.settings == before
    state.pin_ghost(True)
    state.change(**vars(before))
    assert state.compared is None and reopened(state).ghost == state.ghost
    state.change(seed=5)
    state.choose_problem(seahha.get_problem("peaks"))
    assert (reopened(state).compared.problem.id, reopened(state).compared.settings) == ("peaks", before)
    state.pin_ghost(False)
    state.choose_problem(seahha.get_problem("branin"))
    assert state.compared is None


def test_a_forked_run_stays_as_the_ghost_of_the_next():
    state = opened("forks=100_k:10")
    state.change(k=50)
    assert reopened(state).compared.forks == (Fork(at=100, k=10),)


@pytest.mark.parametrize("text", ["k:0", "k:x", "budget:99999", "method:none", "colour:red", "k:8~999_k:3"])
def test_a_bad_ghost_gets_a_notice(text):
    link = Link({"against": text})
    assert ExploreState.read(link).compared is None and "against" in link.notices[0]
