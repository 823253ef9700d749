"""Find the header of a table, and which column holds each variable and the result."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from seahha.common import SeahhaError, quoted
from seahha.experiments.sheets.reading import Cell, Sheet
from seahha.problems.problem import Problem

_MAX_HEADING = 250


class Wanted(NamedTuple):
    name: str
    label: str
    unit: str


@dataclass(frozen=True)
class Header:
    sheet: Sheet  # its remaining rows are those below the header
    number: int
    cells: list[Cell]
    columns: tuple[int, ...]  # of each variable, then of the result


def wanted_columns(problem: Problem) -> list[Wanted]:
    if any(variable.name == problem.measure for variable in problem.variables):
        raise SeahhaError(f"The result and a variable are both called {quoted(problem.measure)}. Rename one.")
    variables = [Wanted(variable.name, variable.label, variable.unit) for variable in problem.variables]
    return [*variables, Wanted(problem.measure, "", problem.unit)]


def loose(text: Cell) -> str:
    """A name without its letter case and word separators."""
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", str(text)).casefold())


def split_unit(heading: str) -> tuple[str, str]:
    """The name and unit of a heading such as `time (s)`, `time [s]` or `time / s`."""
    for opener, closer in ("()", "[]", (" / ", "")):
        name, _, unit = heading.partition(opener)
        if name.strip() and unit and unit.endswith(closer):
            return name.strip(), unit.removesuffix(closer).strip()
    return heading, ""


def find_header(sheets: Iterable[Sheet], wanted: list[Wanted]) -> Header | None:
    """None when the file is blank."""
    matcher = _Matcher(wanted)
    found: list[Header] = []
    closest: tuple[tuple[int, int], int, list[Cell], list[list[int]]] | None = None
    fault: SeahhaError | None = None
    for sheet in sheets:
        try:
            for number, cells in sheet.top():
                matches = matcher.match(cells)
                if all(matches):
                    found.append(Header(sheet, number, cells, tuple(columns[0] for columns in matches)))
                    break
                score = sum(map(bool, matches)), len(cells)
                if closest is None or score > closest[0]:
                    closest = score, number, cells, matches
        except SeahhaError as error:  # perhaps only because this delimiter is the wrong one
            if not sheet.delimiter:
                raise
            fault = fault or error
        if found and sheet.delimiter:
            break
    if len(found) > 1:
        names = " and ".join(quoted(header.sheet.name) for header in found[:2])
        raise SeahhaError(f"Sheets {names} both hold these columns. Keep the experiments on one sheet.")
    if found:
        _check_columns(found[0], wanted, matcher.match(found[0].cells))
        return found[0]
    if fault and (closest is None or not closest[0][0]):
        raise fault
    if closest:
        raise _missing_columns(wanted, *closest[1:])
    return None


class _Matcher:
    """An exact name wins, so d and D stay apart; then any letter case, a label, or either with a unit after it."""

    def __init__(self, wanted: list[Wanted]) -> None:
        self._count = len(wanted)
        self._exact = {column.name: index for index, column in enumerate(wanted)}
        self._loose: dict[str, set[int]] = {}
        for index, column in enumerate(wanted):
            for name in filter(None, (column.name, column.label)):
                self._loose.setdefault(loose(name), set()).add(index)

    def match(self, cells: Sequence[Cell]) -> list[list[int]]:
        """For each wanted column, the cells that name it best."""
        claims: list[list[tuple[int, int]]] = [[] for _ in range(self._count)]
        for position, cell in enumerate(cells):
            text = str(cell)[:_MAX_HEADING]
            if text.startswith("#") and not self._claim(text):  # NumPy starts its header so
                text = text.lstrip("# ")
            if text and (claim := self._claim(text)):
                claims[claim[1]].append((claim[0], position))
        return [[position for rank, position in claim if rank == min(claim)[0]] for claim in claims]

    def _claim(self, text: str) -> tuple[int, int] | None:
        for rank, name in enumerate([text, split_unit(text)[0]]):
            if name in self._exact:
                return 2 * rank, self._exact[name]
            if len(owners := self._loose.get(loose(name), ())) == 1:
                return 2 * rank + 1, next(iter(owners))
        return None


def _check_columns(header: Header, wanted: list[Wanted], matches: list[list[int]]) -> None:
    for column, positions in zip(wanted, matches, strict=True):
        heading = str(header.cells[positions[0]])
        if len(positions) > 1:
            raise SeahhaError(
                f"Row {header.number}: columns {positions[0] + 1} and {positions[1] + 1} are both called "
                f"{quoted(heading)}. Rename one; a repeat of an experiment goes in a row of its own."
            )
        unit = split_unit(heading)[1]
        named_so = loose(heading) in (loose(column.name), loose(column.label))
        if unit and column.unit and not named_so and _unit_key(unit) != _unit_key(column.unit):
            raise SeahhaError(
                f"Row {header.number}, column {quoted(heading)} is in {quoted(unit)}, but the problem gives "
                f"{column.name} in {quoted(column.unit)}. Convert the values, or make the two units agree."
            )


def _unit_key(unit: str) -> str:
    return re.sub(r"deg|[°º^]", "", loose(unit.replace("º", "")))


def _missing_columns(wanted: list[Wanted], number: int, cells: list[Cell], matches: list[list[int]]) -> SeahhaError:
    missing = [column.name for column, positions in zip(wanted, matches, strict=True) if not positions]
    if len(missing) == len(wanted):
        return SeahhaError(
            f"No row near the top names the columns {_listed(missing)}. Row {number} holds {_listed(cells)}."
        )
    used = {position for positions in matches for position in positions}
    spare = {loose(cell)[:100]: cell for position, cell in enumerate(cells) if position not in used and cell != ""}
    close = difflib.get_close_matches(loose(missing[0]), spare, n=1)
    advice = f"Is it {quoted(spare[close[0]])}? If so, rename it." if close else f"It holds {_listed(cells)}."
    return SeahhaError(f"The header in row {number} has no column called {_listed(missing)}. {advice}")


def _listed(cells: Sequence[Cell]) -> str:
    names = [quoted(cell if isinstance(cell, str) else str(cell), 40) for cell in cells if cell != ""]
    return ", ".join(names[:8]) + (" and more" if len(names) > 8 else "")
