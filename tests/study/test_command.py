import csv
import re
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import seahha
from seahha.cli import main
from seahha.study import engine
from seahha.study.table_text import Table, as_csv, as_latex, as_markdown
from tests.study.helpers import HILL, IMPOSSIBLE


@pytest.fixture
def study(tmp_path, monkeypatch, capsys):
    """Runs the command on threads, which start sooner than processes, and gives its status and output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("seahha.cli.study.LocalWorkers", ThreadPoolExecutor)

    def run(words):
        status = main(["study", *words.split()])
        return status, "".join(capsys.readouterr())

    return run


def stored(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.json")}


def test_a_study_writes_its_tables(study, tmp_path):
    (tmp_path / "hill.toml").write_text(HILL, encoding="utf-8")
    (tmp_path / "no.toml").write_text(IMPOSSIBLE, encoding="utf-8")
    status, output = study("peaks hill.toml no.toml --budget 40 --seeds 4 --methods sea-hha:k=9:label=Ours random")
    assert status == 0 and "24/24" in output and "none feasible" in output
    runs = pd.read_csv("study/runs.csv").set_index(["problem", "method", "seed"])
    alone = seahha.minimize(seahha.get_problem("peaks"), budget=40, k=9, seed=2)
    assert runs["value"]["peaks", "Ours", 2] == pytest.approx(alone.fun, rel=1e-14)
    results = pd.read_csv("study/results.csv").set_index(["problem", "method"])
    assert results["mean"]["peaks", "Ours"] == pytest.approx(runs["value"]["peaks"]["Ours"].mean())
    assert results["best"]["Hill <b>&</b> *dale*", "Ours"] == pytest.approx(10, abs=1e-4)
    assert results.loc[("Impossible", "Ours"), ["runs", "feasible"]].tolist() == [4, 0]
    assert r"Hill \<b\>\&\</b\> \*dale\*" in (tmp_path / "study/tables.md").read_text(encoding="utf-8")
    assert (tmp_path / "study/tables.tex").read_text(encoding="utf-8").count(r"\end{longtable}") == 2


def test_a_folder_computes_only_what_is_new(study, tmp_path):
    study("peaks --budget 30 --seeds 2 --methods random")
    before = stored(tmp_path)
    assert "2 runs stored, 4 to do" in study("peaks --budget 30 --seeds 3 --methods poa random")[1]
    assert before.items() < stored(tmp_path).items()
    assert "0 runs stored, 2 to do" in study("peaks --budget 31 --seeds 2 --methods random")[1]


def test_failed_runs_are_reported_and_tried_again(study, monkeypatch):
    def flaky(trial, run_trial=engine.run_trial):
        return 1 / 0 if trial.settings.seed == 1 else run_trial(trial)

    with monkeypatch.context() as patch:
        patch.setattr(engine, "run_trial", flaky)
        status, output = study("peaks --budget 20 --seeds 3")
    assert status == 1 and "2 runs failed" in output and "ZeroDivisionError" in output
    assert len(pd.read_csv("study/runs.csv")) == 4
    status, output = study("peaks --budget 20 --seeds 3")
    assert status == 0 and "4 runs stored, 2 to do" in output


def test_a_killed_study_resumes(study, tmp_path):
    words = "peaks --budget 300 --seeds 40 --methods random --quiet --workers 1"
    with subprocess.Popen([sys.executable, "-m", "seahha", "study", *words.split()], stdout=subprocess.PIPE) as process:
        while len(stored(tmp_path)) < 3:
            assert process.poll() is None
            time.sleep(0.005)
        process.kill()
        process.communicate(timeout=60)  # the output ends only once the orphaned worker has gone too
    before = stored(tmp_path)
    assert f"{len(before)} runs stored, {40 - len(before)} to do" in study(words)[1]
    assert before.items() < stored(tmp_path).items()
    assert pd.read_csv("study/runs.csv")["seed"].tolist() == list(range(40))


def test_the_papers_experiment(study, tmp_path):
    assert "87 problems x 6 methods x 30 seeds: 0 runs stored, 15,660 to do" in study("--paper --dry-run")[1]
    assert "31 problems x 1 method x 5 seeds" in study("--paper --dims 10 --methods sfo --seeds 5 --dry-run")[1]
    assert not list(tmp_path.iterdir())
    assert "Against its published means" in study("--paper spring --methods sea-hha --seeds 1")[1]
    assert pd.read_csv("study/published.csv")["Published mean"].tolist() == [0.0314]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "Name the problems"),
        ("sprong", "Did you mean spring"),
        ("spring --dims 5", "has 3 variables"),
        ("cec2013-f1 --dims 7", "not 7"),
        ("peaks --seeds 0", "--seeds must be"),
        ("peaks --budget 0", "budget must be"),
        ("peaks --workers 0", "--workers must be"),
        ("peaks --methods best", "no method called"),
        ("peaks --methods random:k=3", "does not use k"),
        ("peaks --methods sea-hha:k", "Cannot read"),
        ("peaks --methods sea-hha:seed=3", "same for all"),
        ("peaks --methods sea-hha:k=one", "k must be"),
        ("peaks --methods sea-hha:probabilities=1,1,1,1", "sum to 1"),
        ("peaks --methods sfo:label=A poa:label=A", "both labelled"),
        ("--paper --seeds 1000", "at most 200,000 runs"),
        ("peaks --out taken", "needs a folder"),
    ],
)
def test_bad_arguments_name_their_cause(study, tmp_path, words, cause):
    (tmp_path / "taken").touch()
    status, output = study(words)
    assert status == 2 and cause in output
    assert not (tmp_path / "study").exists()


def test_a_scheduler_that_does_not_answer(study, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(engine, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        status, output = study(f"peaks --scheduler tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert status == 2 and "Cannot reach a Dask scheduler" in output


def test_labels_stay_text_in_every_format():
    table = Table("t", "50%", ["=1+1", "b"], [[r"\input{x}_$&#|<", -1.5], ["[1]", float("nan")]])
    assert list(csv.reader(as_csv(table).decode("utf-8-sig").splitlines())) == [
        ["'=1+1", "b"],
        [r"\input{x}_$&#|<", "-1.5"],
        ["[1]", ""],
    ]
    assert r"\textbackslash{}input\{x\}\_\$\&\#\textbar{}\textless{}" in as_latex(table)
    assert r"\caption{50\%}" in as_latex(table)
    assert {len(re.findall(r"(?<!\\)\|", line)) for line in as_markdown(table).splitlines()[2:]} == {3}
