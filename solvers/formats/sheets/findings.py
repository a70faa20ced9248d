"""What the reading of a file has to tell its author."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from solvers.base import size_limits
from solvers.base.errors import Fault, printable
from solvers.formats.questions import Question
from solvers.formats.sheets.grid import CellFault, column_letter

if TYPE_CHECKING:
    from solvers.formats.sheets.columns import Column

MOST_QUESTIONS = 100


@dataclass
class UnknownWord:
    """A text that could not be read, and the rows of one column that hold it."""

    text: str
    column: Column
    message: str
    options: dict[str, str]
    rows: list[int] = field(default_factory=list)


@dataclass
class Findings:
    """Faults and questions stop an import; notes do not. `doubts` are the cells asked about."""

    faults: list[Fault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: set[tuple[int, int]] = field(default_factory=set)
    words: dict[tuple[int, str], UnknownWord] = field(default_factory=dict)
    # The rows whose cells were put under another table's headings.
    moved: dict[int, dict[int, int]] = field(default_factory=dict)

    @property
    def is_full(self) -> bool:
        return len(self.faults) >= size_limits.MAX_FAULTS

    def fault(self, row: int, column: Column | None, message: str, word: str = "") -> None:
        if column is None:
            self._add(CellFault(("file", row), f"Row {row}", message, row=row))
            return
        letter = column_letter(self.moved.get(row, {}).get(column.index, column.index))
        place = f"Row {row}, {column.title.replace(column.letter, letter, 1)}"
        path = ("file", row, letter)
        self._add(CellFault(path, place, message, row=row, column=column.index, word=word))

    def column_fault(self, column: Column, message: str) -> None:
        self._add(Fault((), f"C{column.title[1:]}", message))

    def setting_fault(self, row: int, label: str, message: str, sheet: str = "") -> None:
        where = f"Sheet {printable(sheet)}, row" if sheet else "Row"
        place = f'{where} {row} "{printable(label)}"'
        self._add(Fault((), place, message) if sheet else CellFault((), place, message, row=row))

    def _add(self, fault: Fault) -> None:
        if self.is_full:
            return
        self.faults.append(fault)
        if self.is_full:
            self.faults.append(
                Fault((), "", f"Only the first {size_limits.MAX_FAULTS} faults are listed.")
            )

    def ask(self, question: Question, row: int = 0, column: Column | None = None) -> None:
        """Each question is put once, at the first cell that raises it."""
        if column:
            self.doubts.add((row, column.index))
        topic = (question.key, question.column, question.subject)
        is_new = all((q.key, q.column, q.subject) != topic for q in self.questions)
        if is_new and (not question.subject or len(self.questions) < MOST_QUESTIONS):
            self.questions.append(replace(question, row=question.row or row))
