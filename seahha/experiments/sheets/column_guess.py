"""A first guess at the variables of a table that came with no problem file, for the user to correct."""

from itertools import islice, zip_longest

from seahha.common import SeahhaError
from seahha.experiments.sheets.header import loose, split_unit
from seahha.experiments.sheets.numbers import decimal_marks, read_number
from seahha.experiments.sheets.reading import MAX_ROWS, Cell, read_sheets
from seahha.problems.problem import MAX_VARIABLES, Variable

_ATTEMPTS = 4  # each delimiter, or the first sheets
_ROW_LABELS = {"id", "no", "no.", "run", "row", "index", "order", "trial", "sample", "experiment", "batch"}


def guess_columns(data: bytes) -> list[Variable]:
    """The columns of numbers, each with the range that it covers. The last is likely to be the result."""
    for sheet in islice(read_sheets(data), _ATTEMPTS):
        try:
            top = [cells for _, cells in sheet.top()]
            rows = top + [cells for _, cells in islice(sheet.rows, MAX_ROWS)]
        except SeahhaError:
            continue  # not this delimiter
        words = [sum(_is_wordy(cell) for cell in cells) for cells in top]
        if not 2 <= max(words, default=0) <= MAX_VARIABLES + 1:
            continue
        header, *body = rows[words.index(max(words)) :]
        columns = [
            _column(heading, [cell for cell in cells if cell != ""], sheet.delimiter)
            for heading, *cells in zip_longest(header, *body, fillvalue="")
            if _is_wordy(heading)
        ]
        if len(found := [column for column in columns if column]) >= 2:
            return found
    return []


def _is_wordy(cell: Cell) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell[:100]))


def _column(heading: Cell, cells: list[Cell], delimiter: str) -> Variable | None:
    name, unit = split_unit(str(heading))
    if loose(name) in _ROW_LABELS or loose(name).startswith("predicted"):
        return None
    marks, values = decimal_marks(cells, unit), []
    for cell in cells:
        try:
            values.append(read_number(cell, unit, marks, "," if delimiter == ";" else "."))
        except SeahhaError:
            continue
    return Variable(name, min(values), max(values), unit) if 2 * len(values) > len(cells) else None
