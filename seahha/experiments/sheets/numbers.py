"""Numbers as people type them into spreadsheets, with either decimal mark."""

import re
import unicodedata
from collections.abc import Iterable

from seahha.common import SeahhaError, quoted
from seahha.experiments.sheets.reading import UNCALCULATED, Cell
from seahha.problems.problem import MAX_BOUND

_MAX_LENGTH = 100
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,234: a thousand and more, or one and a bit
_OTHER = {".": ",", ",": "."}


def _pattern(mark: str) -> re.Pattern[str]:
    gap = f"[ '’{_OTHER[mark]}]"
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{2,3}})*{gap}[0-9]{{3}}"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?")


_PATTERNS = {mark: _pattern(mark) for mark in _OTHER}


def _bare(text: str, unit: str) -> tuple[str, bool]:
    """The text without the column's unit, and whether a percent sign is left on it."""
    if len(text) > _MAX_LENGTH:
        return "", False
    if unit:
        text = text.removesuffix(unit).removeprefix(unit)
    if re.search("[²³¹⁰-₟¼-¾]", text):  # normalising would turn 10² into 102
        return "", False
    text = re.sub("^[−–]|(?<=[eE])−", "-", unicodedata.normalize("NFKC", text).strip().removeprefix("'"))
    return text.removesuffix("%").rstrip(), text.endswith("%")


def is_percentage(cell: Cell, unit: str) -> bool:
    return isinstance(cell, str) and _bare(cell, unit)[1]


def decimal_marks(cells: Iterable[Cell], unit: str) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks = set()
    for text in (_bare(cell, unit)[0] for cell in cells if isinstance(cell, str)):
        fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
        if len(fits) == 1:
            marks.add(fits[0])
    return marks


def groups_thousands(cell: Cell, unit: str, marks: set[str]) -> bool:
    """Whether a cell that could be read either way is read as thousands."""
    text = _bare(cell, unit)[0] if isinstance(cell, str) else ""
    return bool(_EITHER_WAY.fullmatch(text)) and len(marks) == 1 and text[-4] not in marks


def read_number(cell: Cell, unit: str, marks: set[str], usual_mark: str) -> float:
    """`marks` are those proved by the cell's neighbours; `usual_mark` is what this kind of file has otherwise."""
    if cell == "":
        raise SeahhaError("the cell is empty. Fill it in, or remove the row.")
    if cell == UNCALCULATED:
        raise SeahhaError("its formula has no stored value. Open the workbook in a spreadsheet program and save it.")
    if isinstance(cell, bool):
        raise SeahhaError(f"{str(cell).upper()} is not a number. Write 1 or 0.")
    if isinstance(cell, int | float):
        value = float(cell)
    elif isinstance(cell, str):
        text, percent = _bare(cell, unit)
        value = _from_text(cell, text, marks, usual_mark) / (100 if percent else 1)
    else:
        raise SeahhaError(f"the cell holds a date or time, {cell}. Format the column as numbers and type it again.")
    if not abs(value) <= MAX_BOUND:
        raise SeahhaError(f"{quoted(cell)} is too large: the limit is ±{MAX_BOUND:g}.")
    return value


def _from_text(cell: str, text: str, marks: set[str], usual_mark: str) -> float:
    fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
    if not fits:
        raise SeahhaError(f"{quoted(cell)} is not a number.")
    mark = fits[0]
    if _EITHER_WAY.fullmatch(text):
        mark = next(iter(marks)) if len(marks) == 1 else usual_mark
        if len(marks) != 1 and text[-4] != usual_mark:
            whole = text.replace(text[-4], "")
            raise SeahhaError(f"{quoted(cell)} could be a decimal or {whole}. Write {text}0 or {whole}.")
    return float(re.sub(f"[ '’{_OTHER[mark]}]", "", text).replace(",", "."))
