"""What release 0.1 wrote opens whole, and its seeds give the same runs."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import seahha
from seahha.cli import main

SAMPLES = Path(__file__).parents[1] / "samples" / "released_0.1"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))


def heuristics(run):
    return " ".join(step.heuristic for step in run.steps)


@pytest.mark.parametrize("name", EXPECTED["runs"])
def test_a_run_file_opens_saves_and_plays(name, tmp_path):
    run = seahha.load(SAMPLES / f"{name}.seahha")
    found = {"nfev": run.nfev, "fun": run.fun, "x": run.x.tolist(), "heuristics": heuristics(run)}
    assert found | {"failed": sum(step.failed for step in run.steps)} == EXPECTED["runs"][name]
    seahha.save(run, tmp_path / "again.seahha")
    assert seahha.load(tmp_path / "again.seahha").to_frame().equals(run.to_frame())
    assert main(["export", str(SAMPLES / f"{name}.seahha"), "--out", str(tmp_path / "run.html")]) == 0


@pytest.mark.parametrize("method", ["sea-hha", "adaptive"])
def test_a_checkpoint_resumes_and_pays_for_nothing_twice(method, tmp_path):
    path = shutil.copyfile(SAMPLES / f"{method}.checkpoint", tmp_path / "checkpoint")
    stored, calls = seahha.load(path), []

    def sphere(x):
        calls.append(x)
        return float(x @ x)

    run = seahha.minimize(sphere, [(-1, 2)] * 2, method=method, budget=30, population=8, seed=5, checkpoint=path)
    assert (stored.nfev, len(calls), run.nfev) == (20, 10, 30)
    assert np.array_equal(run.points[:20], stored.points)


def test_a_study_opens_and_nothing_is_run_again(tmp_path, capsys):
    folder = shutil.copytree(SAMPLES / "study", tmp_path / "study", copy_function=shutil.copyfile)
    methods = ["--methods", "sea-hha", "sea-hha:k=10:population=8"]
    assert main(["study", "branin", *methods, "--seeds", "2", "--budget", "30", "--out", str(folder)]) == 0
    assert "4 runs stored, 0 to do" in "".join(capsys.readouterr())
    then, now = (
        list(csv.DictReader((place / "runs.csv").read_text(encoding="utf-8-sig").splitlines()))
        for place in (SAMPLES / "study", folder)
    )
    assert [{name: row[name] for name in then[0]} for row in now] == then


@pytest.mark.parametrize("case", EXPECTED["seeded"], ids=lambda case: case["problem"])
def test_a_seed_gives_the_released_run(case):
    """Runs with surrogates are short here, so that last-bit differences between platforms cannot grow."""
    run = seahha.minimize(seahha.get_problem(case["problem"], case["dim"]), **case["settings"])
    assert heuristics(run) == case["heuristics"]
    assert np.allclose(run.points[-6:], case["last"], rtol=1e-4, atol=1e-4)
