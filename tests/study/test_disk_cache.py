import math
import os
import random
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from seahha.problems import get_problem
from seahha.search.settings import Settings
from seahha.study import disk_cache
from seahha.study.disk_cache import FOLDER_VARIABLE, DiskCache, cache_folder, fingerprint
from seahha.study.outcome_cache import OutcomeCache
from seahha.study.trial import Outcome, Trial, run_trial
from tests.serving import ROOT
from tests.study.helpers import LOW

TRIAL = Trial(get_problem("spring"), Settings(budget=40, population=10, probabilities=(1, 0, 0, 0)))


def test_an_outcome_comes_back_exactly(tmp_path):
    for outcome in (run_trial(TRIAL), Outcome(value=math.nan, violation=math.inf)):
        OutcomeCache(DiskCache(tmp_path)).keep(TRIAL, outcome)
        assert repr(OutcomeCache(DiskCache(tmp_path)).find(TRIAL)) == repr(outcome)


def test_a_visitors_problem_is_never_written_whatever_id_it_bears(tmp_path):
    for problem in (LOW, replace(LOW, id="peaks"), replace(get_problem("peaks"))):
        OutcomeCache(DiskCache(tmp_path)).keep(Trial(problem, Settings()), Outcome(value=1, violation=0))
    assert not [*tmp_path.iterdir()]


def test_changed_code_problem_data_or_libraries_change_the_key(tmp_path, monkeypatch):
    for name in ("seahha", "problems"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(disk_cache, "__file__", str(tmp_path / "seahha/study/disk_cache.py"))
    monkeypatch.setattr(disk_cache, "APP_ROOT", tmp_path)
    seen = [fingerprint.__wrapped__()]
    assert seen == [fingerprint()]
    for name in ("seahha/search/paper.py", "problems/classic/peaks.toml", "problems/cec2013.npz"):
        with (tmp_path / name).open("ab") as file:
            file.write(b" ")
        seen.append(fingerprint.__wrapped__())
    monkeypatch.setattr(disk_cache, "version", lambda library: "99")
    assert len({*seen, fingerprint.__wrapped__()}) == 5

    DiskCache(tmp_path).write("key", b"old")
    monkeypatch.setattr(disk_cache, "fingerprint", lambda: seen[-1])
    assert DiskCache(tmp_path).read("key") is None


def test_another_process_has_the_same_key():
    code = "from seahha.study.disk_cache import fingerprint; print(fingerprint())"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == fingerprint()


def test_a_damaged_file_is_a_miss_and_never_a_wrong_answer(tmp_path):
    cache, rng = DiskCache(tmp_path), random.Random(0)
    cache.write("other", b"another's")
    [other] = tmp_path.iterdir()
    cache.write("key", data := rng.randbytes(200))
    [path] = set(tmp_path.iterdir()) - {other}
    whole = path.read_bytes()
    for place in range(len(whole)):
        for damaged in (whole[:place], whole[:place] + rng.randbytes(1) + whole[place + 1 :], other.read_bytes()):
            path.write_bytes(damaged)
            assert cache.read("key") in (None, data)
    cache.write("key", data)
    assert cache.read("key") == data


@pytest.mark.parametrize("step", ["mkdir", "write_bytes", "replace"])
def test_a_read_only_or_full_disk_only_loses_the_entry(step, tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError("No space left on device")

    DiskCache(tmp_path).write("earlier", b"kept")
    monkeypatch.setattr(Path, step, refuse)
    monkeypatch.setattr(os, "utime", refuse)
    cache = DiskCache(tmp_path)
    cache.write("key", b"lost")
    assert (cache.read("earlier"), cache.read("key"), len([*tmp_path.iterdir()])) == (b"kept", None, 1)


def test_two_servers_share_a_bounded_folder_and_touch_nothing_else(tmp_path):
    (tmp_path / "thesis.gz").write_bytes(bytes(500_000))

    def work(_):
        cache = DiskCache(tmp_path, 100_000)
        for number in range(150):
            cache.write(f"{number}", b"%d" % number)
            assert cache.read(f"{number}") in (b"%d" % number, None)
        return cache

    with ThreadPoolExecutor(2) as servers:
        cache, _ = servers.map(work, range(2))
    assert 10 < len([*tmp_path.glob("seahha-*")]) <= 1.1 * 100_000 / 4096
    assert cache.read("0") is None and (tmp_path / "thesis.gz").exists()


def test_the_environment_moves_the_cache_or_turns_it_off(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    assert cache_folder() == tmp_path
    monkeypatch.setenv(FOLDER_VARIABLE, "OFF")
    assert cache_folder() is None
    monkeypatch.delenv(FOLDER_VARIABLE)
    assert cache_folder().name == "seahha"
