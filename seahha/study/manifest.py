"""plan.jsonl: what the latest command asked of a folder. It holds names and numbers, and never code."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seahha.common import SeahhaError
from seahha.files.atomic import opened, write_atomically
from seahha.files.json_fields import Fields, json_line, parse_line
from seahha.files.problem_json import problem_to_json
from seahha.search.run import Run
from seahha.search.settings import MAX_SEED, Settings
from seahha.study.plan import MAX_ENTRANTS, MAX_SEEDS, MAX_TRIALS, Study
from seahha.study.store import MAX_BYTES, check_format
from seahha.study.trial import code_key, method_key, problem_key

NAME = "plan.jsonl"
FORMAT = "seahha-study"
VERSION = 1
_MAX_LABEL = 300  # one that spells out its settings is longer than any that a user gives


@dataclass(frozen=True)
class Manifest:
    problems: dict[str, Any]  # each as JSON, by the name of its folder
    methods: dict[str, str]  # what the names of a method's files begin with, by its label
    seeds: tuple[int, ...]
    code: dict[str, Any]  # the fingerprint of any Python of the user's in a method, by its label


def write_manifest(folder: Path, study: Study) -> None:
    record = {
        "format": FORMAT,
        "version": VERSION,
        "problems": {problem_key(problem): problem_to_json(Run(problem, Settings())) for problem in study.problems},
        "methods": {label: method_key(settings) for label, settings in study.entrants.items()},
        "code": {label: key for label, settings in study.entrants.items() if (key := code_key(settings))},
        "seeds": list(study.seeds),
    }
    write_atomically(folder / NAME, json_line(record))


def read_manifest(folder: Path) -> Manifest | None:
    if not (folder / NAME).is_file():
        return None
    with opened(folder / NAME, "read") as path, path.open("rb") as file:
        record = Fields(parse_line(file.read(MAX_BYTES)), NAME)
    check_format(record, FORMAT, VERSION, path)
    problems, methods = (Fields(record.values.get(name), name) for name in ("problems", "methods"))
    seeds = record.indices("seeds", MAX_SEED + 1, MAX_SEEDS)
    if len(methods.values) > MAX_ENTRANTS or len(problems.values) > MAX_TRIALS:
        raise SeahhaError("it names more problems or methods than a study may have.")
    labels = {printable(label): methods.text(label) for label in methods.values}
    return Manifest(problems.values, labels, seeds, Fields(record.values.get("code", {}), "code").values)


def changed_code(before: Manifest | None, study: Study) -> list[str]:
    """The labels whose Python the folder holds in another form."""
    now = {label: code_key(settings) for label, settings in study.entrants.items()}
    return [label for label, key in now.items() if key and before and before.code.get(label, key) != key]


def printable(label: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in label[:_MAX_LABEL])
