"""Write a table of experiments as CSV or xlsx, such that no text in it can run as a formula."""

import csv
import io
import math
import re

from seahha.experiments.sheets.reading import Cell, guarded
from seahha.experiments.table import Line, Table

_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,8})(?:[.,][0-9]{1,6})?")


def table_csv(table: Table) -> str:
    """In the delimiter and decimal mark that the table came with."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=table.delimiter, lineterminator="\n")
    for cells in [table.headings, *(line.cells for line in table.lines)]:
        writer.writerow([_csv_cell(cell, table.decimal_mark) for cell in cells])
    return text.getvalue()


def table_csv_bytes(table: Table) -> bytes:
    """With the byte-order mark that Excel needs to recognise UTF-8."""
    return table_csv(table).encode("utf-8-sig")


def table_xlsx(table: Table) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill

    workbook = Workbook()
    sheet = workbook.active
    sheet.title, sheet.freeze_panes = "Experiments", "A2"
    rows = [list(table.headings), *(_typed_cells(table, line) for line in table.lines)]
    for number, values in enumerate(rows, start=1):
        for column, value in enumerate(values, start=1):
            if value != "":
                cell = sheet.cell(number, column, value)
                if isinstance(value, str) and (cell.data_type != "s" or guarded(value) != value):
                    cell.data_type, cell.quotePrefix = "s", True
    for cell in sheet[1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = min(40, max(12, len(str(cell.value)) + 3))
    for number, line in enumerate(table.lines, start=2):
        if line.experiment and line.experiment.result is None:
            sheet.cell(number, table.columns[-1] + 1).fill = PatternFill("solid", fgColor="FFF2CC")
    contents = io.BytesIO()
    workbook.save(contents)
    return contents.getvalue()


def _csv_cell(cell: Cell, decimal_mark: str) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal_mark)
    return guarded(str(cell))


def _typed_cells(table: Table, line: Line) -> list[Cell]:
    """Numbers that arrived as text become numbers. Labels such as 007 or 1.10 do not."""
    cells = [_as_number(cell, table.decimal_mark) for cell in line.cells]
    if line.experiment:
        for column, value in zip(table.columns, [*line.experiment.x, line.experiment.result], strict=True):
            if value is not None and math.isfinite(value) and not str(cells[column]).endswith("%"):
                cells[column] = value
    return cells


def _as_number(cell: Cell, decimal_mark: str) -> Cell:
    if isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell):
        value = float(cell.replace(",", "."))
        if _csv_cell(value, decimal_mark) == cell:
            return value
    return cell
