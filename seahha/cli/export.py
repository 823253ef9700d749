"""`seahha export`: turn a run file into a page that plays offline."""

import argparse
from pathlib import Path

from seahha import load
from seahha.common import SeahhaError
from seahha.files.atomic import write_atomically
from seahha.player.export import run_page


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run_file", type=Path, help="a file from `seahha run --out`, `seahha.save` or the app")
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: the run file's name, ending in .html")


def execute(arguments: argparse.Namespace) -> int:
    run = load(arguments.run_file)
    target = arguments.out or arguments.run_file.with_suffix(".html")
    if target.exists() and target.samefile(arguments.run_file):
        raise SeahhaError(f"{target} is the run file itself. Give another --out.")
    write_atomically(target, run_page(run).encode("utf-8"))
    print(target)
    return 0
