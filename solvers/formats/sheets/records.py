"""The values of each row, by where they belong in the document."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solvers.base.errors import printable
from solvers.documents.problem import HOURS_PER_RATE_UNIT
from solvers.formats.questions import Answers, Question
from solvers.formats.settings import as_reliability, usual_name
from solvers.formats.sheets import values
from solvers.formats.sheets.amounts import DECIMAL_MARKS, Ambiguous, AmountReader, proved_marks
from solvers.formats.sheets.columns import Column, named_column
from solvers.formats.sheets.fields import USUAL_RESOURCES, WAYS_TO_FAIL, Level, Meaning
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import Cell, Row, Unusable, tidy, tidy_prose, unquote
from solvers.formats.sheets.units import words

_RATE_KEYS = {hours: key for key, hours in HOURS_PER_RATE_UNIT.items()}
_DITTO = {'"', "''", "〃", "”", "ditto"}


class Entry(NamedTuple):
    """One value, and the cell that it came from."""

    meaning: Meaning
    path: tuple[str, ...]
    value: Any
    row: int
    column: Column


@dataclass
class Record:
    row: Row
    entries: list[Entry] = field(default_factory=list)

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
    ) -> None:
        self.columns = [(column, column.meaning) for column in columns if column.meaning]
        if not exported:
            self.columns.sort(key=lambda pair: _resource_order(pair[1]))
        self.answers = answers
        self.findings = findings
        self.exported = exported
        self.preferred = named_column(columns, answers.prefer) if answers.prefer else None
        marks = {
            column.index: proved_marks(column.cells)
            for column, meaning in self.columns
            if meaning.field.kind in ("number", "share", "time", "rate", "use")
        }
        stated = {DECIMAL_MARKS[answers.decimal]} if answers.decimal else set()
        self.marks = stated or set().union(*marks.values())
        self.amounts = {
            column.index: AmountReader(
                meaning, stated or marks[column.index] or self.marks, exported or delimiter == ","
            )
            for column, meaning in self.columns
            if column.index in marks
        }

    def read(self, row: Row) -> Record:
        record = Record(row)
        is_part = any(
            column.index in row.cells
            for column, meaning in self.columns
            if meaning.field.level == "part"
        )
        for column, meaning in self.columns:
            cell = row.cells.get(column.index, "")
            try:
                found = self._values(column, meaning, cell)
            except Ambiguous as doubt:
                self._ask_decimal(row, column, doubt)
            except ValueError as error:
                self.findings.fault(row.number, column, str(error))
            else:
                record.entries += [Entry(meaning, *pair, row.number, column) for pair in found]
                if meaning.key == "uses" and is_part and not found:
                    self._ask_blank(row, column, cell)
        self._keep_one_way_to_fail(record)
        return record

    def _values(
        self, column: Column, meaning: Meaning, cell: Cell
    ) -> list[tuple[tuple[str, ...], Any]]:
        kind = meaning.field.kind
        if isinstance(cell, Unusable):
            raise ValueError(cell.reason)
        if kind in ("name", "prose"):
            text = (tidy if kind == "name" else tidy_prose)(str(cell))
            if not text or (
                meaning.key == "subsystem" and (text in _DITTO or values.is_blank(text))
            ):
                return []
            return [(meaning.path, unquote(text) if self.exported else text)]
        if values.is_blank(cell) or (kind != "schemes" and values.is_not_applicable(cell)):
            return []
        if kind in ("schemes", "truth", "word", "list"):
            return self._from_words(meaning, tidy(str(cell)))
        if (isinstance(cell, str) and values.written(cell) is None) or meaning.key == "required":
            if meaning.key == "uses" and (curve := values.read_curve(tidy(str(cell)))):
                return [(meaning.path, curve)]
            if meaning.key == "required" and (vote := values.read_vote(str(cell))):
                return [(("vote",), vote)]
            if meaning.key == "max_units" and words(str(cell)) in ("unlimited", "no limit", "∞"):
                return []
        return [self._from_number(self.amounts[column.index], meaning, cell)]

    def _from_words(self, meaning: Meaning, text: str) -> list[tuple[tuple[str, ...], Any]]:
        kind = meaning.field.kind
        if kind == "schemes":
            schemes, vote = values.read_schemes(text)
            found: list[tuple[tuple[str, ...], Any]] = [(("schemes",), schemes), (("vote",), vote)]
            return [(path, value) for path, value in found if value]
        if kind == "word":
            return [(meaning.path, words(text[:100]).replace(" ", "_"))]
        return [
            (meaning.path, values.read_truth(text) if kind == "truth" else values.read_list(text))
        ]

    def _from_number(
        self, amounts: AmountReader, meaning: Meaning, cell: Cell
    ) -> tuple[tuple[str, ...], Any]:
        if meaning.field.kind == "rate":
            failures, hours = amounts.rate(cell)
            if meaning.key == "failure_rate" and hours in _RATE_KEYS:
                return (_RATE_KEYS[hours],), values.as_number(failures)
            return meaning.path, values.as_number(failures / hours)
        amount = amounts.amount(cell)
        if meaning.key == "reliability":
            ((key, value),) = as_reliability(amount).items()
            return (key,), value
        return meaning.path, values.as_number(amount)

    def _keep_one_way_to_fail(self, record: Record) -> None:
        """A row may state its rate twice, as MTBF and as FIT. Where the two differ, ask."""
        ways: dict[object, list[Entry]] = {}
        for entry in record.entries:
            if way := WAYS_TO_FAIL.get(entry.meaning.key):
                ways.setdefault(
                    (way, way in ("mtbf", "failure_rate") and entry.meaning.unit), []
                ).append(entry)
        if len(ways) < 2:
            return
        groups = list(ways.values())
        chosen = [group for group in groups if any(e.column is self.preferred for e in group)]
        firsts = [group[0] for group in groups]
        if not chosen and not all(_agree(firsts[0], other) for other in firsts[1:]):
            options = {entry.column.letter: printable(entry.column.heading) for entry in firsts}
            text = (
                f"Row {record.row.number} says how its part fails in several columns, which do not "
                "agree exactly. Which one counts where a row has several?"
            )
            self.findings.ask(
                Question("prefer", text, options), record.row.number, firsts[1].column
            )
        kept = (chosen or groups)[0]
        dropped = {entry.column.index for group in groups if group is not kept for entry in group}
        record.entries = [entry for entry in record.entries if entry.column.index not in dropped]

    def _ask_decimal(self, row: Row, column: Column, doubt: Ambiguous) -> None:
        text = f"In row {row.number}, {column.title}, {doubt} Which is the decimal mark?"
        options = {"point": "A point, as in 1,234.5", "comma": "A comma, as in 1.234,5"}
        self.findings.ask(Question("decimal", text, options), row.number, column)

    def _ask_blank(self, row: Row, column: Column, cell: Cell) -> None:
        """A price that nobody has filled in would make its part free."""
        is_dash = cell != "" and values.is_blank(cell)
        if not is_dash and self.answers.blanks != "zero":
            text = (
                f"Row {row.number}, {column.title} has no figure. Fill it in, or say that "
                "a part uses none of a resource that is left blank."
            )
            options = {"zero": "Blank cells under a resource mean zero"}
            self.findings.ask(Question("blanks", text, options), row.number, column)


def _resource_order(meaning: Meaning) -> tuple[int, str]:
    """Cost first, so that the order of the columns does not show in a result."""
    usual = ["", *USUAL_RESOURCES]
    name = usual_name(meaning.resource)
    return usual.index(name) if name in usual else len(usual), name


def _agree(first: Entry, second: Entry) -> bool:
    (kind, one), (other_kind, other) = _comparable(first), _comparable(second)
    return kind == other_kind and math.isclose(one, other, rel_tol=1e-9)


def _comparable(entry: Entry) -> tuple[str, float]:
    key = entry.path[-1]
    if key in HOURS_PER_RATE_UNIT:
        return "rate", entry.value / HOURS_PER_RATE_UNIT[key]
    if key == "mtbf_hours" and entry.value:
        return "rate", 1 / entry.value
    if key == "reliability":
        return "failure_probability", 1 - entry.value
    return "/".join(entry.path), entry.value
