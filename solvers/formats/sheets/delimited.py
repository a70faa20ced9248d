"""CSV, TSV and text pasted from a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator

from solvers.base.errors import ProblemError
from solvers.formats.sheets.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    Row,
    Sheet,
    refuse_past,
)
from solvers.formats.sheets.layout import heading_score

_DELIMITERS = ",;\t|"
_SAMPLE_CHARACTERS = 50_000
_SAMPLE_LINES = 100
# Excel's last row: it saves every formatted row, blank or not.
_MAX_LINES = 1_048_576
_MAX_DELIMITERS = 10 * MAX_CELLS
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_INDENTED = re.compile(r"[ \xa0]{2}")
# The two ways to keep Excel from reading a text as a number or a formula.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([-+=@].*)""", re.DOTALL)


def read_delimited(text: str) -> Sheet:
    text = text.rstrip("\x1a\x00")
    if declared := _SEPARATOR_LINE.match(text):
        text = text[declared.end() :]
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text)
    refuse_past(max(text.count("\n"), text.count("\r")), _MAX_LINES, "lines")
    refuse_past(text.count(delimiter), _MAX_DELIMITERS, "cells, blank ones included")
    sheet, filled = Sheet(delimiter=delimiter), 0
    for number, fields, line in _records(text, delimiter):
        if not any(fields):
            continue
        refuse_past(len(fields), 16_384, "fields in a line")
        if cells := _cells(fields):
            filled += len(cells)
            sheet.rows.append(Row(number, cells, len(fields), indents=_indents(line, delimiter)))
            refuse_past(len(cells), MAX_COLUMNS, "columns")
            refuse_past(len(sheet.rows), MAX_ROWS, "rows")
            refuse_past(filled, MAX_CELLS, "cells")
    return sheet


def _cells(fields: list[str]) -> dict[int, Cell]:
    cells: dict[int, Cell] = {}
    for column, field in enumerate(fields):
        if text := field.strip():
            kept = _KEPT_AS_TEXT.fullmatch(text)
            cells[column] = kept[1] or kept[2] or "" if kept else text
    return cells


def _indents(line: str, delimiter: str) -> dict[int, int] | None:
    """The spaces in front of each cell, which may set a name under its assembly."""
    if not _INDENTED.search(line):
        return None
    fields = next(csv.reader([" ".join(line.splitlines())], delimiter=delimiter))
    found = {i: len(text) - len(text.lstrip()) for i, text in enumerate(fields) if text.strip()}
    return {column: indent for column, indent in found.items() if indent > 1} or None


def _delimiter(text: str) -> str:
    """The one that yields the best row of headings, then the most rows of that width."""
    lines = text[:_SAMPLE_CHARACTERS].replace("\r", "\n").split("\n")
    lines = [line for line in lines if line.strip()][:_SAMPLE_LINES]

    def merit(delimiter: str) -> tuple[int, int, int]:
        records = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        records = [record[:MAX_COLUMNS] for record in records if len(record) > 1]
        widths = [len(record) for record in records]
        score = max((heading_score(Row(0, _cells(record))) for record in records), default=0)
        return score, max(map(widths.count, widths), default=0), delimiter != ","

    return max(_DELIMITERS, key=merit)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str], str]]:
    """Numbered as a spreadsheet would number them."""
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = position = 0
    try:
        for number, fields in enumerate(reader, 1):
            start, position = position, lines.tell()
            if any("\n" in field or "\r" in field for field in fields):
                _refuse_open_quote(text[start:position], delimiter, number)
            yield number, fields, text[start:position]
    except csv.Error:
        raise ProblemError(
            f'Row {number + 1} has a cell of over 100,000 characters, or a quote (") left open.'
        ) from None


def _refuse_open_quote(record: str, delimiter: str, number: int) -> None:
    """A stray quote would swallow the rows below it without a sign."""
    lines = io.StringIO(record, newline="")
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise ProblemError(f'Row {number} has a quote (") that is never closed.') from None
