"""A sheet as rows of cells, whichever kind of file it came from."""

from __future__ import annotations

import json
import re
import unicodedata
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from solvers.base.errors import Fault, ProblemError

MAX_ROWS = 100_000
MAX_COLUMNS = 250
MAX_CELLS = 1_000_000

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\u200b\u200e\u200f\ufeff\xad]")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Number(NamedTuple):
    """A workbook's numeric cell, with what its number format shows."""

    value: Decimal
    percent: bool = False
    currency: str = ""
    unit: str = ""
    # A part number's leading zeros.
    shown: str = ""

    def __str__(self) -> str:
        if self.shown:
            return self.shown
        shown = (self.value * 100 if self.percent else self.value).normalize()
        digits = f"{shown:f}" if -7 < shown.adjusted() < 21 else f"{shown:e}"
        return f"{digits}{'%' * self.percent} {self.unit}".rstrip()


class Unusable(NamedTuple):
    """A cell whose value cannot be used, such as a formula that was never calculated."""

    shown: str
    reason: str

    def __str__(self) -> str:
        return self.shown


Cell = str | Number | Unusable


@dataclass
class Row:
    """The cells that are not blank, by column from 0. `width` counts a text line's fields.

    `moved` gives the sheet's column for a cell that was put under another table's heading.
    """

    number: int
    cells: dict[int, Cell]
    width: int = 0
    hidden: bool = False
    indents: dict[int, int] | None = None
    moved: dict[int, int] | None = None

    def put(self, column: int, cell: Cell, indent: int = 0) -> None:
        if isinstance(cell, str):
            indent += len(cell) - len(cell.lstrip())
            cell = str(cell.strip())
        if cell != "":
            self.cells[column] = cell
            if indent:
                self.indents = (self.indents or {}) | {column: indent}

    def address(self, column: int) -> str:
        return f"{column_letter((self.moved or {}).get(column, column))}{self.number}"

    def text(self, column: int | None) -> str:
        return "" if column is None else tidy(str(self.cells.get(column, "")))


@dataclass
class Sheet:
    name: str = ""
    rows: list[Row] = field(default_factory=list)
    hidden: bool = False
    delimiter: str = ""


class SheetBuilder:
    """Gathers the sheets of a workbook, and refuses it as soon as it passes a limit."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.merges: list[list[tuple[int, int, int]]] = []
        self.filled = 0

    def start(self, name: str, *, hidden: bool) -> None:
        self.sheets.append(Sheet(name, hidden=hidden))
        self.merges.append([])

    def add(self, row: Row) -> None:
        if row.cells:
            self.sheets[-1].rows.append(row)
            self.filled += len(row.cells)
            refuse_past(len(row.cells), MAX_COLUMNS, "columns")
            refuse_past(len(self.sheets[-1].rows), MAX_ROWS, "rows")
            refuse_past(self.filled, MAX_CELLS, "cells")

    def merge(self, top: int, bottom: int, column: int) -> None:
        self.merges[-1].append((top, bottom, column))

    def finished(self) -> list[Sheet]:
        """A value merged over several rows holds for each of them."""
        filled = 0
        for sheet, merges in zip(self.sheets, self.merges, strict=True):
            numbers = [row.number for row in sheet.rows]
            for top, bottom, column in merges:
                covered = sheet.rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
                filled += len(covered)
                refuse_past(filled, MAX_CELLS, "merged cells")
                if covered and covered[0].number == top and column in covered[0].cells:
                    for row in covered[1:]:
                        row.cells[column] = covered[0].cells[column]
        return self.sheets


@dataclass(frozen=True)
class CellFault(Fault):
    """A fault at a row of the parts list, and at a column when one is to blame."""

    row: int = 0
    column: int | None = None
    # The cell's text, where saying what it means would mend it.
    word: str = ""


def column_letter(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def column_index(letters: str) -> int:
    return sum((ord(c) - ord("A") + 1) * 26**i for i, c in enumerate(reversed(letters))) - 1


def refuse_past(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ProblemError(f"The spreadsheet is past the limit of {limit:,} {what}.")


def tidy(text: str) -> str:
    """One line with single spaces, so that names that look the same are the same."""
    return " ".join((text if text.isascii() and text.isprintable() else tidy_prose(text)).split())


def tidy_prose(text: str) -> str:
    text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", _CONTROL.sub(" ", text)).strip()


def quote(text: str) -> str:
    """A text that tidying would change, as a JSON string that it leaves alone."""
    return (
        json.dumps(text).replace(" ", "\\u0020").replace("_", "\\u005f").replace("\x7f", "\\u007f")
    )


def unquote(text: str) -> str:
    if not (text.startswith('"') and text.endswith('"')):
        return text
    try:
        # Encoding refuses half of a surrogate pair.
        return str(json.loads(text)).encode().decode()
    except ValueError:
        return text
