"""Writing formatted workbooks in which text is always text."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from solvers.base.errors import ProblemError

_LONGEST_TEXT = 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BOLD = Font(bold=True)
_HEADING_FONT = Font(bold=True, color="FFFFFF")
_HEADING_FILL = PatternFill("solid", fgColor="1F3A5F")
_RULED = Border(top=Side(style="thin"))
_WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")
_RIGHT = Alignment(horizontal="right")


class Reliability(float):
    """Shown with enough decimals that it is not rounded to 1."""


class Probability(float):
    """Shown with an exponent."""


class Amount(float):
    """Shown with thousands separators."""


class Book:
    def __init__(self) -> None:
        self.workbook = Workbook(write_only=True)
        self.workbook.properties.creator = "Ninefold"

    def add_table(
        self, title: str, rows: Sequence[Sequence[Any]], *, has_total: bool = False
    ) -> None:
        """The first row holds the headings."""
        columns = zip(*rows[:200], strict=True)
        widths = [min(48, max(10, *(_width(cell) + 2 for cell in column))) for column in columns]
        sheet = self._sheet(title, widths)
        sheet.freeze_panes = "B2"
        sheet.print_title_rows = "1:1"
        self.append_table(sheet, rows, has_total=has_total)

    def add_facts(self, title: str, heading: str, facts: Sequence[Sequence[Any]]) -> Any:
        """Labels and values under a heading. Returns the sheet, for `append_table`."""
        sheet = self._sheet(title, [28, 52, 14, 14])
        top = _cell(sheet, heading)
        top.font = Font(bold=True, size=14)
        sheet.append([top])
        for label, value in facts:
            left, right = _cell(sheet, label), _cell(sheet, value)
            left.font, left.alignment, right.alignment = _BOLD, _WRAPPED, _WRAPPED
            sheet.append([left, right])
        sheet.append([])
        return sheet

    def append_table(
        self, sheet: Any, rows: Sequence[Sequence[Any]], *, has_total: bool = False
    ) -> None:
        for position, row in enumerate(rows):
            cells = [_cell(sheet, value) for value in row]
            if position == 0:
                for cell, below in zip(cells, rows[min(1, len(rows) - 1)], strict=True):
                    cell.font, cell.fill = _HEADING_FONT, _HEADING_FILL
                    if isinstance(below, int | float):
                        cell.alignment = _RIGHT
            elif has_total and position == len(rows) - 1:
                for cell in cells:
                    cell.font, cell.border = _BOLD, _RULED
            sheet.append(cells)

    def to_bytes(self) -> bytes:
        file = io.BytesIO()
        self.workbook.save(file)
        return file.getvalue()

    def _sheet(self, title: str, widths: list[int]) -> Any:
        sheet: Any = self.workbook.create_sheet(title)
        for index, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(index)].width = width
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        return sheet


def refuse_long_text(rows: Sequence[Sequence[Any]]) -> None:
    if any(isinstance(cell, str) and len(cell) > _LONGEST_TEXT for row in rows for cell in row):
        raise ProblemError(
            f"A cell would pass Excel's limit of {_LONGEST_TEXT:,} characters. Export JSON."
        )


def _width(value: object) -> int:
    return 14 if isinstance(value, float) else len(str(value or ""))


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, str):
        cell: Any = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            # Without this, Excel would make a formula of the text as soon as it is edited.
            cell.quotePrefix = True
        return cell
    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, Reliability) and value > 1e-3:
        nines = -math.floor(math.log10(1 - value)) if value < 1 else 0
        cell.number_format = "0." + "0" * min(15, max(6, nines + 3))
    elif isinstance(value, Probability):
        cell.number_format = "0.000E+00"
    elif isinstance(value, Amount) and value < 1e15 and value == round(value, 2):
        cell.number_format = "#,##0" if value.is_integer() else "#,##0.00"
    return cell
