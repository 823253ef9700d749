"""Time and memory of the two methods, beside lq-CMA-ES and DYCORS in the same run. One thread each.

python -m benchmarks.speed [peers] [scaling] [profile]
"""

import cProfile
import pstats
import statistics
import subprocess
import sys
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

import seahha
from benchmarks.dycors import dycors
from benchmarks.report import chosen_sections, table

OURS = ("sea-hha", "adaptive")
FUNCTIONS = (2, 6, 11, 15, 21, 26)  # one or two of each kind: ill-conditioned, multimodal and composed
DIM, BUDGET = 10, 1000

# For each method, the parts of a run, each as (file, function).
PARTS = {
    "sea-hha": {
        "Inner DE": ("inner_de.py", "minimise_model"),
        "GPR: choosing settings": ("gaussian_process.py", "choose_settings"),
        "GPR: fitting": ("gaussian_process.py", "fit"),
        "SVR": ("support_vector.py", "fit"),
        "PR": ("polynomial.py", "fit"),
        "Validating the three": ("contest.py", "mean_squared_error"),
        "The objective": ("cec2013.py", "__call__"),
    },
    "adaptive": {
        "Screening candidates on the RBF": ("screening.py", "screen"),
        "Quadratic steps": ("trust_step.py", "quadratic_step"),
        "Reshaping the trust region": ("region.py", "_reshape"),
        "Updating the cloud": ("cloud.py", "learn"),
        "The objective": ("cec2013.py", "__call__"),
    },
}


def seconds(method: str, function: int, budget: int = BUDGET) -> float:
    problem = seahha.get_problem(f"cec2013-f{function}", DIM)
    started = time.process_time()
    if method == "dycors":
        dycors(problem, budget, seed=0)
    else:
        seahha.minimize(problem, method=method, budget=budget, seed=0)
    return time.process_time() - started


def peers() -> None:
    methods = (*OURS, "lq-cma-es", "dycors")
    for method in methods:
        seconds(method, 1, budget=60)  # imports are not timed
    times = [{method: seconds(method, function) for method in methods} for function in FUNCTIONS]
    table(["CPU seconds", *methods], ([f"f{n}", *row.values()] for n, row in zip(FUNCTIONS, times, strict=True)))
    rows = []
    for method in OURS:
        for peer in methods[2:]:
            ratios = [row[method] / row[peer] for row in times]
            rows.append([f"{method} / {peer}", statistics.median(ratios), max(ratios)])
    table(["Ratio of times", "Median", "Largest"], rows)


def peak_megabytes() -> float:
    """Linux only. `getrusage` would report the parent's peak, where that is larger."""
    return int(Path("/proc/self/status").read_text("ascii").split("VmHWM:")[1].split()[0]) / 1024


def in_new_process(method: str, budget: int) -> tuple[float, float]:
    """CPU seconds of one run, and the peak megabytes of a process that did nothing else."""
    script = (
        "from benchmarks.speed import peak_megabytes, seconds; "
        f"seconds({method!r}, 11, 60); "
        f"print(seconds({method!r}, 11, {budget}), peak_megabytes())"
    )
    taken, megabytes = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.split()
    return float(taken), float(megabytes)


def scaling() -> None:
    rows = []
    for method in OURS:
        (short, small), (long, large) = in_new_process(method, BUDGET), in_new_process(method, 10 * BUDGET)
        rows.append([method, short, long, long / short, round(small), round(large)])
    table(["Method", "Seconds at 1,000", "At 10,000", "Ratio", "Peak MB at 1,000", "At 10,000"], rows)


def profile() -> None:
    for method, parts in PARTS.items():
        seconds(method, 1, budget=60)
        with cProfile.Profile() as profiler:
            for number in FUNCTIONS:
                seconds(method, number)
        stats = pstats.Stats(profiler)
        timings, total = stats.stats.items(), stats.total_tt  # type: ignore[attr-defined]
        shares = {
            part: sum(timing[3] for (path, _, name), timing in timings if path.endswith(file) and name == function)
            for part, (file, function) in parts.items()
        }
        shares["The rest"] = total - sum(shares.values())
        table([method, "Share of the time"], ([part, f"{share / total:.0%}"] for part, share in shares.items()))


if __name__ == "__main__":
    sections = {"peers": peers, "scaling": scaling, "profile": profile}
    with threadpool_limits(1):
        for section in chosen_sections(__doc__, sections):
            sections[section]()
