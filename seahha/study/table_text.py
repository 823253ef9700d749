"""A table as CSV, Markdown, LaTeX or plain text. Whatever a label holds, it stays text in each."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from seahha.experiments.sheets.reading import guarded

Cell = str | int | float

_LATEX_NAMES = {
    "\\": "textbackslash",
    "^": "textasciicircum",
    "~": "textasciitilde",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
}


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    head: list[str]
    rows: Sequence[Sequence[Cell]]

    @property
    def lines(self) -> list[Sequence[Cell]]:
        return [self.head, *self.rows]


def as_csv(table: Table) -> bytes:
    """At full precision, with NaN as an empty cell. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [guarded(cell) if isinstance(cell, str) else "" if math.isnan(cell) else cell for cell in row]
        for row in table.lines
    )
    return text.getvalue().encode("utf-8-sig")


def as_markdown(table: Table) -> str:
    head, *rows = _aligned(table, _markdown)
    rule = ["-" * max(3, len(head[0])), *("-" * max(2, len(cell) - 1) + ":" for cell in head[1:])]
    lines = [f"| {' | '.join(row)} |" for row in (head, rule, *rows)]
    return "\n".join([_markdown(table.caption), "", *lines, ""])


def as_latex(table: Table) -> str:
    """A longtable with booktabs rules, since the paper's experiment does not fit on a page."""
    # The braces keep a first cell that starts with [ or * from being read as an option of the line before.
    head, *rows = ("{}" + " & ".join(row) + r" \\" for row in _aligned(table, _latex))
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs,longtable}",
            rf"\begin{{longtable}}{{l{'r' * (len(table.head) - 1)}}}",
            rf"\caption{{{_latex(table.caption)}}} \\",
            *(r"\toprule", head, r"\midrule", r"\endhead", *rows, r"\bottomrule", r"\end{longtable}", ""),
        ]
    )


def as_plain_text(table: Table) -> str:
    return "\n".join(
        [textwrap.fill(table.caption, 100), "", *("  ".join(row).rstrip() for row in _aligned(table, str))]
    )


def _aligned(table: Table, escape: Callable[[str], str]) -> list[list[str]]:
    rows = [[escape(_text(cell)) for cell in row] for row in table.lines]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [[row[0].ljust(first), *map(str.rjust, row[1:], widths)] for row in rows]


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.6g}"
    return " ".join(str(cell).split())


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$~&#]", r"\\\g<0>", text)


def _latex(text: str) -> str:
    def escaped(match: re.Match[str]) -> str:
        return rf"\{_LATEX_NAMES[match[0]]}{{}}" if match[0] in _LATEX_NAMES else rf"\{match[0]}"

    return re.sub(r"[\\^~<>|&%$#_{}]", escaped, text)
