"""Read CSV, TSV and xlsx files into rows of cells, without yet knowing what the cells mean."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

from seahha.common import SeahhaError
from seahha.problems.text import unicode_text, with_plain_newlines

MAX_BYTES = 5_000_000
MAX_UNPACKED_BYTES = 25_000_000
MAX_ROWS = 2_000
MAX_COLUMNS = 500
MAX_SHEETS = 50
HEADER_ROWS = 50  # how far down the header may be
UNCALCULATED = "#UNCALCULATED"  # stands for a formula whose value the workbook does not hold

_MAX_CELLS_VISITED = 2_000_000  # blank ones too: a workbook may list every cell that was ever formatted
_MAX_LINES = 10 * MAX_ROWS  # room for blank rows, and for notes of several lines
_TOP_CELLS = 2_000
_DELIMITERS = ",;\t|"
# Tried in turn until the header's names appear, so the names settle the code page wherever they can.
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "mac_roman", "cp850")
_FORMULA_START = re.compile(r"'*\s*[-=+@＝＋－＠]")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

Cell = str | float | int | bool | date | time | timedelta
Row = tuple[int, list[Cell]]  # its number as a spreadsheet shows it, and its cells


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a workbook's sheet, or a text under one delimiter and code page."""

    rows: Iterator[Row]  # lazy, so a wrong guess costs only its first rows; blank rows are left out
    name: str = ""
    delimiter: str = ""  # empty for a workbook
    code_page: str = ""  # set when the file did not name its encoding

    def top(self) -> Iterator[Row]:
        """Takes the rows that may hold the header, one at a time."""
        filled = 0
        for number, cells in islice(self.rows, HEADER_ROWS):
            yield number, cells
            filled += len(cells) - cells.count("")
            if filled > _TOP_CELLS:
                return


