"""The cells of an Excel 97-2003 workbook. xlrd keeps their errors, formats and rich text."""

from __future__ import annotations

import io
from typing import Any

import xlrd

from solvers.base.errors import ProblemError
from solvers.formats.sheets.grid import Cell, Row, Sheet, SheetBuilder, refuse_past
from solvers.formats.sheets.number_formats import as_error, formatted_text
from solvers.formats.sheets.rich_text import Look, struck_out, visible_text
from solvers.formats.sheets.workbook import MAX_SHEETS, NOT_CALCULATED, numeric_cell


def read_xls(data: bytes) -> list[Sheet]:
    try:
        with xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        ) as book:
            return _sheets(book)
    except ProblemError:
        raise
    except Exception as error:
        raise ProblemError(
            "This is a workbook with a password, a damaged old Excel file (.xls), or another "
            "Office document. Save the parts list as plain XLSX or as CSV."
        ) from error


def _sheets(book: Any) -> list[Sheet]:
    refuse_past(book.nsheets, MAX_SHEETS, "sheets")
    builder = SheetBuilder()
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        builder.start(sheet.name, hidden=bool(sheet.visibility))
        for line in range(sheet.nrows):
            about = sheet.rowinfo_map.get(line)
            row = Row(line + 1, {}, hidden=bool(about and about.hidden))
            for column, kind in enumerate(sheet.row_types(line)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    style = book.xf_list[sheet.cell_xf_index(line, column)]
                    cell = _cell(book, sheet, line, column, style)
                    row.put(column, cell, style.alignment.indent_level)
            builder.add(row)
        for top, below, left, _ in sheet.merged_cells:
            builder.merge(top + 1, below, left)
        book.unload_sheet(index)
    return builder.finished()


def _cell(book: Any, sheet: Any, line: int, column: int, style: Any) -> Cell:
    kind, value = sheet.cell_type(line, column), sheet.cell_value(line, column)
    code = book.format_map.get(style.format_key)
    number_format = (code and code.format_str) or ""
    cell: Cell
    if runs := sheet.rich_text_runlist_map.get((line, column)):
        starts = [(0, style.font_index), *runs]
        ends = [*(start for start, _ in runs), len(value)]
        return visible_text(
            (value[start:end], _look(book, font))
            for (start, font), end in zip(starts, ends, strict=True)
        )
    if kind == xlrd.XL_CELL_TEXT:
        # A script saves a formula with an empty result, as `=""` has. Nothing tells the two
        # apart, but that a spreadsheet which calculated it also signs the workbook.
        cell = value if value or book.user_name not in ("", "None") else NOT_CALCULATED
        cell = formatted_text(cell, number_format)
    elif kind == xlrd.XL_CELL_ERROR:
        cell = as_error(xlrd.error_text_from_code.get(value, "#N/A"))
    elif kind == xlrd.XL_CELL_BOOLEAN:
        cell = "yes" if value else "no"
    else:
        cell = numeric_cell(value, number_format)
    return struck_out(cell) if _look(book, style.font_index).struck else cell


def _look(book: Any, index: int) -> Look:
    font = book.font_list[index] if index < len(book.font_list) else None
    return Look(bool(font.struck_out), bool(font.escapement)) if font else Look()
