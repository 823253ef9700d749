"""`seahha.compare`, and a user's optimiser in a study."""

import math
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import seahha
from seahha.cli import main
from seahha.common import SeahhaWarning
from seahha.rivals.own import run_own
from seahha.search.settings import Settings
from seahha.study.own_code import fingerprint
from tests.study.helpers import HIGH, HILL, LOW

SOURCE = """
import numpy as np
SCALE = 1.0
def draw(rng, bounds):
    return SCALE * rng.uniform(*bounds.T)
def mine(fun, bounds, budget, seed):
    rng = np.random.default_rng(seed)
    while True:
        fun(draw(rng, bounds))
"""


def defined(source=SOURCE, name="mine"):
    """As a notebook's cell defines it: in a module that no worker can import."""
    cell = {"__name__": "__main__"}
    exec(source, cell)  # noqa: S102
    return cell[name]


def compare(problems, methods, **options):
    with ThreadPoolExecutor(1) as executor:
        return seahha.compare(problems, methods, **{"seeds": 2, "budget": 20, "executor": executor} | options)


def played(optimiser, budget=10):
    """The points that reached the objective."""
    seen = []

    def measure(x):
        seen.append(x[0])
        return x[0], (), ""

    run, _ = run_own(seahha.Run(LOW, Settings(budget=budget)), optimiser, "mine", measure)
    assert run.nfev >= len(seen)
    return seen


def stubborn(fun, *_):
    while True:
        with suppress(BaseException):
            fun([0.5])


def wrapping(fun, *_):
    try:
        while True:
            fun([0.5])
    except BaseException as error:
        raise RuntimeError("the objective failed") from error


def threaded(fun, *_):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(fun, [[0.5]] * 100))


@pytest.mark.parametrize(
    "optimiser",
    [stubborn, wrapping, threaded, lambda fun, *_: [fun(np.full(shape, 0.5)) for shape in ((7, 1), (1, 7))]],
)
def test_the_budget_is_exact_whatever_the_optimiser_does(optimiser):
    assert played(optimiser) == [0.5] * 10


def test_a_point_outside_is_clipped_and_an_early_return_is_a_result():
    assert played(lambda fun, *_: [fun(x) for x in (-4, [7], [math.nan], [0.25])]) == [0, 1, 0.25]


def test_fun_is_minimised_and_an_infeasible_point_never_wins():
    def mine(fun, bounds, *_):
        assert fun([1.0]) == -10 < fun([0.0])

    assert compare(HIGH, [mine]).to_frame()["value"].tolist() == [10, 10]
    row = compare("spring", [lambda fun, bounds, *_: fun(bounds[:, 0])], seeds=1).to_frame().iloc[0]
    assert row["violation"] > 0 and math.isnan(row["gap"]) and row["evaluations"] == 1


@pytest.mark.parametrize(
    ("optimiser", "cause"),
    [
        (lambda fun, *_: fun([0.5, 0.5]) / 0, r"after 1 evaluations: ZeroDivisionError.*at line \d+"),
        (lambda fun, *_: sys.exit(3), "SystemExit"),
        (lambda fun, *_: None, "without calling fun"),
        (lambda fun, *_: fun([1, 2, 3]), "a point of 2 values"),
        (lambda fun, *_: __import__("pickle").dumps(fun), "would not be counted"),
    ],
)
def test_a_failure_names_the_optimiser_and_the_rest_go_on(optimiser, cause):
    with pytest.warns(SeahhaWarning, match=f"2 runs failed.*Mine.*{cause}"):
        frame = compare("branin", {"Mine": optimiser, "Random": "random"}).to_frame()
    assert frame["value"].isna().tolist() == (frame["error"] != "").tolist() == [True, True, False, False]


def test_a_cells_function_runs_in_worker_processes_and_one_that_kills_them_fails_alone():
    methods = {"mine": defined(), "fatal": lambda fun, bounds, budget, seed: os._exit(1)}
    with pytest.warns(SeahhaWarning, match="died twice"):
        frame = seahha.compare("branin", methods, seeds=[5], budget=30, workers=1).to_frame()
    branin = seahha.get_problem("branin")
    assert frame["value"][0] == branin(np.random.default_rng(5).uniform(*branin.bounds.T, (30, 2))).min()
    assert frame["evaluations"].tolist() == [30, 0]


def test_it_runs_on_dask():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster:
        there = seahha.compare("branin", [defined()], seeds=2, budget=20, scheduler=cluster.scheduler_address)
    assert there.to_frame()["value"].tolist() == compare("branin", [defined()]).to_frame()["value"].tolist()


def test_a_folder_resumes_until_the_code_changes(tmp_path, capsys):
    def stored(source):
        compare("branin", [defined(source), "random"], out=tmp_path)
        return {path: path.stat().st_mtime_ns for path in tmp_path.glob("outcomes/*/*")}

    first = stored(SOURCE)
    assert stored("# a remark\n\n" + SOURCE) == first and "changed" not in capsys.readouterr().err
    edited = stored(SOURCE.replace("1.0", "0.5"))
    assert first.items() < edited.items() and len(edited) == 6
    assert "The code of mine has changed" in capsys.readouterr().err


@pytest.mark.parametrize(
    "source",
    [
        "def mine(step=@): pass",
        "def make(step):\n return lambda: step\nmine = make(@)",
        "import functools\nmine = functools.partial(max, @)",
        "import functools\n@functools.cache\ndef inner(): return @\ndef mine(): return [inner() for _ in 'a']",
        "class A:\n @staticmethod\n def step(): return @\nclass B(A): pass\nmine = B().step",
        "class A:\n @classmethod\n def step(cls): return @\nclass B(A): pass\nmine = B()",
        "import numpy as np\nTABLE = {'a': np.full(3, @), 'b': {'x', 'y'}}\ndef mine(): return TABLE",
    ],
)
def test_a_fingerprint_sees_what_the_function_reaches(source):
    marked = source.replace("@f", "\0f").replace("@s", "\0s").replace("@c", "\0c")
    one, same, other = (fingerprint(defined(marked.replace("@", text).replace("\0", "@"))) for text in "112")
    assert one == same != other


