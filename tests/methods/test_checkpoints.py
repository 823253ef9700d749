"""Costly functions: checkpoints, executors, Ctrl-C and kills."""

import _thread
import contextlib
import json
import multiprocessing
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import seahha
from seahha import SeahhaError, minimize
from seahha.files.run_file import run_to_bytes
from seahha.search.optimizer import SEARCHES

BOX = [(-5, 5), (-5, 5)]
norm = np.linalg.norm


class Costly:
    def __init__(self, interrupt_at=None):
        self.calls, self.interrupt_at = [], interrupt_at

    def __call__(self, x):
        if len(self.calls) == self.interrupt_at:
            raise KeyboardInterrupt
        self.calls.append(tuple(x))
        return norm(x)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.checkpoint"


@pytest.mark.parametrize(
    "options",
    [
        *({"method": method, "batch": batch} for method in SEARCHES for batch in (1, 4)),
        {"method": "shealed"},
        {"method": "scipy-de"},
        {"x0": [1, 1], "earlier": [([0, 3], 3.0), ([1, 3], None)]},
    ],
    ids=str,
)
def test_the_same_call_resumes_after_ctrl_c_and_pays_for_nothing_twice(path, options):
    fun = Costly()
    for fun.interrupt_at in (0, 3, 18):
        with pytest.raises(KeyboardInterrupt) as caught:
            minimize(fun, BOX, budget=34, seed=0, checkpoint=path, **options)
        for kept in (caught.value.run, seahha.load(path)):
            assert [step.x for step in kept.steps][len(options.get("earlier", [])) :] == fun.calls
    fun.interrupt_at = None
    run = minimize(fun, BOX, budget=34, checkpoint=path, **options)
    unbroken = minimize(norm, BOX, budget=34, seed=0, **options)
    assert run_to_bytes(run) == run_to_bytes(unbroken)
    assert minimize(fun, BOX, budget=34, checkpoint=path, **options).nfev == len(fun.calls) == 34
    assert np.array_equal(seahha.load(path).points, run.points)


def test_a_checkpoint_cut_at_any_byte_resumes_with_every_whole_result(path):
    whole = minimize(norm, BOX, budget=14, seed=0, batch=3, checkpoint=path)
    data = path.read_bytes()
    ends = [place for place, byte in enumerate(data) if byte == ord("\n")]
    for cut in [0, *ends[:7], *random.Random(0).sample(range(ends[0], len(data)), 15)]:
        path.write_bytes(data[:cut])
        stored = sum(line.startswith(b'{"result"') for line in data[: cut + 1].split(b"\n")[:-1])
        fun = Costly()
        assert minimize(fun, BOX, budget=14, seed=0, batch=3, checkpoint=path).steps == whole.steps
        assert len(fun.calls) == 14 - stored
        assert seahha.load(path).steps == whole.steps


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"bounds": [(-5, 5), (-5, 6)]}, r"range for x2 \(bounds\) is \(-5.0, 5.0\), not \(-5.0, 6.0\)"),
        ({"bounds": [(-5, 5)]}, "number of variables is 2, not 1"),
        ({"seed": 1}, "seed is 0, not 1"),
        ({"budget": 9}, "budget is 8, not 9"),
        ({"k": 5}, "k is 100, not 5"),
        ({"method": "random"}, "method is 'sea-hha', not 'random'"),
        ({"maximize": True}, "maximize"),
        ({"integrality": True}, "integrality"),
        ({"batch": 2}, "batch is 1, not 2"),
        ({"earlier": [([0, 0], 0.0)]}, "earlier results"),
        ({"x0": [0, 0]}, "x0"),
        ({"constraints": norm}, "no constraints"),
    ],
)
def test_a_checkpoint_of_another_run_is_refused_by_name(path, change, words):
    call = {"bounds": BOX, "budget": 8, "seed": 0, "checkpoint": path}
    minimize(norm, **call, callback=lambda step: step.index == 4)
    before = path.read_bytes()
    with pytest.raises(SeahhaError, match=words):
        minimize(Costly(interrupt_at=0), **call | change)
    assert path.read_bytes() == before


def test_another_kind_of_file_is_never_overwritten(path):
    path.write_text("my thesis")
    with pytest.raises(SeahhaError, match="left as it is"):
        minimize(norm, BOX, checkpoint=path)
    assert path.read_text() == "my thesis"
    seahha.save(minimize(norm, BOX, budget=3), path)
    with pytest.raises(SeahhaError, match="saved run, not a checkpoint"):
        minimize(norm, BOX, budget=3, checkpoint=path)


def test_two_runs_cannot_mix_their_lines_in_one_checkpoint(path):
    with pytest.raises(SeahhaError, match="another run is writing"):
        minimize(
            norm, BOX, budget=5, checkpoint=path, callback=lambda _: minimize(norm, BOX, budget=5, checkpoint=path)
        )
    assert seahha.load(path).nfev == 1
    assert minimize(norm, BOX, budget=5, checkpoint=path).nfev == 5


