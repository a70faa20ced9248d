"""Telling the rows that hold parts from totals, headings and footnotes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from solvers.base.errors import printable
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.fields import WAYS_TO_FAIL
from solvers.formats.sheets.grid import Row
from solvers.formats.sheets.layout import Table, is_numeric
from solvers.formats.sheets.units import words
from solvers.formats.sheets.values import is_blank, written

_TOTAL = re.compile(
    r"((grand|sub|system|overall) ?)?(totals?|sum|summe|gesamt|gesamtsumme|totale|totaal|σ|"
    r"average|mean|razem|suma|итого|всего|合計|合计|总计|합계)"
    r"( (cost|price|weight|mass|system|général))?"
)
_MENTIONS_TOTAL = re.compile(r"\b(sub)?totals?\b")


def column_for(columns: list[Column], key: str) -> int | None:
    return next((c.index for c in columns if c.meaning and c.meaning.key == key), None)


class RowSorter:
    def __init__(self, table: Table, columns: list[Column], *, exported: bool) -> None:
        self.table = table
        self.exported = exported
        self.subsystem = column_for(columns, "subsystem")
        self.part = column_for(columns, "part")
        meanings = {column.index: column.meaning for column in columns if column.meaning}
        self.used = set(meanings)
        self.failures = [
            index for index, meaning in meanings.items() if meaning.key in WAYS_TO_FAIL
        ]
        self.uses = [index for index, meaning in meanings.items() if meaning.key == "uses"]

    def left_out(self) -> Iterator[tuple[Row, str]]:
        """Each row that holds no part, and what it is."""
        body = self.table.body
        last_wide = next((row for row in reversed(body) if len(row.cells) > 1), None)
        for row, below in zip(body, [*body[1:], None], strict=False):
            if row.cells == self.table.header.cells:
                yield row, "the headings again"
            elif self._is_total(row) or (row is last_wide and self._is_bare_total(row)):
                yield row, "totals"
            elif self._is_remark(row, below):
                yield row, f'only "{printable(row.text(min(row.cells)), 40)}"'

    def lacks_part_name(self, row: Row) -> bool:
        fails = any(column in row.cells for column in self.failures)
        return fails and self.part is not None and self.part not in row.cells

    def _is_total(self, row: Row) -> bool:
        names = [words(row.text(column)) for column in (self.subsystem, self.part)]
        names = [name for name in names if name]
        fails = any(not is_blank(row.cells.get(column, "")) for column in self.failures)
        if len(names) == 2:
            subsystem, part = map(_TOTAL.fullmatch, names)
            # A subtotal beside its subsystem's name may add up the failure rates as well.
            is_plain = part or (subsystem and is_numeric(names[1]))
            return bool((is_plain and not self.exported) if fails else (subsystem or part))
        if not names:
            return any(_TOTAL.fullmatch(words(row.text(column))) for column in row.cells)
        (name,) = names
        ends_so = name.endswith((" total", " subtotal"))
        return bool(
            _TOTAL.fullmatch(name) or ends_so or (not fails and _MENTIONS_TOTAL.search(name))
        )

    def _is_bare_total(self, row: Row) -> bool:
        """A last row with no name, in which a resource is the sum of its column."""
        if row.text(self.subsystem) or row.text(self.part):
            return False
        for column in self.uses:
            total = written(row.cells.get(column, ""))
            above = [
                written(other.cells.get(column, ""))
                for other in self.table.body
                if other is not row
            ]
            for mark in ".,":
                added = sum(float(number.value(mark)) for number in above if number)
                if total and added > 0 and abs(float(total.value(mark)) - added) <= 1e-6 * added:
                    return True
        return False

    def _is_remark(self, row: Row, below: Row | None) -> bool:
        """Text alone on its row, unless it names a part or heads the parts below it."""
        filled = [column for column in row.cells if column in self.used and row.text(column)]
        if not filled:
            return True
        if len(row.cells) > 1 or is_numeric(row.cells[filled[0]]):
            return False
        if filled[0] == self.subsystem:
            heads = below is not None and len(below.cells) > 1 and not below.text(self.subsystem)
            return not heads
        return filled[0] != self.part or (self.subsystem is None and below is None)


def overlong_rows(table: Table, rows: list[Row]) -> Iterator[Row]:
    """Lines of a text file that a stray delimiter has split into too many cells."""
    width = table.header.width
    if not width or not rows:
        return
    widths = Counter(row.width for row in rows)
    usual = width if width in widths else max(width, min(widths))
    yield from (row for row in rows if row.width > usual or max(row.cells) >= width)
