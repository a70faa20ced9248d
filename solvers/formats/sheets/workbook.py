"""The cells of an XLSX workbook, with the values that its formulas last had."""

from __future__ import annotations

import zipfile
from functools import lru_cache
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse
from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import from_excel
from openpyxl.utils.escape import unescape

from solvers.base.errors import ProblemError
from solvers.formats.sheets.archive import unpack
from solvers.formats.sheets.grid import Cell, Row, Sheet, SheetBuilder, Unusable, refuse_past
from solvers.formats.sheets.number_formats import (
    as_date,
    as_error,
    formatted_number,
    formatted_text,
)
from solvers.formats.sheets.rich_text import struck_out
from solvers.formats.sheets.xlsx_parts import Package, RichText, SheetEntry, Style, string_in

MAX_SHEETS = 200
NOT_CALCULATED = Unusable(
    "=…", "is a formula with no saved value; open the workbook in a spreadsheet and save it"
)
_PLACEHOLDER = Unusable(
    "=…",
    "is a formula that was saved as 0 without being calculated; open the workbook in a "
    "spreadsheet, recalculate all of it and save it",
)


def read_workbook(data: bytes) -> list[Sheet]:
    """XLSX, or an OpenDocument spreadsheet: both are zip archives."""
    try:
        archive = zipfile.ZipFile(unpack(data))
        if "content.xml" in archive.namelist():
            from solvers.formats.sheets.ods import read_ods

            return read_ods(archive)
        return _Reader(Package(archive)).sheets()
    except ProblemError:
        raise
    except Exception as error:
        # A damaged archive surfaces as almost any exception from zipfile, zlib or the parser.
        raise ProblemError("The workbook is damaged. Open it and save it again as XLSX.") from error


def numeric_cell(value: float, number_format: str) -> Cell:
    """A number of Excel's, which its format may make a date or a length of time."""
    is_date, is_duration = _time_kind(number_format)
    if is_duration:
        return f"{value * 24:.15g} h"
    if not is_date:
        return formatted_number(value, number_format)
    try:
        return as_date(from_excel(value))
    except (OverflowError, ValueError):
        return as_date(value)


@lru_cache(maxsize=256)
def _time_kind(number_format: str) -> tuple[bool, bool]:
    return bool(is_date_format(number_format)), bool(is_timedelta_format(number_format))


class _Reader:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.builder = SheetBuilder()
        self.formulas = 0
        self.zeros: list[tuple[Row, int]] = []

    def sheets(self) -> list[Sheet]:
        refuse_past(len(self.package.sheets), MAX_SHEETS, "sheets")
        for entry in self.package.sheets:
            self._read(entry)
        # A library that cannot calculate saves 0 for every formula.
        if self.package.awaits_calculation or len(self.zeros) == self.formulas > 1:
            for row, column in self.zeros:
                row.cells[column] = _PLACEHOLDER
        return self.builder.finished()

    def _read(self, entry: SheetEntry) -> None:
        self.builder.start(entry.name, hidden=entry.hidden)
        number = 0
        with self.package.archive.open(entry.path) as source:
            for _, element in iterparse(source):
                if element.tag.endswith("}row"):
                    number = int(float(element.get("r", number + 1)))
                    self.builder.add(self._row(number, element))
                    element.clear()
                elif element.tag.endswith("}mergeCell"):
                    left, top, _, bottom = range_boundaries(element.get("ref"))
                    if left and top and bottom:
                        self.builder.merge(top, bottom, left - 1)

    def _row(self, number: int, element: Element) -> Row:
        row, column = Row(number, {}, hidden=element.get("hidden") in ("1", "true")), -1
        styles, space = self.package.styles, element.tag.removesuffix("row")
        for entry in element.iterfind(f"{space}c"):
            address = entry.get("r")
            column = coordinate_to_tuple(address)[1] - 1 if address else column + 1
            if not len(entry):
                continue
            index = int(entry.get("s") or 0)
            style = styles[index] if index < len(styles) else Style()
            cell = self._cell(entry, space, style)
            if style.look.struck and not isinstance(cell, RichText):
                cell = struck_out(cell)
            row.put(column, formatted_text(cell, style.number_format), style.indent)
            if entry.find(f"{space}f") is not None:
                self.formulas += 1
                if entry.findtext(f"{space}v") in ("0", "0.0") and entry.get("t", "n") != "b":
                    self.zeros.append((row, column))
        return row

    def _cell(self, entry: Element, space: str, style: Style) -> Cell:
        kind, text = entry.get("t", "n"), entry.findtext(f"{space}v")
        if kind == "inlineStr" and (inline := entry.find(f"{space}is")) is not None:
            return string_in(inline)
        if not text:
            is_formula = entry.find(f"{space}f") is not None
            is_empty_text = kind == "str" and not self.package.awaits_calculation
            return NOT_CALCULATED if is_formula and not is_empty_text else ""
        if kind == "n":
            value = int(text) if text.lstrip("-").isdecimal() else float(text)
            return numeric_cell(value, style.number_format)
        if kind == "s":
            return self.package.strings[int(text)]
        if kind == "b":
            return "yes" if text in ("1", "true") else "no"
        if kind == "d":
            return as_date(text.replace("T", " "))
        return as_error(text) if kind == "e" else str(unescape(text))
