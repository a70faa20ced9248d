"""The cells of an XLSX workbook, with the values that its formulas last had."""

from __future__ import annotations

import datetime
import math
import re
import warnings
from bisect import bisect_left, bisect_right
from decimal import Decimal
from functools import lru_cache
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from solvers.base.decimals import as_written
from solvers.base.errors import ProblemError
from solvers.formats.numbers import currency_of
from solvers.formats.sheets.archive import unpack
from solvers.formats.sheets.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    Number,
    Row,
    Sheet,
    Unusable,
    refuse_past,
)

MAX_SHEETS = 200
_NOT_CALCULATED = Unusable(
    "=…", "is a formula with no saved value; open the workbook in a spreadsheet and save it"
)
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^]]*]')


class _Parser(WorkSheetParser):
    """openpyxl's public readers either hide merged ranges or build every cell inside them."""

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        is_formula = element.find(FORMULA_TAG) is not None
        if cell["value"] is None and is_formula and element.get("t") != "str":
            cell["value"] = _NOT_CALCULATED
        return cell


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _sheets(ExcelReader(unpack(data), data_only=True, keep_links=False))
    except ProblemError:
        raise
    except Exception as error:
        # A damaged archive surfaces as almost any exception from zipfile, zlib or openpyxl.
        raise ProblemError("The workbook is damaged. Open it and save it again as XLSX.") from error


def _sheets(reader: Any) -> list[Sheet]:
    reader.read_manifest()
    reader.read_strings()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    found = {link.target: entry for entry, link in reader.parser.find_sheets()}
    refuse_past(len(found), MAX_SHEETS, "sheets")
    formats = [_number_format(reader.wb, style.numFmtId) for style in reader.wb._cell_styles]
    sheets, filled = [], 0
    for path, entry in found.items():
        if "chartsheet" not in path:
            rows = _rows(reader, path, formats)
            filled += sum(len(row.cells) for row in rows)
            refuse_past(filled, MAX_CELLS, "cells")
            sheets.append(Sheet(entry.name, rows, hidden=entry.state != "visible"))
    return sheets


def _number_format(book: Any, number: int) -> str:
    if number < BUILTIN_FORMATS_MAX_SIZE:
        return BUILTIN_FORMATS.get(number, "")
    return str(book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE])


def _rows(reader: Any, path: str, formats: list[str]) -> list[Row]:
    rows = []
    with reader.archive.open(path) as source:
        parser: Any = _Parser(
            source,
            reader.shared_strings,
            data_only=True,
            date_formats=reader.wb._date_formats,
            timedelta_formats=reader.wb._timedelta_formats,
        )
        for number, parsed in parser.parse():
            hidden = parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true")
            converted = ((cell["column"] - 1, _cell(cell, formats)) for cell in parsed)
            if cells := {column: cell for column, cell in converted if cell != ""}:
                rows.append(Row(number, cells, hidden=hidden))
                refuse_past(len(cells), MAX_COLUMNS, "columns")
                refuse_past(len(rows), MAX_ROWS, "rows")
    if parser.merged_cells:
        _fill_merged(rows, parser.merged_cells.mergeCell)
    return rows


def _fill_merged(rows: list[Row], ranges: list[Any]) -> None:
    """A value merged over several rows holds for each of them."""
    numbers, filled = [row.number for row in rows], 0
    for merged in ranges:
        covered = rows[bisect_left(numbers, merged.min_row) : bisect_right(numbers, merged.max_row)]
        filled += len(covered)
        refuse_past(filled, MAX_CELLS, "merged cells")
        column = merged.min_col - 1
        if covered and covered[0].number == merged.min_row and column in covered[0].cells:
            for row in covered[1:]:
                row.cells[column] = covered[0].cells[column]


def _cell(parsed: dict[str, Any], formats: list[str]) -> Cell:
    value, style = parsed["value"], parsed["style_id"] or 0
    if value is None or isinstance(value, Unusable):
        return value or ""
    if parsed["data_type"] == "e":
        return Unusable(value, f"holds the spreadsheet error {value}")
    if isinstance(value, str):
        return str(unescape(value)).strip()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds() / 3600:.15e} h"
    if not isinstance(value, int | float):
        shown = str(value).removesuffix(" 00:00:00")
        return Unusable(
            shown, f"was turned into the date {shown}; format the cell as text and retype it"
        )
    if not abs(value) < 1e308 or math.isnan(value):
        return Unusable("#NUM!", "is not a finite number")
    return Number(
        _without_noise(value), *_shown_with(formats[style] if style < len(formats) else "")
    )


def _without_noise(value: float) -> Decimal:
    """`=0.1*3` is saved as 0.30000000000000004, and shown and meant as 0.3."""
    shown = Decimal(f"{value:.15g}")
    is_noise = isinstance(value, float) and len(shown.as_tuple().digits) <= 12 and shown != 1
    return shown if is_noise or 1 < value < 1 + 1e-15 else as_written(value)


@lru_cache(maxsize=256)
def _shown_with(number_format: str) -> tuple[bool, str]:
    """Whether the format shows a percentage, and its currency sign."""
    signs = filter(None, map(currency_of, number_format.replace("[$", "[")))
    return "%" in _LITERAL.sub("", number_format), next(signs, "")
