"""The values of each row, by where they belong in the document."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solvers.formats.questions import Answers, Question
from solvers.formats.settings import match_resource, usual_name
from solvers.formats.sheets import repair_values, values
from solvers.formats.sheets.amounts import (
    DECIMAL_MARKS,
    Ambiguous,
    AmountReader,
    decimal_question,
    proved_marks,
)
from solvers.formats.sheets.cell_values import Placed, values_in
from solvers.formats.sheets.columns import Column, named_column
from solvers.formats.sheets.edits import IGNORE, MOST_ANSWERS, Typed, word_key
from solvers.formats.sheets.failure_entries import apply_rate_factors, keep_one_way_to_fail
from solvers.formats.sheets.fields import (
    FIELDS,
    OF_THE_LAYOUT,
    USUAL_RESOURCES,
    Level,
    Meaning,
)
from solvers.formats.sheets.findings import Findings, UnknownWord
from solvers.formats.sheets.grid import (
    Cell,
    Number,
    Row,
    Unusable,
    refuse_past,
    tidy,
)

_FIGURES = ("number", "share", "time", "rate", "use", "price")


class Entry(NamedTuple):
    """One value, and the cell that it came from."""

    meaning: Meaning
    path: tuple[str, ...]
    value: Any
    row: int
    column: Column


class Blank(NamedTuple):
    """A resource's cell with no figure in it."""

    row: int
    column: Column


@dataclass
class Record:
    row: Row
    entries: list[Entry] = field(default_factory=list)
    components: list[Record] = field(default_factory=list)
    blanks: list[Blank] = field(default_factory=list)
    # It holds a word that its author said leaves a row out.
    is_left_out: bool = False

    def below(self) -> Iterator[Record]:
        """Its components, and theirs."""
        waiting = self.components[::-1]
        while waiting:
            yield (record := waiting.pop())
            waiting += record.components[::-1]

    def take(self, key: str) -> list[Entry]:
        taken = [entry for entry in self.entries if entry.meaning.key == key]
        self.entries = [entry for entry in self.entries if entry.meaning.key != key]
        return taken

    def text_in(self, column: Column) -> str:
        return next((str(entry.value) for entry in self.entries if entry.column is column), "")

    def name(self, key: str) -> str:
        return next((str(entry.value) for entry in self.entries if entry.meaning.key == key), "")

    def at(self, level: Level) -> list[Entry]:
        return [entry for entry in self.entries if entry.meaning.field.level == level]


