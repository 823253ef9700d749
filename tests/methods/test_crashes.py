"""Crashes, second processes, full disks and faulty functions cost no paid evaluation."""

import errno
import json
import multiprocessing
import os
import shutil
import signal
import stat
import subprocess
import sys
import types
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import seahha
from seahha import SeahhaError, minimize
from seahha.cli import main
from seahha.files import locking

BOX = [(-5, 5), (-5, 5)]
SAMPLES = Path(__file__).parents[1] / "samples"
norm = np.linalg.norm
posix = pytest.mark.skipif(sys.platform == "win32", reason="uses fork or signals")

SIMULATION = """
import os, shutil, signal, time
from pathlib import Path

bounds = [(-5, 5), (-5, 5)]

def count(x):
    with Path("calls").open("a") as log:
        log.write(f"{x.tolist()}\\n")
    return len(Path("calls").read_text().splitlines())

def crashing(x):
    count(x)
    if x[0] < -4.5:
        os._exit(7) if os.environ["DEATH"] == "exit" else os.kill(os.getpid(), signal.SIGKILL)
    return x[0]

def terminated(x):
    if count(x) == 4:
        os.kill(os.getppid(), signal.SIGTERM)
        time.sleep(60)
    return x[0]

def tidying(x):
    shutil.rmtree("out", ignore_errors=True)
    return x[0]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(seahha.__file__).parents[1]))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    Path("fragile.py").write_text(SIMULATION)


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)


def assert_only_the_crashing_points_failed(run):
    failed = [step for step in run.steps if step.failed]
    assert run.nfev == 6 and failed == [step for step in run.steps if step.x[0] < -4.5] != []
    assert all(str(list(step.x)) in step.error for step in failed)


@posix
@pytest.mark.parametrize(
    ("flags", "death"), [("--workers 2", "kill"), ("", "exit"), ("--method sfo --population 6", "exit")]
)
def test_a_crash_in_the_command_is_one_failed_evaluation(flags, death, monkeypatch):
    monkeypatch.setenv("DEATH", death)
    assert main(f"run fragile.py:crashing --budget 6 --seed 0 --out a.seahha {flags}".split()) == 0
    assert_only_the_crashing_points_failed(seahha.load("a.seahha"))
    assert len(Path("calls").read_text().splitlines()) == 6


@pytest.mark.parametrize("kind", ["standard", "loky"])
def test_a_run_outlives_the_users_broken_pool(kind, monkeypatch):
    from joblib.externals import loky

    monkeypatch.setenv("DEATH", "exit")
    crashing = __import__("fragile").crashing
    pool = (
        loky.ProcessPoolExecutor(1) if kind == "loky" else ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    )
    with pool, pytest.warns(UserWarning, match="broke the executor"):
        run = minimize(crashing, BOX, budget=6, seed=0, executor=pool, batch=3)
    assert_only_the_crashing_points_failed(run)


def test_a_point_that_kills_the_whole_process_is_given_up(monkeypatch):
    monkeypatch.setenv("DEATH", "exit")
    code = "import seahha, fragile; seahha.minimize(fragile.crashing, fragile.bounds, budget=6, seed=0, checkpoint='c')"
    attempts = [python(code) for _ in range(3)]
    assert [attempt.returncode for attempt in attempts] == [7, 7, 0]
    assert "now counts as failed" in attempts[2].stderr
    assert_only_the_crashing_points_failed(seahha.load("c"))


def test_a_stored_checkpoint_remembers_its_deaths_and_its_restart():
    shutil.copyfile(SAMPLES / "checkpoint_v2.jsonl", "c")
    with pytest.warns(UserWarning, match="died twice"):
        run = minimize(lambda x: x[0], BOX, budget=6, seed=0, checkpoint="c")
    assert run.nfev == 6 and sum(step.failed for step in run.steps) == 1


def test_ctrl_c_is_never_blamed_on_the_point():
    def interrupted(x):
        raise KeyboardInterrupt

    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            minimize(interrupted, BOX, budget=3, checkpoint="c")
    assert np.isfinite(minimize(norm, BOX, budget=3, checkpoint="c").values).all()


@posix
def test_sigterm_writes_the_results():
    ended = python("import sys, seahha.cli; sys.exit(seahha.cli.main('run fragile.py:terminated --out a'.split()))")
    assert ended.returncode == 128 + signal.SIGTERM and "Traceback" not in ended.stderr
    assert seahha.load("a").nfev == 3


def test_one_output_that_fails_costs_neither_the_others_nor_the_run(capfd, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    Path("out").mkdir()
    assert main(["run", "fragile.py:tidying", "--budget", "3", "--out", "out/a", "--csv", "a.csv", "--json"]) == 2
    out, err = capfd.readouterr()
    [rescue] = tmp_path.glob("seahha-*/run.seahha")
    assert json.loads(out)["nfev"] == len(Path("a.csv").read_bytes().splitlines()) - 1 == 3
    assert str(rescue) in err and seahha.load(rescue).nfev == 3


@pytest.mark.parametrize("method", ["sea-hha", "scipy-de"])
def test_any_exception_carries_the_run(method):
    with pytest.raises(ZeroDivisionError) as caught:
        minimize(norm, BOX, method=method, callback=lambda step: 1 / (step.index - 4))
    assert caught.value.run.nfev == 5


def test_a_full_disk_loses_none_of_the_batch(monkeypatch):
    calls = []

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    def fun(x):
        monkeypatch.setattr(os, "fsync", full)
        calls.append(tuple(x))
        return norm(x)

    with ThreadPoolExecutor(3) as pool, pytest.raises(SeahhaError, match="No space") as caught:
        minimize(fun, BOX, executor=pool, batch=3, checkpoint="c")
    assert sorted(step.x for step in caught.value.run.steps) == sorted(calls)


@posix
def test_a_new_checkpoints_folder_is_synced(monkeypatch):
    folders = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: folders.append(stat.S_ISDIR(os.fstat(descriptor).st_mode)))
    assert minimize(lambda x: sum(folders), BOX, budget=1, checkpoint="c").fun == 1


HOLDER = """
import os, sys, seahha

