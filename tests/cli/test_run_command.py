import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import seahha
from seahha.cli import main

SIMULATION = """
import os, time
from pathlib import Path
from scipy.optimize import LinearConstraint

def cost(x):
    print("solving")
    os.write(1, b"a solver's own output\\n")
    with Path("calls").open("a") as log:
        log.write(f"{x.tolist()}\\n")
    time.sleep(float(os.environ.get("PAUSE", 0)))
    return (x[0] - 1) ** 2 + (x[1] + 2) ** 2

def broken(x):
    raise RuntimeError("no licence")

limit = LinearConstraint([[1, 0]], 2, 5)
bounds = [(-5, 5), (-5, 5)]
"""
COMMAND = [sys.executable, "-c", "import sys, seahha.cli; sys.exit(seahha.cli.main())", "run"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    Path("sim.py").write_text(SIMULATION)


@pytest.fixture
def command(capfd):
    return lambda line: (main(["run", *line.split()]), *capfd.readouterr())


def test_json_and_files_hold_the_same_run_as_python_makes(command):
    settings = "--population 8 --k 9 --radius 5% --probabilities .2,.3,.4,.1 --models pr,gpr --rules recent"
    status, out, err = command(f"cec2013-f1 --dim 5 --seed 1 --budget 30 {settings} --json --out a.seahha --csv a.csv")
    run = seahha.minimize(
        seahha.get_problem("cec2013-f1", 5),
        **{"seed": 1, "budget": 30, "population": 8, "k": 9, "radius": "5%", "probabilities": (0.2, 0.3, 0.4, 0.1)},
        models=["pr", "gpr"],
        rules=["recent"],
    )
    assert status == 0 and "30/30" in err
    assert {"x": run.x.tolist(), "fun": run.fun, "nfev": 30, "success": True}.items() <= json.loads(out).items()
    assert seahha.load("a.seahha").steps == run.steps
    assert len(Path("a.csv").read_bytes().splitlines()) == 31


def test_html_is_a_whole_page(command):
    assert command("peaks --budget 12 --html a.html")[0] == 0
    assert "</html>" in Path("a.html").read_text(encoding="utf-8")


def test_the_summary_uses_the_problems_own_words(command):
    variables = '[variables]\nn = { min = 1, max = 4, integer = true, label = "Teeth", unit = "pcs" }'
    Path("p.toml").write_text(
        f'maximize = "2*n"\nmeasure = "Torque"\nunit = "Nm"\nconstraints = ["n <= 3"]\n{variables}'
    )
    status, out, err = command("p.toml --quiet")
    assert (status, err) == (0, "")
    for words in ["Highest", "Torque  6 Nm", "n (Teeth)  3 pcs", "n <= 3  met"]:
        assert words in out


def test_a_function_from_a_file_with_named_ranges_and_constraints(command):
    status, out, _ = command("sim.py:cost --bounds -5:5 n=-4:4:int --constraints limit --budget 60 --seed 0 --json")
    result = json.loads(out)
    assert status == 0 and result["variables"] == ["x1", "n"]
    assert result["x"][0] >= 2 and result["x"][1] % 1 == 0 and 1 <= result["fun"] < 4


def test_one_range_repeats_and_a_negative_target_is_read(command):
    result = json.loads(command("sim.py:cost --bounds -1e1:1e1 --dim 3 --maximize --target -1e3 --json")[1])
    assert (len(result["x"]), result["nfev"]) == (3, 1)


def test_a_run_that_only_fails_says_why_in_strict_json(command):
    status, out, _ = command("sim.py:broken --budget 4 --json")
    assert status == 1 and "NaN" not in out
    assert json.loads(out)["fun"] is None and "no licence" in json.loads(out)["message"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sim.py:cost --out nowhere/a.seahha", "folder does not exist"),
        ("sim.py:cost --html .", "it is a folder"),
        ("sim.py:cost --csv sim.py", "same file as an input"),
        ("sim.py:cost --checkpoint a --out ./a", "same file as --checkpoint"),
        ("sim.py:cost --html a.html --budget 50000", "--html plays runs of up to"),
        ("sim.py", "Name the function"),
        ("sim.py:cots", "It defines cost, broken"),
        ("sim.py:bounds", "not a function"),
        ("gone.py:cost", "no Python file"),
        ("bad.py:cost", "at line 2: ZeroDivisionError"),
        ("sim.py:cost --bounds 0,1", "such as -5:5"),
        ("sim.py:cost --dim 3", "bounds give 2"),
        ("sim.py:cost --constraints limits", "nothing called 'limits'"),
        ("sim.py:cost --probabilities 1,1,1,1", "sum to 1"),
        ("sim.py:cost --method sfo --workers 2", "--workers works with"),
        ("sim.py:cost --method sfo --k 5", "does not use k"),
        ("spring --maximize", "goes with file.py:function"),
        ("sprng", "Did you mean spring"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_spent(command, line, words):
    Path("bad.py").write_text("\n1 / 0\n")
    status, out, err = command(line)
    assert (status, out) == (2, "") and words in err
    assert not Path("calls").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_on_workers_keeps_everything_and_the_same_command_resumes(command, monkeypatch):
    line = "sim.py:cost --budget 16 --seed 0 --checkpoint c --out a.seahha --json --workers 2"
    with monkeypatch.context() as patch:
        patch.setenv("PAUSE", "0.2")
        with subprocess.Popen(
            [*COMMAND, *line.split()],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            # A test run in the background inherits a SIGINT that is ignored.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            next(text for text in process.stderr if "/16" in text)
            process.send_signal(signal.SIGINT)
            out, err = process.communicate(timeout=60)
    assert process.returncode == 130 and "Traceback" not in err and "again to resume" in err
    assert json.loads(out)["message"] == "Interrupted."
    assert len(seahha.load("a.seahha").steps) == len(Path("calls").read_text().splitlines()) < 16

    status, out, err = command(line.replace("--workers", "--batch"))
    assert status == 0 and "16/16" in err
    assert len(Path("calls").read_text().splitlines()) == 16
    assert out == command("sim.py:cost --budget 16 --seed 0 --json --batch 2")[1]
