"""What the reading of a file has to tell its author."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from solvers.base import size_limits
from solvers.base.errors import Fault
from solvers.formats.questions import Question
from solvers.formats.sheets.grid import CellFault

if TYPE_CHECKING:
    from solvers.formats.sheets.columns import Column


@dataclass
class Findings:
    """Faults and questions stop an import; notes do not. `doubts` are the cells asked about."""

    faults: list[Fault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: set[tuple[int, int]] = field(default_factory=set)

    @property
    def is_full(self) -> bool:
        return len(self.faults) >= size_limits.MAX_FAULTS

    def fault(self, row: int, column: Column | None, message: str) -> None:
        if self.is_full:
            return
        place = f"Row {row}, {column.title}" if column else f"Row {row}"
        path = ("file", row, column.letter) if column else ("file", row)
        index = column.index if column else None
        self.faults.append(CellFault(path, place, message, row=row, column=index))
        if self.is_full:
            self.faults.append(
                Fault((), "", f"Only the first {size_limits.MAX_FAULTS} faults are listed.")
            )

    def ask(self, question: Question, row: int = 0, column: Column | None = None) -> None:
        """Each question is put once, at the first cell that raises it."""
        if column:
            self.doubts.add((row, column.index))
        if not any((q.key, q.column) == (question.key, question.column) for q in self.questions):
            self.questions.append(question)
