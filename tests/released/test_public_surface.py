"""A program written against a release keeps working. The surface may grow, but not shrink or shift."""

import json
from pathlib import Path

import pytest

from tests.released.surface import describe

RELEASED = json.loads((Path(__file__).parents[1] / "samples/released_0.1/surface.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def today():
    return describe()


def test_names_and_members_stay(today):
    assert set(RELEASED["names"]) <= set(today["names"])
    for cls, members in RELEASED["members"].items():
        assert set(members) <= set(today["members"][cls]), cls


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_a_released_call_still_binds_the_same_way(today, name):
    then, now = RELEASED["signatures"][name], today["signatures"][name]
    positional = [one for one in then if one["kind"].startswith("POSITIONAL")]
    assert now[: len(positional)] == positional
    assert [one for one in then if one not in now] == []
    assert [one for one in now if one not in then and one["default"] is None and "VAR" not in one["kind"]] == []


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags_stay(today, command):
    then, now = RELEASED["flags"][command], today["flags"][command]
    assert {name: now.get(name) for name in then} == then
    assert [name for name in now if name not in then and now[name]["required"]] == []