def read_sheets(data: bytes) -> Iterator[Sheet]:
    if len(data) > MAX_BYTES:
        raise SeahhaError(f"A table may hold {MAX_BYTES // 10**6} MB at most. Keep only the experiments in it.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SeahhaError("This is an old .xls or a password-protected workbook. Save it as a plain .xlsx or as CSV.")
    return _workbook_sheets(data) if data.startswith(b"PK\x03\x04") else _text_sheets(data)


def guarded(text: str) -> str:
    """Text that a spreadsheet will not run as a formula when it opens a CSV file. Reading undoes this."""
    is_number = re.fullmatch(r"[-+]?[\d.,]*(?:[eE][-+]?\d+)?%?", text)
    return f"'{text}" if _FORMULA_START.match(text) and not is_number else text


def _clean(text: str) -> str:
    text = _CONTROL.sub(" ", text).strip().strip("\u200b\ufeff")
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text


def _filled(rows: Iterable[list[Cell]], most_cells: int = _MAX_CELLS_VISITED) -> Iterator[Row]:
    visited = 0
    for number, cells in enumerate(rows, start=1):
        visited += len(cells) + 1
        if visited > most_cells:
            raise SeahhaError("The table has far too many cells, blank or not. Copy the experiments to a new file.")
        if any(cell != "" for cell in cells[MAX_COLUMNS:]):
            raise _too_many_columns(number)
        if any(cell != "" for cell in cells):
            yield number, cells[:MAX_COLUMNS]


def _text_sheets(data: bytes) -> Iterator[Sheet]:
    for text, code_page in _decodings(data):
        text = with_plain_newlines(text).rstrip(f"{_DELIMITERS} \n")  # Excel may add a million blank rows
        if not text:
            return
        if text.count("\n") > _MAX_LINES:
            raise too_many_rows()
        declared = re.match(r'"?sep=([,;\t|])"?[,;\t]*\n', text, re.IGNORECASE)  # Excel's own hint
        for delimiter in declared[1] if declared else _DELIMITERS:
            body = text[declared.end() - 1 :] if declared else text
            yield Sheet(_filled(_text_rows(body, delimiter)), delimiter=delimiter, code_page=code_page)


def _decodings(data: bytes) -> Iterator[tuple[str, str]]:
    if (text := unicode_text(data)) is not None:
        yield text, ""
        return
    for code_page in _CODE_PAGES:
        try:
            yield data.decode(code_page), code_page
        except UnicodeDecodeError:
            continue


def _text_rows(text: str, delimiter: str) -> Iterator[list[Cell]]:
    # An open quote would silently swallow every later row; this last line shows whether that happened.
    end = "\0"
    reader = csv.reader(io.StringIO(f"{text}\n{end}"), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            if cells == [end]:
                return
            if cells and cells[-1].endswith(end):
                raise SeahhaError(f'Row {number}, column {len(cells)} opens a quote (") that is never closed.')
            if any(cells[MAX_COLUMNS:]):
                raise _too_many_columns(number)
            yield [cell and _clean(cell) for cell in cells[:MAX_COLUMNS]] if any(cells) else []
    except csv.Error:
        raise SeahhaError(
            f'Row {number + 1} has a cell that is too long, or a quote (") that is never closed.'
        ) from None


def _workbook_sheets(data: bytes) -> Iterator[Sheet]:
    values, formulas = _open_workbook(data)
    if len(values.worksheets) > MAX_SHEETS:
        raise SeahhaError(f"A workbook may have {MAX_SHEETS} sheets at most. Copy the experiments to a new one.")
    share = 3 * _MAX_CELLS_VISITED // max(3, len(values.worksheets))  # many sheets must not multiply the wait
    for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True):
        if sheet.sheet_state == "visible":
            yield Sheet(_filled(_workbook_rows(sheet, twin), share), name=sheet.title)


def _open_workbook(data: bytes) -> list[Any]:
    """The workbook twice: with its formulas' stored values, and with the formulas."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise SeahhaError(
                    f"The workbook unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB, which is the limit. "
                    "Copy the experiments to a new one."
                )
            # No spreadsheet program writes XML entities, which could swell far past the size just checked.
            if any(_declares_entities(archive, entry) for entry in archive.infolist()):
                raise _not_a_workbook()
        with warnings.catch_warnings(action="ignore"):
            return [load_workbook(io.BytesIO(data), read_only=True, data_only=stored) for stored in (True, False)]
    except SeahhaError:
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each raise many kinds on a damaged file
        raise _not_a_workbook() from None


def _declares_entities(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bool:
    with archive.open(entry) as part:
        return b"<!ENTITY" in part.read(entry.file_size).replace(b"\0", b"")


def _workbook_rows(sheet: Any, twin: Any) -> Iterator[list[Cell]]:
    sheet.reset_dimensions()  # some programs write a wrong size, which would cut the table short
    twin.reset_dimensions()
    rows = zip(sheet.iter_rows(), twin.iter_rows(), strict=True)
    try:
        while True:
            with warnings.catch_warnings(action="ignore"):
                chunk = list(islice(rows, HEADER_ROWS))
            if not chunk:
                return
            yield from (list(map(_workbook_cell, *pair)) for pair in chunk)
    except Exception:
        raise _not_a_workbook() from None


def _workbook_cell(cell: Any, twin: Any) -> Cell:
    value = cell.value
    if value is None:
        return UNCALCULATED if twin.data_type == "f" and cell.data_type != "str" else ""
    if type(value) in (int, float) and re.search(r"[0#] ?%", cell.number_format):
        return f"{100 * value:.15g}%"  # as it is shown, and as a CSV copy would hold it
    if type(value) is int and abs(value) > 10**15:
        return str(value)
    return _clean(value) if isinstance(value, str) else value


def too_many_rows() -> SeahhaError:
    return SeahhaError(f"The table has more than {MAX_ROWS:,} rows, which is the limit.")


def _too_many_columns(number: int) -> SeahhaError:
    return SeahhaError(f"Row {number} has more than {MAX_COLUMNS} columns, which is the limit.")


def _not_a_workbook() -> SeahhaError:
    return SeahhaError("This is not an xlsx workbook, or it is damaged. Save the table again as .xlsx or as CSV.")
