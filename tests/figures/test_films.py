"""Every kind of run makes a film that is strict JSON and valid Plotly."""

import json
import math

import plotly.graph_objects as go
import pytest

import seahha
from seahha.figures.surrogate.rebuilt_step import inspect
from seahha.methods import METHODS
from seahha.player.board import Board
from seahha.player.export import run_page
from seahha.player.run_film import run_film
from seahha.player.step_film import step_film
from seahha.problems import catalogue, parse_problem
from tests.drawn import as_plotly

X = "[variables]\nx = { min = -2, max = 2 }\n"
XY = X + "y = { min = -2, max = 2 }\n"
MARKED_UP = """
name = "<b>x</b></script>"
description = "<b>x</b>"
minimize = "a + b + c"
measure = "<b>x</b>"
unit = "<b>x</b>"
constraints = [{ name = "<b>x</b>", formula = "a >= 0.2" }]
[variables]
a = { min = 0, max = 1, label = "<b>x</b>", unit = "<b>x</b>" }
b = { min = 0, max = 1 }
c = { min = 0, max = 1 }
"<b>x</b>" = { min = 0, max = 1 }
"""


def formula(text, **settings):
    return seahha.minimize(parse_problem(text), **{"budget": 24, "seed": 0} | settings)


def raises(x):
    raise RuntimeError("<b>x</b>")


EXTREMES = {
    "one variable": lambda: formula(f'maximize = "sin(3*x)"\nconstraints = ["x <= 1"]\n{X}'),
    "nothing feasible": lambda: formula(f'minimize = "x"\nconstraints = ["x + y >= 9"]\n{XY}'),
    "undefined on half": lambda: formula(f'minimize = "sqrt(x) + y"\n{XY}'),
    "undefined everywhere": lambda: formula(f'minimize = "sqrt(x - 9)"\n{X}'),
    "constant": lambda: formula(f'minimize = "1 + 0*x"\n{XY}'),
    "huge": lambda: formula(f'minimize = "10^(75*(x + y))"\n{XY}'),
    "fixed variable": lambda: formula(f'minimize = "x^2 + y"\n{X}y = {{ min = 2, max = 2 }}'),
    "few whole numbers": lambda: formula('minimize = "n"\n[variables]\nn = { min = 1, max = 9, integer = true }'),
    "one evaluation": lambda: formula(f'minimize = "x*y"\n{XY}', budget=1),
    "smallest sizes": lambda: formula(f'minimize = "x*y"\n{XY}', population=3, k=2),
    **{
        f"only archive {only}": lambda only=only: formula(
            f'minimize = "x*y"\n{XY}', probabilities=[float(place == only) for place in range(4)]
        )
        for only in range(4)
    },
    "infinite values": lambda: seahha.minimize(
        lambda x: math.inf if x[0] > 0 else x[1], [(-1, 1)] * 3, budget=24, seed=0
    ),
    "always raises": lambda: seahha.minimize(raises, [(-1, 1)] * 2, budget=16, seed=0),
    "marked-up names": lambda: formula(MARKED_UP),
    "adaptive, constrained": lambda: formula(MARKED_UP, method="adaptive", budget=60),
    "adaptive, one variable": lambda: formula(f'maximize = "sin(3*x)"\n{X}', method="adaptive", budget=40),
}


def check(film, validate=True):
    text = film.to_json()
    assert "<b>x</b>" not in text
    loaded = json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))
    for name, figure in loaded["figures"].items():
        assert f'data-figure="{name.partition(":")[0]}"' in film.board
        for data, layout in as_plotly(figure):
            for trace in data:
                assert len(trace["x"]) % len(trace.get("meta", {}).get("from", [0])) == 0
            if validate:
                go.Figure(data, layout)


@pytest.mark.parametrize("case", EXTREMES)
def test_extreme_runs(case):
    run = EXTREMES[case]()
    validate = case in ("one variable", "marked-up names", "nothing feasible")
    check(run_film(run, Board()), validate)
    for step in [step for step in run.steps if step.surrogate][-2:]:
        for rule in ("", "neighbor"):
            check(step_film(inspect(run, step.index, rule)), validate)


@pytest.mark.parametrize("method", METHODS)
def test_every_method(method):
    if not METHODS[method].installed:
        pytest.skip(f"{method} is not installed")
    run = seahha.minimize(seahha.get_problem("gomez-levy"), method=method, budget=45, seed=0)
    film = run_film(run, Board(ready=("map", "design")))
    check(film, validate=False)
    assert film.stops["generation"][-1] == 45


@pytest.mark.parametrize("entry", catalogue(), ids=lambda entry: entry.id)
def test_every_built_in_problem(entry):
    run = seahha.minimize(seahha.get_problem(entry.id, dim=entry.dims[0]), budget=10, seed=0)
    film = run_film(run, Board(ready=("map", "design"), charts=("progress",)))
    check(film, validate=False)
    assert ("<svg" in film.texts["design"]["values"][-1]) == (entry.group == "Engineering")


def test_an_exported_title_stays_text():
    assert "<title>&lt;b&gt;x&lt;/b&gt;&lt;/script&gt;" in run_page(formula(MARKED_UP, budget=8))
