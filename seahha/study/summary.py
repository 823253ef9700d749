"""Our rerun of the paper's comparison as it ships: every final value, and a thinned curve for each run."""

import gzip
import math
from functools import cache
from pathlib import Path

import numpy as np

from seahha.files.json_fields import Fields, json_line, parse_line
from seahha.problems import Problem, builtin_problem
from seahha.study.published import DATA
from seahha.study.results import Results, checkpoints, loss_curves
from seahha.study.store import check_format
from seahha.study.trial import Outcome

SHIPPED = DATA / "paper_summary.jsonl.gz"
FORMAT = "seahha-summary"
VERSION = 1
CURVE_POINTS = 25


def summary_bytes(results: Results, commands: list[str]) -> bytes:
    """For built-in problems. `commands` are those that make the runs again."""
    evaluations = checkpoints(results.budget, CURVE_POINTS)
    head = {"format": FORMAT, "version": VERSION, "commands": commands, "labels": results.labels}
    lines = [json_line(head | {"evaluations": evaluations})]
    for problem, samples in results.runs.items():
        for label, sample in samples.items():
            curves = loss_curves(problem, sample, evaluations)
            record = {
                "problem": problem.id,
                "dim": problem.dim,
                "label": label,
                "seeds": list(sample),
                "values": [outcome.value for outcome in sample.values()],
                "violations": [outcome.violation for outcome in sample.values()],
                "gaps": [[float(f"{gap:.3g}") for gap in curve] for curve in curves],
            }
            lines.append(json_line(record))
    return gzip.compress(b"".join(lines), mtime=0)


def read_summary(path: Path) -> Results:
    head, *records = map(parse_line, gzip.decompress(path.read_bytes()).splitlines())
    check_format(Fields(head, "a summary"), FORMAT, VERSION, path)
    evaluations = tuple(head["evaluations"])
    runs: dict[Problem, dict[str, dict[int, Outcome]]] = {}
    for record in records:
        problem = builtin_problem(record["problem"], record["dim"])
        curves = (problem.optimum or 0.0) + problem.sign * np.array(record["gaps"], dtype=float)
        curves[np.isinf(curves)] = math.nan
        columns = zip(record["seeds"], record["values"], record["violations"], curves.tolist(), strict=True)
        runs.setdefault(problem, {})[record["label"]] = {
            seed: Outcome(value=float(value), violation=float(excess), improved_at=evaluations, improved_to=tuple(best))
            for seed, value, excess, best in columns
        }
    return Results(runs, tuple(head["labels"]), evaluations[-1], len(evaluations))


@cache
def shipped_results() -> Results:
    return read_summary(SHIPPED)
