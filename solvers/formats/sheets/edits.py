"""What a file's author says about single cells, rows and words, without changing the file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from solvers.base.errors import ProblemError, printable
from solvers.formats.sheets.grid import MAX_COLUMNS, Row, Sheet, column_index, refuse_past, tidy

IGNORE = "ignore"
PART = "part"
TOTAL = "total"
MOST_ANSWERS = 2_000
_ADDRESS = re.compile(r"([A-Za-z]{1,3})([1-9][0-9]{0,6})")
_ROWS = re.compile(r"(?:(.+)!)?([0-9]{1,7})(?:-([0-9]{1,7}))?")


class Typed(str):
    """A cell typed in place of the file's. It says nothing about the file's decimal mark."""


def read_address(address: str) -> tuple[int, int]:
    """The row and the column of `C5`."""
    match = _ADDRESS.fullmatch(address.strip())
    if match is None:
        raise ProblemError(f'"{printable(address)}" is no cell. Name one as in C5.')
    return int(match[2]), column_index(match[1].upper())


def edited(sheet: Sheet, cells: Mapping[str, str]) -> Sheet:
    if not cells:
        return sheet
    refuse_past(len(cells), MOST_ANSWERS, "edited cells")
    rows = {row.number: row for row in sheet.rows}
    for address, text in cells.items():
        number, column = read_address(address)
        row = rows.get(number, Row(number, {}))
        kept = {index: cell for index, cell in row.cells.items() if index != column}
        if text.strip():
            kept[column] = Typed(text.strip())
        refuse_past(len(kept), MAX_COLUMNS, "columns")
        rows[number] = replace(row, cells=dict(sorted(kept.items())))
    return replace(sheet, rows=[row for _, row in sorted(rows.items()) if row.cells])


class RowAnswers:
    """Answers for rows such as `5`, `5-9`, or `Limits!2` on another sheet. The narrowest wins."""

    def __init__(self, given: Mapping[str, str]) -> None:
        refuse_past(len(given), MOST_ANSWERS, "answers for rows")
        self.single: dict[tuple[str, int], str] = {}
        self.spans: list[tuple[str, range, str]] = []
        for rows, answer in given.items():
            sheet, numbers = read_rows(rows)
            answer = answer.lower() if answer.lower() in (IGNORE, PART, TOTAL) else answer
            if len(numbers) == 1:
                self.single[sheet.casefold(), numbers[0]] = answer
            else:
                self.spans.append((sheet.casefold(), numbers, answer))
        refuse_past(len(self.spans), 100, "answers for ranges of rows")
        self.spans.sort(key=lambda span: len(span[1]))

    def of(self, number: int, sheet: str = "") -> str:
        sheet = sheet.casefold()
        spanning = (answer for on, rows, answer in self.spans if on == sheet and number in rows)
        return self.single.get((sheet, number)) or next(spanning, "")


def read_rows(text: str) -> tuple[str, range]:
    match = _ROWS.fullmatch(str(text).strip())
    numbers = range(int(match[2]), int(match[3] or match[2]) + 1) if match else range(0)
    if match is None or not numbers:
        raise ProblemError(f'"{printable(text)}" is no row. Name one as in 5, or several as 5-9.')
    return match[1] or "", numbers


def word_key(text: str) -> str:
    """`N + 1` and `n+1` are one word."""
    return "".join(tidy(text[:200]).casefold().split())