def test_a_run_that_met_its_target_spends_no_more(path):
    first = minimize(norm, BOX, budget=100, seed=0, target=1, checkpoint=path)
    assert minimize(Costly(interrupt_at=0), BOX, budget=100, target=1, checkpoint=path).steps == first.steps


def test_a_fork_for_more_budget_has_a_checkpoint_too(path):
    run, fun = minimize(norm, BOX, budget=10, seed=0), Costly(interrupt_at=4)
    with pytest.raises(KeyboardInterrupt):
        seahha.fork(run, budget=20, fun=fun, checkpoint=path)
    fun.interrupt_at = None
    assert seahha.fork(run, budget=20, fun=fun, checkpoint=path).steps == seahha.fork(run, budget=20, fun=norm).steps
    assert len(fun.calls) == 10


@pytest.mark.parametrize("method", SEARCHES)
def test_the_run_does_not_depend_on_the_workers(method):
    def uneven(x):
        time.sleep(0.002 * (x[0] % 1))
        return norm(x)

    call = {"bounds": BOX, "method": method, "budget": 23, "seed": 0, "batch": 4}
    alone = minimize(norm, **call)
    assert len({step.x for step in alone.steps}) == 23
    for workers in (1, 2, 4):
        with ThreadPoolExecutor(workers) as pool:
            assert minimize(uneven, **call, executor=pool).steps == alone.steps


def test_processes_work_and_a_function_that_they_cannot_receive_is_explained():
    call = {"bounds": BOX, "budget": 12, "seed": 0, "batch": 3}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert minimize(norm, **call, executor=pool).steps == minimize(norm, **call).steps
        with pytest.raises(SeahhaError, match="top level of a module"):
            minimize(lambda x: 0, **call, executor=pool)


def test_a_dask_client_is_an_executor():
    distributed = pytest.importorskip("distributed")
    cluster = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    call = {"bounds": BOX, "budget": 12, "seed": 0, "batch": 3}
    with distributed.Client(processes=False, protocol="tcp", **cluster) as client:
        assert minimize(norm, **call, executor=client).steps == minimize(norm, **call).steps


def test_a_result_is_stored_while_the_rest_of_its_batch_is_still_under_way(path):
    first, seen = threading.Lock(), []

    def fun(x):
        if first.acquire(blocking=False):
            deadline = time.monotonic() + 30
            while len(seahha.load(path).steps) < 2 and time.monotonic() < deadline:
                time.sleep(0.005)
            seen.append(len(seahha.load(path).steps))
        return norm(x)

    with ThreadPoolExecutor(2) as pool:
        minimize(fun, BOX, budget=3, executor=pool, batch=3, checkpoint=path)
    assert seen == [2]


def test_ctrl_c_waits_for_the_evaluations_under_way(path):
    calls, cancelled = [], threading.Event()

    class Pool(ThreadPoolExecutor):
        def submit(self, *work):
            future = super().submit(*work)
            future.add_done_callback(lambda done: done.cancelled() and cancelled.set())
            return future

    def fun(x):
        calls.append(tuple(x))
        time.sleep(0.2)
        _thread.interrupt_main()
        cancelled.wait(30)
        return norm(x)

    with Pool(1) as pool, pytest.raises(KeyboardInterrupt):
        minimize(fun, BOX, executor=pool, batch=2, checkpoint=path)
    assert [step.x for step in seahha.load(path).steps] == calls and len(calls) == 1


VICTIM = """
import json, sys, time
from concurrent.futures import ThreadPoolExecutor
import numpy as np, seahha

def fun(x):
    sys.stdout.write(json.dumps(x.tolist()) + "\\n")
    sys.stdout.flush()
    time.sleep(0.01 * (x[0] % 1))
    return np.linalg.norm(x)

batch = int(sys.argv[2])
pool = ThreadPoolExecutor(2) if batch > 1 else None
seahha.minimize(fun, [(-5, 5)] * 2, budget=60, seed=0, models="pr", checkpoint=sys.argv[1], executor=pool, batch=batch)
"""


@pytest.mark.parametrize("batch", [1, 4])
def test_a_run_killed_at_random_moments_resumes_with_every_finished_evaluation(path, batch):
    chance, stored = random.Random(batch), {}
    for _ in range(4):
        with subprocess.Popen([sys.executable, "-c", VICTIM, path, str(batch)], stdout=subprocess.PIPE) as victim:
            lines = [victim.stdout.readline() for _ in range(chance.randint(2, 12))]
            time.sleep(chance.uniform(0, 0.01))
            victim.kill()
            lines += victim.stdout.readlines()
        begun = set()
        for line in lines:
            with contextlib.suppress(ValueError):
                begun.add(tuple(json.loads(line)))
        now = {step.x: step.f for step in seahha.load(path).steps}
        assert stored.items() <= now.items()
        assert not begun & stored.keys()
        assert len(begun - now.keys()) <= batch  # only those under way at the kill
        stored = now

    fun, call = Costly(), {"bounds": BOX, "budget": 60, "seed": 0, "models": "pr", "batch": batch}
    assert minimize(fun, **call, checkpoint=path).steps == minimize(norm, **call).steps
    assert stored and len(fun.calls) == 60 - len(stored)
