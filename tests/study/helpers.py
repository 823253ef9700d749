"""Made-up results, and a user's problems, for the tests of studies."""

import json
import math
import os
import time

from seahha.problems import parse_problem
from seahha.study.results import Results
from seahha.study.trial import Outcome

HILL = """
name = "Hill <b>&</b> *dale*"
maximize = "10 - (x - 1)^2"
measure = "<i>Yield</i>"
[variables]
x = { min = -3, max = 3 }
"""
IMPOSSIBLE = """
name = "Impossible"
minimize = "x + y"
constraints = ["x + y >= 5"]
[variables]
x = { min = 0, max = 1 }
y = { min = 0, max = 1 }
"""
LOW = parse_problem('name = "Low"\nminimize = "x"\n[variables]\nx = { min = 0, max = 1 }')
HIGH = parse_problem(HILL)


def outcome(value, at=1):
    """A number is a feasible result, and a pair is a value and its violation."""
    if isinstance(value, Outcome):
        return value
    if isinstance(value, tuple):
        return Outcome(value=value[0], violation=value[1])
    if math.isnan(value):
        return Outcome(value=value, violation=math.inf)
    return Outcome(value=value, violation=0.0, improved_at=(at,), improved_to=(value,))


def sample(values):
    return {seed: outcome(value) for seed, value in enumerate(values)}


def results(*cases, budget=100):
    """Each case is a problem and its final values by label."""
    runs = {problem: {label: sample(values) for label, values in table.items()} for problem, table in cases}
    return Results(runs, tuple(cases[0][1]), budget)


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def die_once(marker):
    if not marker.exists():
        marker.touch()
        os._exit(1)
    return "again"


def never_end(marker):
    marker.touch()
    time.sleep(3600)


def count_inputs(run, outcomes, *, complete):
    return json.dumps([len(run.steps), len(outcomes), complete])
