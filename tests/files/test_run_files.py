import csv
import gzip
import io
import json
import math
import os
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seahha
from seahha import SeahhaError
from seahha.files import run_file
from seahha.files.evaluations import evaluations_csv
from seahha.files.run_file import run_from_bytes, run_to_bytes
from seahha.problems import Problem, Variable, parse_problem
from seahha.search.history import History
from seahha.search.optimizer import SEARCHES
from seahha.search.surrogate_step import rebuild_models

SAMPLES = Path(__file__).parents[1] / "samples"


@cache
def spring_run(method="sea-hha"):
    run = seahha.minimize(seahha.get_problem("spring"), method=method, budget=20, seed=0)
    return seahha.fork(run, 12, budget=24)


def lines_of(run):
    def refuse(word):
        pytest.fail(f"{word} is not JSON")

    return [json.loads(line, parse_constant=refuse) for line in gzip.decompress(run_to_bytes(run)).splitlines()]


def packed(lines):
    return gzip.compress("".join(json.dumps(line) + "\n" for line in lines).encode())


@pytest.mark.parametrize(("name", "dim"), [("spring", None), ("cec2013-f11", 5)])
def test_a_built_in_problem_comes_back_whole(name, dim, tmp_path):
    run = seahha.minimize(seahha.get_problem(name, dim), budget=30, seed=0, callback=lambda step: step.index == 24)
    seahha.save(run, tmp_path / "a.seahha")
    loaded = seahha.load(tmp_path / "a.seahha")
    assert (loaded.steps, loaded.settings, loaded.stopped) == (run.steps, run.settings, run.stopped)
    assert loaded.problem.id == name and loaded.problem(run.x) == run.fun
    assert [path.name for path in tmp_path.iterdir()] == ["a.seahha"]


def test_a_formula_problem_keeps_its_formula_but_cannot_borrow_an_id():
    problem = parse_problem('maximize = "-größe^2"\n[variables]\n"größe" = { min = -1, max = 2, unit = "cm²" }')
    loaded = run_from_bytes(run_to_bytes(seahha.minimize(replace(problem, id="spring"), budget=3))).problem
    assert (loaded.id, loaded.variables, loaded.maximize, loaded([2])) == ("", problem.variables, True, -4)


def test_a_problem_altered_in_python_is_not_passed_off_as_the_original():
    problem = replace(seahha.get_problem("peaks"), variables=(Variable("a", 10, 11), Variable("b", 10, 11)))
    loaded = run_from_bytes(run_to_bytes(seahha.minimize(problem, budget=3))).problem
    assert (loaded.id, loaded.objective, loaded.variables) == ("", None, problem.variables)


def test_nan_and_infinity_survive_in_strict_json():
    values = iter([math.nan, math.inf, -math.inf, 0.1])
    run = seahha.minimize(lambda x: next(values), [(0, 1)], constraints=lambda x: [-math.inf, math.nan], budget=4)
    assert [line["f"] for line in lines_of(run)[1:]] == ["NaN", "Infinity", "-Infinity", 0.1]
    assert repr(run_from_bytes(run_to_bytes(run)).steps) == repr(run.steps)


def test_the_first_version_still_opens_and_forks():
    run = seahha.load(SAMPLES / "run_v1.seahha")
    assert (run.problem.name, run.nfev, run.forks[0].at, run.forks[0].k) == ("Tension/compression spring", 30, 15, 8)
    assert run.values == pytest.approx((run.points[:, 2] + 2) * run.points[:, 1] * run.points[:, 0] ** 2)
    assert seahha.fork(run, budget=33).steps[:30] == run.steps


def test_the_first_version_of_a_checkpoint_still_resumes(tmp_path):
    path, calls = tmp_path / "c", []
    path.write_bytes((SAMPLES / "checkpoint_v1.jsonl").read_bytes())
    before = seahha.load(path)
    run = seahha.minimize(lambda x: calls.append(x) or x.sum(), [(0, 1)] * 2, budget=6, batch=2, checkpoint=path)
    assert (len(before.steps), run.nfev) == (3, 6)
    assert not {tuple(x) for x in calls} & {step.x for step in before.steps}
    assert {step.x for step in before.steps} < {step.x for step in run.steps}


def test_an_unpacked_file_opens_as_editors_save_it():
    text = gzip.decompress(run_to_bytes(spring_run())).decode()
    for data in [text.encode(), text.replace("\n", "\r\n").encode("utf-8-sig"), text.strip().encode()]:
        assert run_from_bytes(data).steps == spring_run().steps


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        ('{"format": "seahha-run", "version": 1}'.encode("utf-16"), "UTF-8"),
        (b"x,f\n1,2\n", "not a seahha run file"),
        (b"\x80\x04\x95pickle", "not a seahha run file"),
        (gzip.compress(b'{"a": 1}\n'), "not a seahha run file"),
        (b"[" * 100_000, "not a seahha run file"),
        (gzip.compress(b" " * 20_000_000), "not a seahha run file"),
        (b'{"format": "seahha-run", "version": 2}', "version 2.*Upgrade"),
    ],
    ids=range(8),
)
def test_a_foreign_or_newer_file_is_refused(data, words):
    with pytest.raises(SeahhaError, match=words):
        run_from_bytes(data)


