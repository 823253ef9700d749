import json
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import seahha
from seahha.common import SeahhaError
from seahha.search.settings import Settings
from seahha.study.engine import dask_workers, run_trials
from seahha.study.plan import Study, named_entrants, named_problems
from seahha.study.store import Store
from seahha.study.trial import Trial, run_trial
from seahha.study.workers import LocalWorkers
from tests.study.helpers import HIGH, LOW, die_once, never_end

SAMPLES = Path(__file__).parent.parent / "samples"
SPRING = seahha.get_problem("spring")
STUDY = Study((SPRING, HIGH), named_entrants(["sea-hha", "random"], 40), range(2))


def results_on(executor, trials=STUDY.trials):
    return {
        trial.key: result if isinstance(result, str) else replace(result, cpu_seconds=0)
        for trial, result in run_trials(trials, executor)
    }


@pytest.fixture(scope="module")
def expected():
    return {trial.key: replace(run_trial(trial), cpu_seconds=0) for trial in STUDY.trials}


@pytest.mark.parametrize("problem", [SPRING, HIGH])
def test_an_outcome_agrees_with_its_run(problem):
    run = seahha.minimize(problem, budget=120, seed=3)
    outcome, frame = run_trial(Trial(problem, run.settings)), run.to_frame()
    assert (outcome.value, outcome.feasible) == (run.fun, True)
    np.testing.assert_array_equal(outcome.best_after(range(1, 121)), run.best_values)
    groups = frame.groupby("heuristic")
    assert {name: earned[:2] for name, earned in outcome.earnings.items()} == {
        name: (len(rows), rows["survived"].sum()) for name, rows in groups
    }
    assert sum(earned.new_bests for earned in outcome.earnings.values()) == len(set(run.best_so_far))


def test_keys_tell_runs_apart():
    changes = [{}, {"seed": 1}, {"budget": 5}, {"k": 9}, {"radius": "2%"}, {"method": "poa"}, {"models": "pr"}]
    problems = [LOW, HIGH, *named_problems(["cec2013-f1"], [2, 5])]
    assert len({Trial(problem, Settings(**one)).key for problem in problems for one in changes}) == 28
    assert Trial(LOW, Settings(radius=2)).key == Trial(replace(LOW), Settings()).key


def test_workers_give_the_same_results_and_outlive_a_death(expected, tmp_path):
    with LocalWorkers(2) as workers:
        dying = workers.submit(die_once, tmp_path / "died")
        assert results_on(workers) == expected
        assert dying.result() == "again"


def test_a_call_that_always_kills_its_worker_fails_alone():
    with LocalWorkers(1) as workers:
        doomed, after = workers.submit(os._exit, 1), workers.submit(abs, -3)
        assert "died twice" in str(doomed.exception())
        assert after.result() == 3


def test_shutting_down_does_not_wait_for_a_run(tmp_path):
    with LocalWorkers(1) as workers:
        endless = workers.submit(never_end, tmp_path / "started")
        while not (tmp_path / "started").exists():
            time.sleep(0.02)
    assert "shut down" in str(endless.exception(60))


def test_a_failed_run_does_not_sink_the_rest(expected):
    broken = Trial(LOW, Settings(method="unheard-of"))
    with ThreadPoolExecutor(1) as executor:
        found = results_on(executor, [broken, *STUDY.trials])
    assert "no method called" in found.pop(broken.key)
    assert found == expected


def test_a_dask_cluster_gives_the_same_results(expected, tmp_path):
    distributed = pytest.importorskip("distributed")
    # Even with no dashboard Dask opens a status port, which must be held to this machine too.
    private = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    status = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    size = {"n_workers": 1, "threads_per_worker": 2, "processes": True, "local_directory": tmp_path}
    with (
        distributed.LocalCluster(protocol="tcp", scheduler_kwargs=status, **private, **size) as cluster,
        dask_workers(cluster.scheduler_address) as executor,
    ):
        broken = Trial(LOW, Settings(method="unheard-of"))
        found = results_on(executor, [*STUDY.trials, broken])
    assert "no method called" in found.pop(broken.key)
    assert found == expected


def test_the_store_gives_back_what_it_was_given(expected, tmp_path):
    for trial in STUDY.trials:
        Store(tmp_path).write(trial, expected[trial.key])
    assert Store(tmp_path).read(STUDY.trials) == expected


@pytest.fixture
def sample_study(tmp_path):
    shutil.copytree(SAMPLES / "study_v1", tmp_path, dirs_exist_ok=True)
    [path] = tmp_path.rglob("*.json")
    return Store(tmp_path), Trial(SPRING, Settings(budget=100, k=20)), path


def test_version_1_opens(sample_study):
    store, trial, path = sample_study
    outcome = store.read([trial])[trial.key]
    assert outcome.best_after([100]) == outcome.value == json.loads(path.read_bytes())["value"]
    assert sum(earned.evaluations for earned in outcome.earnings.values()) == 100


def test_a_newer_version_is_refused(sample_study):
    store, trial, path = sample_study
    path.write_bytes(path.read_bytes().replace(b'"version":1', b'"version":2'))
    with pytest.raises(SeahhaError, match=r"version 2.*Upgrade"):
        store.read([trial])


@pytest.mark.parametrize(
    "change",
    [{"value": "x"}, {"violation": -1}, {"improved_at": [1] * 99}, {"earnings": {"a": [1]}}, {"format": 3}, None],
)
def test_a_damaged_file_counts_as_missing(sample_study, change):
    store, trial, path = sample_study
    path.write_bytes(json.dumps(json.loads(path.read_bytes()) | change).encode() if change else b'{"form')
    assert store.read([trial]) == {}
    assert path.name in store.damaged[0]
