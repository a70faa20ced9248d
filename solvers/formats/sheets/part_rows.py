"""From the rows of a table to the records of its parts, with every other row accounted for."""

from __future__ import annotations

from dataclasses import replace

from solvers.formats.questions import Answers
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.edits import RowAnswers
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import Row
from solvers.formats.sheets.layout import Table
from solvers.formats.sheets.nesting import Nester
from solvers.formats.sheets.outline import ASSEMBLIES, find_outline, settle_outline
from solvers.formats.sheets.records import Record, RecordReader
from solvers.formats.sheets.roll_ups import RollUps
from solvers.formats.sheets.rows import (
    AS_ANSWERED,
    IN_QUESTION,
    SETTING,
    RowSorter,
    column_for,
    overlong_rows,
)
from solvers.vocabulary import join_words

WITH_ITS_ASSEMBLY = "with its assembly"


class PartRows:
    """Sorting the rows settles what the columns of a bill of materials hold, so it comes first."""

    def __init__(
        self,
        table: Table,
        columns: list[Column],
        answers: Answers,
        findings: Findings,
        *,
        exported: bool,
    ) -> None:
        self.table = table
        self.columns = columns
        self.answers = answers
        self.findings = findings
        self.exported = exported
        self.system_name = ""
        self.outline = find_outline(table, columns, exported=exported)
        answer = answers.rows or (ASSEMBLIES if exported and self.outline.source else "")
        self.sorter = RowSorter(
            table,
            columns,
            exported=exported,
            answers=RowAnswers(answers.row_roles),
            findings=findings,
            nested=self.outline.source is not None or answer == ASSEMBLIES,
        )
        self.left_out = {row.number: why for row, why in self.sorter.left_out()}
        rows = self._kept()
        for column in columns:
            column.cells = [row.cells[column.index] for row in rows if column.index in row.cells]
        self.nested = settle_outline(self.outline, rows, columns, answer, findings)

    def read(self, measure: str = "reliability") -> tuple[RecordReader, list[Record]]:
        reader = RecordReader(
            self.columns,
            self.answers,
            self.findings,
            exported=self.exported,
            delimiter=self.table.sheet.delimiter,
            measure=measure,
        )
        records = self._records(reader)
        if self.nested:
            records = self._nest(records)
        else:
            unnamed = [str(r.row.number) for r in records if self.sorter.lacks_part_name(r.row)]
            self._note("Rows with no part name were read as parts", unnamed)
        for record in records:
            for member in [record, *record.below()]:
                reader.ask_about_blanks(member)
        if described := [
            f"row {number} ({why})"
            for number, why in sorted(self.left_out.items())
            if why not in (IN_QUESTION, SETTING)
        ]:
            self.findings.notes.append(f"Left out {join_words(described, most=20)}.")
        return reader, records

    def _kept(self) -> list[Row]:
        return [row for row in self.table.body if row.number not in self.left_out]

    def _records(self, reader: RecordReader) -> list[Record]:
        overlong = {row.number for row in overlong_rows(self.table, self._kept())}
        message = (
            "has more cells than there are headings; "
            f"put quotes around a value that holds {self.table.sheet.delimiter!r}"
        )
        for number in sorted(overlong):
            self.findings.fault(number, None, message)
        records, dropped, below = [], None, None
        for row in self.table.body:
            if self.findings.is_full:
                break
            depth = self._depth(row)
            if below is not None and depth is not None and depth > below:
                self.left_out.setdefault(row.number, WITH_ITS_ASSEMBLY)
                continue
            below = below if depth is None else None
            if row.number not in self.left_out and row.number not in overlong:
                row = self._continued(row, dropped)
                if not (record := reader.read(row)).is_left_out:
                    records.append(record)
                    dropped = None
                    continue
                self.left_out[row.number] = AS_ANSWERED
            if self.left_out.get(row.number) in (AS_ANSWERED, IN_QUESTION):
                dropped, below = self._continued(row, dropped), depth
        return records

    def _depth(self, row: Row) -> int | None:
        has_levels = self.nested and self.outline.source and self.outline.kind != "parent"
        return self.outline.depths([row])[0] if has_levels else None

    def _continued(self, row: Row, dropped: Row | None) -> Row:
        """A row that is left out may have named the subsystem of those below it."""
        subsystem = column_for(self.columns, "subsystem")
        if dropped is None or subsystem not in dropped.cells:
            return row
        if row.text(subsystem) not in ("", dropped.text(subsystem)):
            return row
        shared = {
            column.index: dropped.cells[column.index]
            for column in self.columns
            if column.index in dropped.cells
            and column.meaning
            and (column.meaning.field.level != "part" or column.meaning.key == "assembly")
        }
        return replace(row, cells=shared | row.cells)

    def _nest(self, records: list[Record]) -> list[Record]:
        nester = Nester(self.outline, self.findings, exported=self.exported)
        tops = nester.nested(records)
        self.left_out |= dict.fromkeys(nester.unfitted, "a quantity of 0")
        if self.exported:
            return tops
        roll_ups = RollUps(self.answers.parents, self.findings)
        for top in tops:
            roll_ups.settle(top)
        if system := nester.system:
            system.components = tops
            roll_ups.settle_system(system)
            self.system_name = system.name("part")
            self.findings.notes.append(
                f"Row {system.row.number} is the system itself, and its components the subsystems."
            )
        collapsed = [str(number) for number in roll_ups.collapsed]
        self._note("Assemblies that fail as their own row says, without components", collapsed)
        subsystems = [top.name("subsystem") for top in tops if top.components]
        if len(set(subsystems) - {""}) < sum(map(bool, subsystems)):
            self.findings.notes.append("Assemblies in one subsystem are its alternatives.")
        return tops

    def _note(self, what: str, rows: list[str]) -> None:
        if rows:
            self.findings.notes.append(f"{what}: {join_words(rows)}.")