def test_a_file_cut_anywhere_is_refused():
    data = run_to_bytes(spring_run())
    for cut in [data[:end] for end in range(30, len(data), 97)] + [data[:-1], packed(lines_of(spring_run())[:-1])]:
        with pytest.raises(SeahhaError, match="cut short"):
            run_from_bytes(cut)


def test_the_limit_counts_unpacked_bytes(monkeypatch):
    data = run_to_bytes(spring_run())
    monkeypatch.setattr(run_file, "MAX_UPLOAD_BYTES", len(data) + 100)
    with pytest.raises(SeahhaError, match="too large"):
        run_from_bytes(data)


@pytest.mark.parametrize(
    ("heuristic", "field", "value", "words"),
    [
        ("initial", "x", [0.1, 0.5], "3 values"),
        ("initial", "x", [99, 0.5, 3], "outside its range"),
        ("initial", "g", [0], "4 values"),
        ("initial", "heuristic", "guess", "heuristic must be one of"),
        ("initial", "population", [0, 5], "population"),
        ("initial", "generation", 10**9, "generation"),
        ("explore", "base", 23, "base"),
        ("explore", "base", -1, "base"),
        ("explore", "partners", [], "needs partners"),
        ("explore", "reach", [1], "reach must be 3 numbers"),
        ("surrogate", "surrogate", None, "needs surrogate"),
        ("surrogate", "surrogate.train", [], "rows to train on"),
        ("surrogate", "surrogate.winner", "oracle", "winner"),
        ("surrogate", "surrogate.fits.0.settings.degree", 40, "degree from 1 to 3"),
        ("surrogate", "surrogate.fits.2.settings.length_scale", 0, "length_scale"),
    ],
)
def test_a_damaged_step_is_named(heuristic, field, value, words):
    lines = lines_of(spring_run())
    number = next(n for n, line in enumerate(lines) if line.get("heuristic", "").startswith(heuristic))
    put(lines, [number, *(int(key) if key.isdigit() else key for key in field.split("."))], value)
    with pytest.raises(SeahhaError, match=f"Line {number + 1} .*{words}"):
        run_from_bytes(packed(lines))


def places(value, path=()):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        yield (*path, key)
        yield from places(child, (*path, key))


def put(value, path, new):
    for key in path[:-1]:
        value = value[key]
    if new is ...:
        del value[path[-1]]
    else:
        value[path[-1]] = new


@cache
def places_by_kind(method):
    """Grouped so that a rare field is damaged as often as a common one."""
    kinds = {}
    for path in places(lines_of(spring_run(method))):
        kinds.setdefault(tuple(key if isinstance(key, str) else 0 for key in path), []).append(path)
    return list(kinds.values())


ODD = [..., None, True, -1, 0, 1, 3, 10**400, 0.5, 1e-320, 1e308, math.nan, "NaN", "Infinity", "", "\ud800", "given"]
ODD += ["neighbor", "adaptive", "sfo", [], {}, [0], [0, 0], [[]], {"a": 1}]


def use_everything(run):
    assert run.message and evaluations_csv(run) and len(run.survived) == len(run.steps)
    history = History(run.problem)
    for step in run.steps:
        if step.surrogate:
            for model in rebuild_models(history, step.surrogate)[0].values():
                assert model.predict(np.array([step.x])).shape == (1,)
        history.add(step)
    assert len(run_from_bytes(run_to_bytes(run)).steps) == len(run.steps)


@settings(max_examples=500, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(list(SEARCHES)), st.randoms(use_true_random=True))
def test_any_damaged_field_gives_a_usable_run_or_our_own_error(method, chance):
    lines = lines_of(spring_run(method))
    put(lines, chance.choice(chance.choice(places_by_kind(method))), chance.choice(ODD))
    try:
        run = run_from_bytes(packed(lines))
    except SeahhaError as error:
        assert 0 < len(str(error).encode()) < 1000
    else:
        use_everything(run)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.booleans(), st.floats(0, 1), st.binary(max_size=8), st.integers(0, 8))
def test_any_damaged_bytes_give_a_usable_run_or_our_own_error(unpacked, where, junk, dropped):
    data = run_to_bytes(spring_run())
    data = gzip.decompress(data) if unpacked else data
    place = int(where * len(data))
    try:
        run = run_from_bytes(data[:place] + junk + data[place + dropped :])
    except SeahhaError as error:
        assert "run file" in str(error)
    else:
        use_everything(run)


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.seahha"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(SeahhaError, match="No space left"):
        seahha.save(spring_run(), path)
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]
    with pytest.raises(SeahhaError, match=r"Cannot read .*missing"):
        seahha.load(tmp_path / "missing")


def test_the_csv_is_exact_and_keeps_text_as_text():
    optimizer = seahha.Optimizer(Problem("p", (Variable("=1+1", -1, 1), Variable("größe", 0, 1))), budget=2)
    optimizer.tell([-1 / 3, 0], -0.1)
    optimizer.tell([0, 1], None, error="@SUM(A1), twice")
    first, second = csv.DictReader(io.StringIO(evaluations_csv(optimizer.run).decode("utf-8-sig")))
    assert (float(first["'=1+1"]), first["größe"], first["f"]) == (-1 / 3, "0.0", "-0.1")
    assert (second["note"], second["failed"]) == ("'@SUM(A1), twice", "True")
