"""`seahha suggest`: the next experiments, from a problem file and a table of results."""

import argparse
import io
import sys
from pathlib import Path

from seahha.common import SeahhaError
from seahha.experiments.sheets.reading import MAX_BYTES
from seahha.experiments.sheets.writing import table_csv, table_csv_bytes, table_xlsx
from seahha.experiments.suggestions import describe_best, suggest
from seahha.experiments.table import Table, read_table
from seahha.problems import Problem, get_problem

_WRITERS = {".csv": table_csv_bytes, ".xlsx": table_xlsx}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", help="a .toml file that lists the variables, or a built-in problem")
    parser.add_argument("results", nargs="?", type=Path, help="CSV, TSV or xlsx; leave it out if there are none yet")
    parser.add_argument("-n", type=int, default=4, help="how many experiments to suggest (default: 4)")
    parser.add_argument("--seed", type=int, default=0, help="another seed gives other suggestions (default: 0)")
    parser.add_argument(
        "--output",
        type=Path,
        metavar="FILE",
        help="also write your whole table, with the new rows added, to a new .csv or .xlsx file",
    )


def execute(arguments: argparse.Namespace) -> int:
    output: Path | None = arguments.output
    if output and output.suffix.lower() not in _WRITERS:
        raise SeahhaError(f"--output must name a .csv or an .xlsx file, not {output}.")
    if output and output.exists():
        raise SeahhaError(f"{output} already exists, and is never overwritten. Give --output a new name.")
    problem = get_problem(arguments.problem)
    table = _read(arguments.results, problem) if arguments.results else Table.empty(problem)
    suggestions = suggest(table, arguments.n, arguments.seed)
    notes = [f"{table.summary()} {describe_best(table)}".strip(), *suggestions.notes, suggestions.quality]
    if output:
        contents = _WRITERS[output.suffix.lower()](table.extended(suggestions.experiments))
        with output.open("xb") as file:
            file.write(contents)
        notes.append(f"Wrote the whole table to {output}.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # Windows would use a code page that may lack a column's letters
    print(table_csv(Table.empty(problem).extended(suggestions.experiments)), end="", flush=True)
    print(*notes, sep="\n", file=sys.stderr)
    return 0


def _read(path: Path, problem: Problem) -> Table:
    with path.open("rb") as file:
        contents = file.read(MAX_BYTES + 1)
    try:
        return read_table(contents, problem)
    except SeahhaError as error:
        raise SeahhaError(f"{path}: {error}") from None
