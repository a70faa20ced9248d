"""Gathering the cells around a table, in which a mission, a limit or a target may stand."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from solvers.formats.resource_units import unit_or_label
from solvers.formats.settings import Settings
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.edits import IGNORE, PART, TOTAL, RowAnswers
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import Row, Sheet
from solvers.formats.sheets.headings import plain_name
from solvers.formats.sheets.layout import Table
from solvers.formats.sheets.preamble import PreambleReader
from solvers.formats.sheets.records import RecordReader
from solvers.formats.sheets.rows import SETTING
from solvers.formats.sheets.setting_labels import read_label
from solvers.formats.sheets.statements import (
    begins_with_label,
    is_setting,
    labels_the_next,
    names_a_count,
)
from solvers.formats.sheets.units import words


class Surroundings:
    """Every cell that is not a part's: above, below and beside the table, and on other sheets."""

    def __init__(
        self, table: Table, own_sheet: Sheet | None, answers: RowAnswers, settings: Settings
    ) -> None:
        self.table = table
        self.own_sheet = own_sheet
        self.answers = answers
        self.settings = settings
        self.measure: str | None = None
        self.headings = {words(plain_name(heading)) for heading in table.headings.values()}
        open_rows = [
            row for row in table.body if answers.of(row.number) not in (PART, IGNORE, TOTAL)
        ]
        for row, below in zip_longest(open_rows, open_rows[1:]) if own_sheet is None else ():
            if names_a_count(row):
                table.set_aside[row.number] = SETTING
            if not begins_with_label(row, self.headings):
                continue
            if below and labels_the_next(row, below, self.headings):
                table.set_aside |= {row.number: SETTING, below.number: SETTING}
            elif is_setting(row, self.headings):
                table.set_aside[row.number] = SETTING

    def first_look(self) -> dict[str, Any]:
        """The head as far as it can be read before the columns are known."""
        preamble = self._reader(Findings(), {"."})
        self._read_rows(preamble, self.table.set_aside)
        return preamble.head

    def read(
        self,
        findings: Findings,
        reader: RecordReader,
        columns: list[Column],
        left_out: Mapping[int, str],
        other_sheets: list[Sheet],
    ) -> PreambleReader:
        preamble = self._reader(findings, reader.marks)
        preamble.units = [unit_or_label(unit) for unit in reader.units.values() if unit]
        self._read_rows(preamble, left_out)
        if self.own_sheet is None:
            preamble.read_beside(list(self._beside(columns, left_out)))
            for sheet in other_sheets:
                preamble.read_other_sheet(sheet)
        return preamble

    def _reader(self, findings: Findings, marks: set[str]) -> PreambleReader:
        return PreambleReader(
            findings,
            marks,
            point_is_decimal=self.own_sheet is not None or self.table.sheet.delimiter == ",",
            answers=self.answers,
            settings=self.settings,
            headings=self.headings,
            measure=self.measure,
        )

    def _read_rows(self, preamble: PreambleReader, left_out: Mapping[int, str]) -> None:
        if self.own_sheet:
            preamble.read(self.own_sheet.rows, own_sheet=True)
        stating = (SETTING, "a title", "only ")
        within = [
            row for row in self.table.body if left_out.get(row.number, "").startswith(stating)
        ]
        preamble.read([*self.table.above, *within], own_sheet=False)

    def _beside(self, columns: list[Column], left_out: Mapping[int, str]) -> Iterator[Row]:
        header = self.table.header
        for column in columns:
            for cell in dict.fromkeys(column.cells) if column.is_setting else ():
                yield Row(header.number, {0: column.heading, 1: cell})
        unused = {column.index for column in columns if not (column.meaning or column.answered)}
        paired = [index for index in unused if index + 1 in unused]
        for row in [header, *self.table.body] if paired else ():
            labels = (row.text(index) for index in paired if index + 1 in row.cells)
            if row.number not in left_out and any(read_label(t, self.headings) for t in labels):
                yield replace(row, cells={i: cell for i, cell in row.cells.items() if i in unused})