def fun(x):
    seahha.load("c")
    if os.fork():
        os.wait()
    print("holding", flush=True)
    sys.stdin.read()
    os._exit(0)

seahha.minimize(fun, [(-5, 5)] * 2, budget=3, checkpoint="c")
"""


@posix
def test_a_live_checkpoint_is_refused_and_a_killed_holders_child_keeps_no_lock():
    with subprocess.Popen([sys.executable, "-c", HOLDER], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        before = Path("c").read_bytes()
        with pytest.raises(SeahhaError, match="another run is writing"):
            minimize(pytest.fail, BOX, budget=3, checkpoint="c")
        assert Path("c").read_bytes() == before
        holder.kill()
        holder.wait()
        assert minimize(norm, BOX, budget=3, checkpoint="c").nfev == 3


def test_on_windows_the_lock_lies_past_the_data(monkeypatch):
    held = set()

    def lock(descriptor, take, size):
        place = os.lseek(descriptor, 0, os.SEEK_CUR)
        if take and place in held:
            raise PermissionError(errno.EACCES, "Permission denied")
        held.symmetric_difference_update({place})

    monkeypatch.setitem(sys.modules, "msvcrt", types.SimpleNamespace(locking=lock, LK_NBLCK=1, LK_UNLCK=0))
    monkeypatch.setattr(locking, "sys", types.SimpleNamespace(platform="win32"))
    file = locking.open_locked(Path("c"))
    assert file.tell() == 0 and min(held) > 10**9
    with pytest.raises(BlockingIOError):
        locking.open_locked(Path("c"))
    locking.close_locked(file)
    assert not held


def test_a_faulty_function_is_announced_early_and_its_mended_run_starts_over(recwarn):
    heard = []
    minimize(lambda x: heard.append(len(recwarn)), BOX, budget=8, seed=0, checkpoint="c")
    assert heard == [0, 0, 0, 1, 1, 1, 1, 1] and "lack a return" in str(recwarn[0].message)
    with pytest.warns(UserWarning, match="starts over.*returned None"):
        run = minimize(norm, BOX, budget=8, checkpoint="c")
    assert run.steps == minimize(norm, BOX, budget=8, seed=0).steps == seahha.load("c").steps


def test_a_resume_says_what_it_reused(caplog):
    for _ in range(2):
        minimize(norm, BOX, budget=4, checkpoint="c")
    assert caplog.messages == ["Reusing 4 evaluations from 'c'."]
    divisors = iter([1, 0, 1])
    minimize(lambda x: 1 / next(divisors), BOX, budget=3, checkpoint="d")
    with pytest.warns(UserWarning, match="Reusing 3 .* 1 had failed.*ZeroDivisionError"):
        minimize(pytest.fail, BOX, budget=3, checkpoint="d")


NOTEBOOK = """
import multiprocessing, seahha
from concurrent.futures import ProcessPoolExecutor
from joblib.externals.loky import get_reusable_executor

def cell(x):
    return 1.0

with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
    try:
        seahha.minimize(cell, [(0, 1)], executor=pool)
    except seahha.SeahhaError as error:
        print(error, pool.submit(abs, -5).result())
print(seahha.minimize(cell, [(0, 1)], budget=2, executor=get_reusable_executor(1)).fun)
"""


def test_a_notebooks_function_gets_the_cause_and_a_pool_that_works():
    refusal, value = python(NOTEBOOK).stdout.splitlines()
    assert "'cell'" in refusal and "get_reusable_executor" in refusal and refusal.endswith(" 5") and value == "1.0"