class RecordReader:
    """`exported` is true of a workbook that Ninefold wrote, which may quote its texts."""

    def __init__(
        self,
        columns: list[Column],
        answers: Answers,
        findings: Findings,
        *,
        exported: bool,
        delimiter: str,
        measure: str = "reliability",
    ) -> None:
        self.measure = measure
        self.columns = [
            (column, column.meaning)
            for column in columns
            if column.meaning and column.meaning.key not in OF_THE_LAYOUT
        ]
        # A column in question is only tried, so that its faults come in the same round.
        self.tried = [
            c for c in columns if c.question and c.sense and FIELDS[c.sense].kind in _FIGURES
        ]
        self.tried = [column for column in self.tried if column.meaning is None]
        self.words = _word_meanings(columns, answers.words)
        self.has_factors = any(meaning.key == "rate_factor" for _, meaning in self.columns)
        if not exported:
            self.columns.sort(key=lambda pair: _resource_order(pair[1]))
        self.answers = answers
        self.findings = findings
        self.exported = exported
        self.preferred = named_column(columns, answers.prefer) if answers.prefer else None
        marks = {
            # A comma between test intervals is no decimal mark.
            column.index: set() if meaning.key == "test_intervals" else proved_marks(column.cells)
            for column, meaning in self.columns
            if meaning.field.kind in _FIGURES
        } | {column.index: proved_marks(column.cells) for column in self.tried}
        stated = {DECIMAL_MARKS[answers.decimal]} if answers.decimal else set()
        self.marks = stated or set().union(*marks.values())
        self.amounts: dict[int, AmountReader] = {}
        for column in columns:
            if column.index in marks:
                meaning = column.meaning or Meaning("quantity")
                own = stated or marks[column.index]
                amounts = AmountReader(meaning, own or self.marks, exported or delimiter == ",")
                amounts.marks_are_borrowed = not own and not exported
                if meaning.field.kind in ("use", "price"):
                    amounts.settle_unit(self._meant(column, cell) for cell in column.cells)
                self.amounts[column.index] = amounts
        # An overhead is added to the parts' use, so it must come in their unit.
        of_parts = {m.resource: self.amounts[c.index] for c, m in self.columns if m.key == "uses"}
        for column, meaning in self.columns:
            if meaning.key == "overhead" and meaning.resource in of_parts:
                overhead, unit = self.amounts[column.index], of_parts[meaning.resource].unit
                overhead.unit, overhead.sign_is_ornament = unit or overhead.unit, False
            elif meaning.is_added_to_uses:
                added = self.amounts[column.index]
                main = of_parts.setdefault(match_resource(added.resource, list(of_parts)), added)
                is_in_main = not added.unit and (exported or ":" in column.heading)
                if added is not main and not is_in_main:
                    repair_values.join_units(column, added, main, findings)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each resource, or an empty text."""
        found: dict[str, str] = {}
        for column, meaning in sorted(self.columns, key=lambda pair: pair[1].key != "uses"):
            if meaning.field.kind == "use":
                label = self.amounts[column.index].label
                found[meaning.resource] = found.get(meaning.resource) or label
        return found

    def read(self, row: Row) -> Record:
        record = Record(row)
        is_part = any(
            column.index in row.cells
            for column, meaning in self.columns
            if meaning.field.level == "part"
        )
        if self.words and self._has_word_to_leave_out(row):
            record.is_left_out = True
            return record
        for column, meaning in self.columns:
            cell = self._meant(column, row.cells.get(column.index, ""))
            try:
                found = self._values(column, meaning, cell)
            except ValueError as error:
                self._report(row, column, meaning.field.kind, error)
            else:
                record.entries += [Entry(meaning, *pair, row.number, column) for pair in found]
                is_open = meaning.key == "uses" and is_part and not found
                if is_open and (cell == "" or not values.is_blank(cell)):
                    record.blanks.append(Blank(row.number, column))
        for column in self.tried:
            self._try(row, column)
        keep_one_way_to_fail(record, self.preferred, self.findings)
        if self.measure == "pfd":
            repair_values.add_safe_rates(record, self.findings)
        if self.has_factors:
            apply_rate_factors(record, self.findings)
        return record

    def ask_about_blanks(self, record: Record) -> None:
        """A price that nobody has filled in would make its part free."""
        for row, column in record.blanks if self.answers.blanks != "zero" else ():
            text = (
                f"Row {row}, {column.title} has no figure. Fill it in, or say that "
                "a part uses none of a resource that is left blank."
            )
            options = {"zero": "Blank cells under a resource mean zero"}
            self.findings.ask(Question("blanks", text, options), row, column)

    def _has_word_to_leave_out(self, row: Row) -> bool:
        columns = [*(column for column, _ in self.columns), *self.tried]
        meant = (self._meant(column, row.cells.get(column.index, "")) for column in columns)
        return any(isinstance(cell, Typed) and cell == IGNORE for cell in meant)

    def _meant(self, column: Column, cell: Cell) -> Cell:
        """A word for every column replaces only what could not be read as it stands."""
        if not self.words or cell == "" or isinstance(cell, Number):
            return cell
        key = word_key(str(cell))
        if (column.index, key) in self.words:
            return Typed(self.words[column.index, key])
        if (None, key) in self.words and not self._is_readable(column, cell):
            return Typed(self.words[None, key])
        return cell

    def _is_readable(self, column: Column, cell: Cell) -> bool:
        if column.meaning is None or column.meaning.field.kind in _FIGURES:
            is_empty = values.is_blank(cell) or values.is_not_applicable(cell)
            return is_empty or values.figure(cell) is not None
        try:
            self._values(column, column.meaning, cell)
        except ValueError:
            return False
        return True

    def _try(self, row: Row, column: Column) -> None:
        cell = self._meant(column, row.cells.get(column.index, ""))
        if column.sense == "quantity" or values.is_blank(cell) or values.is_not_applicable(cell):
            return
        try:
            if isinstance(cell, Unusable):
                raise ValueError(cell.reason)
            self.amounts[column.index].number(cell)
        except ValueError as error:
            self._report(row, column, "number", error)

    def _report(self, row: Row, column: Column, kind: str, error: ValueError) -> None:
        if isinstance(error, Ambiguous):
            question = decimal_question(f"row {row.number}, {column.title}", error, row.number)
            self.findings.ask(question, row.number, column)
            return
        cell = row.cells.get(column.index, "")
        text = tidy(cell) if isinstance(cell, str) and len(cell) < 100 else ""
        text = "" if values.figure(text) else text
        if text and not self.findings.is_full:
            word = UnknownWord(text, column, str(error), values.likely_meanings(text, kind))
            self.findings.words.setdefault((column.index, word_key(text)), word).rows.append(
                row.number
            )
        self.findings.fault(row.number, column, str(error), text)

    def _values(self, column: Column, meaning: Meaning, cell: Cell) -> list[Placed]:
        amounts = self.amounts.get(column.index)
        return values_in(cell, meaning, amounts, exported=self.exported, measure=self.measure)


def _word_meanings(
    columns: list[Column], given: Mapping[str, str]
) -> dict[tuple[int | None, str], str]:
    """`Cost:TBD` is the word in that column, and `TBD` the word in any."""
    refuse_past(len(given), MOST_ANSWERS, "words with a meaning")
    meanings: dict[tuple[int | None, str], str] = {}
    for name, meaning in given.items():
        where, _, word = name.partition(":")
        called = [column for column in columns if word and column.letter == where]
        called = called or [column for column in columns if word and column.is_called(where)]
        meaning = IGNORE if meaning.strip().lower() == IGNORE else meaning.strip()
        for column in called:
            meanings[column.index, word_key(word)] = meaning
        if not called:
            meanings[None, word_key(name)] = meaning
    return meanings


def _resource_order(meaning: Meaning) -> tuple[int, str]:
    """Cost first, so that the order of the columns does not show in a result."""
    usual = ["", *USUAL_RESOURCES]
    name = usual_name(meaning.resource)
    return usual.index(name) if name in usual else len(usual), name