def test_problems_from_python_are_told_apart(tmp_path):
    (tmp_path / "hill.toml").write_text(HILL, encoding="utf-8")
    hill = seahha.get_problem(tmp_path / "hill.toml")
    problems = [hill, replace(hill, objective=lambda x: 3.0), (lambda x: 1.0, [(0, 1)]), (lambda x: 2.0, [(0, 1)])]
    for _ in range(2):
        frame = compare(problems, "random", seeds=1, out=tmp_path).to_frame()
        assert frame["value"].tolist() == [pytest.approx(10, abs=1), 3, 1, 2]
    assert len(list(tmp_path.glob("outcomes/*"))) == 4
    assert main(["study", str(tmp_path / "hill.toml"), "--out", str(tmp_path), "--dry-run"]) == 0


def test_settings_come_as_words_or_as_a_dictionary():
    frame = compare("peaks", ["sea-hha:k=5:label=A", {"k": 5}], control="A", seeds=1).to_frame()
    assert frame["method"].tolist() == ["A", "SEA-HHA k=5"]
    assert set(frame["value"]) == {seahha.minimize(seahha.get_problem("peaks"), budget=20, k=5, seed=0).fun}


@pytest.mark.parametrize(
    ("problems", "methods", "options", "cause"),
    [
        ([], "random", {}, "problems is empty"),
        (sum, "random", {}, r"\(function, bounds\) pair"),
        ("peaks", [], {}, "from 1 to"),
        ("peaks", [lambda fun: 0], {}, "four arguments"),
        ("peaks", [3], {}, "not 3"),
        ("peaks", [lambda *_: 0, lambda *_: 1], {}, "its own label"),
        ("peaks", [lambda *_, lock=threading.Lock(): 0], {}, "cannot be sent to a worker"),  # noqa: B008
        ("peaks", "random", {"seeds": 0}, "seeds must be"),
        ("peaks", "random", {"control": "poa"}, "control must be one of Random search"),
        ("peaks", "random", {"workers": 2}, "only one of"),
        ("bbob-f25", "random", {}, "bbob-f1 to bbob-f24"),
    ],
)
def test_bad_arguments_name_their_cause(problems, methods, options, cause):
    with pytest.raises(seahha.SeahhaError, match=cause):
        compare(problems, methods, **options)


def test_the_command_takes_a_file_and_notices_an_edit_to_what_it_imports(tmp_path):
    (tmp_path / "search.py").write_text(SOURCE, encoding="utf-8")
    (tmp_path / "own.py").write_text("import search\ndef go(*given): search.mine(*given)", encoding="utf-8")

    def study(*more):
        words = ["branin", "--methods", f"{tmp_path / 'own.py'}:go:label=Mine", "--seeds", "2", "--budget", "20"]
        command = [sys.executable, "-B", "-m", "seahha", "study", *words, "--out", str(tmp_path), *more]
        return subprocess.check_output(command, stderr=subprocess.STDOUT, text=True)

    study("--workers", "1")
    expected = compare("branin", [defined()]).to_frame()["value"].tolist()
    assert pd.read_csv(tmp_path / "runs.csv")["value"].tolist() == pytest.approx(expected)
    assert "2 runs stored, 0 to do" in study("--dry-run")
    (tmp_path / "search.py").write_text(SOURCE.replace("1.0", "0.25"), encoding="utf-8")
    assert "The code of Mine has changed" in study("--dry-run")


def test_bbob_is_a_suite():
    pytest.importorskip("ioh")
    frame = compare("bbob", "random", dims=2, seeds=1, budget=5).to_frame()
    assert len(frame) == 24 and (frame["gap"] > 0).all()
    sphere = seahha.get_problem("bbob-f1", 5)
    assert sphere.optimum == 79.48  # COCO's published value for the first instance
    assert sphere(np.add(sphere.optimum_at[0], [[0] * 5, [1] * 5])) == pytest.approx([79.48, 84.48])


def test_own_heuristics_go_to_workers_and_an_edit_to_one_is_noticed(tmp_path, capsys):
    source = "import seahha\n@seahha.heuristic('exploration')\ndef half(s): return s.parent + 0.5 * (s.best - s.parent)"
    for text in (source, source, source.replace("0.5", "0.9")):
        methods = {"Mine": {"heuristics": [defined(text, "half")]}}
        value = compare("branin", methods, seeds=1, out=tmp_path).to_frame()["value"][0]
        assert value == seahha.minimize(seahha.get_problem("branin"), budget=20, seed=0, **methods["Mine"]).fun
    assert len(list(tmp_path.glob("outcomes/*/*"))) == 2 and capsys.readouterr().err.count("has changed") == 1

    (tmp_path / "parts.py").write_text(source, encoding="utf-8")
    words = [
        f"sea-hha:heuristics=default,{tmp_path / 'parts.py'}:half:k=5",
        "sea-hha:heuristics=exploitation: X_best+N",
    ]
    sizes = ["--seeds", "1", "--budget", "20", "--workers", "1"]
    assert main(["study", "branin", "--methods", *words, *sizes, "--out", str(tmp_path)]) == 0
    assert "Half" in pd.read_csv(tmp_path / "runs.csv")["method"][0]
