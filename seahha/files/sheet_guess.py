"""A first guess at the variables of a table that came with no problem file, for the user to correct."""

from itertools import islice

from seahha.common import SeahhaError
from seahha.files.sheet_header import loose, split_unit
from seahha.files.sheet_numbers import decimal_marks, read_number
from seahha.files.sheets import HEADER_ROWS, MAX_ROWS, Cell, read_sheets
from seahha.problems.problem import MAX_VARIABLES, Variable

_ROW_LABELS = {"#", "id", "no", "no.", "run", "row", "index", "order", "trial", "sample", "experiment", "batch"}


def guess_columns(data: bytes) -> list[Variable]:
    """The columns of numbers, each with the range that it covers. The last is likely to be the result."""
    for sheet in read_sheets(data):
        try:
            rows = [cells for _, cells in islice(sheet.rows, MAX_ROWS)]
        except SeahhaError:
            continue  # not this delimiter
        widths = [
            sum(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in row) for row in rows[:HEADER_ROWS]
        ]
        if not widths:
            continue
        top = widths.index(max(widths))
        columns = [
            _column(
                str(heading),
                [row[index] for row in rows[top + 1 :] if index < len(row) and row[index] != ""],
                sheet.delimiter,
            )
            for index, heading in enumerate(rows[top])
        ]
        if 2 <= len(found := [column for column in columns if column]) <= MAX_VARIABLES + 1:
            return found
    return []


def _column(heading: str, cells: list[Cell], delimiter: str) -> Variable | None:
    name, unit = split_unit(heading)
    if not any(map(str.isalpha, name)) or loose(name) in _ROW_LABELS or loose(name).startswith("predicted"):
        return None
    marks, values = decimal_marks(cells, unit), []
    for cell in cells:
        try:
            values.append(read_number(cell, unit, marks, "," if delimiter == ";" else "."))
        except SeahhaError:
            continue
    return Variable(name, min(values), max(values), unit) if 2 * len(values) > len(cells) else None
