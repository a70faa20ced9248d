"""Telling the rows that hold parts from totals, headings, settings and footnotes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from solvers.base.errors import ProblemError, printable
from solvers.formats.questions import Question
from solvers.formats.sheets import totals
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.edits import IGNORE, PART, TOTAL, RowAnswers
from solvers.formats.sheets.fields import WAYS_TO_FAIL
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import Row
from solvers.formats.sheets.layout import Table, is_numeric
from solvers.formats.sheets.rich_text import is_struck
from solvers.formats.sheets.setting_labels import read_label
from solvers.formats.sheets.units import words
from solvers.formats.sheets.values import is_blank

TOTALS = "totals"
AS_ANSWERED = "as answered"
IN_QUESTION = "in question"
SETTING = "a setting"
_OR_PART = {TOTAL: "It adds up other rows; leave it out", PART: "It is a part like the others"}


def column_for(columns: list[Column], key: str) -> int | None:
    return next((c.index for c in columns if c.meaning and c.meaning.key == key), None)


class RowSorter:
    """In a `nested` list, rows that add up those below them are its assemblies, and stay."""

    def __init__(
        self,
        table: Table,
        columns: list[Column],
        *,
        exported: bool,
        answers: RowAnswers | None = None,
        findings: Findings | None = None,
        nested: bool = False,
    ) -> None:
        self.table = table
        self.exported = exported
        self.answers = answers or RowAnswers({})
        self.findings = findings or Findings()
        self.nested = nested
        self.subsystem = column_for(columns, "subsystem")
        self.part = column_for(columns, "part")
        self.same_as = column_for(columns, "same_as")
        self.level = next((column.index for column in columns if column.sense == "level"), None)
        self.used = {column.index for column in columns if column.meaning or column.question}
        self.failures = [column.index for column in columns if column.sense in WAYS_TO_FAIL]
        self.uses = [column.index for column in columns if column.sense == "uses"]
        self.ledger = totals.Ledger([] if exported else columns)
        self.names: set[str] = set()
        # Where the parts since the last total begin, and those of the present subsystem.
        self.block = self.group = 0

    def left_out(self) -> Iterator[tuple[Row, str]]:
        """Each row that holds no part, and what it is."""
        body, subsystem = self.table.body, ""
        kept: list[Row] = []
        last = next((row for row in reversed(body) if self._is_wide(row)), None)
        for row, below in zip(body, [*body[1:], None], strict=False):
            figures = self.ledger.figures(row)
            if why := self._why_not_a_part(row, below, figures, is_last=row is last):
                self.block = len(kept)
                yield row, why
                continue
            if (name := row.text(self.subsystem)) and name != subsystem:
                subsystem, self.group = name, len(kept)
            self.names.update(self._names(row))
            self.ledger.add(row, figures)
            kept.append(row)
        if not self.nested:
            for position in self.ledger.heads_of_sums():
                row = kept[position]
                if len(self._names(row)) < 2 and not self.answers.of(row.number):
                    yield row, self._ask(row, "has figures that are the sums of the rows below it")

    def lacks_part_name(self, row: Row) -> bool:
        fails = any(column in row.cells for column in self.failures)
        return fails and self.part is not None and self.part not in row.cells

    def _is_wide(self, row: Row) -> bool:
        return len(row.cells) > 1 and row.number not in self.table.set_aside

    def _names(self, row: Row) -> list[str]:
        names = (words(row.text(column)[:200]) for column in (self.subsystem, self.part))
        return [name for name in names if name]

    def _why_not_a_part(
        self, row: Row, below: Row | None, figures: dict[int, float], *, is_last: bool
    ) -> str:
        answer = self.answers.of(row.number)
        if answer in (IGNORE, TOTAL, PART):
            return {IGNORE: AS_ANSWERED, TOTAL: TOTALS, PART: ""}[answer]
        if row.number in self.table.set_aside:
            return self.table.set_aside[row.number]
        if answer:
            if read_label(answer) is None:
                raise ProblemError(
                    f"The answer for row {row.number} must be ignore, total or part."
                )
            return SETTING
        if row.cells == self.table.header.cells:
            return "the headings again"
        if is_struck(
            row.cells.get(self.part if self.part is not None else self.subsystem or 0, "")
        ):
            text = f"Row {row.number} is struck out. To keep it, type its cells again."
            options = {IGNORE: "Leave it out"}
            self.findings.ask(
                Question("row", text, options, subject=str(row.number), row=row.number)
            )
            return IN_QUESTION
        if self.level not in row.cells and (why := self._as_total(row, figures, is_last=is_last)):
            return why
        if self._is_remark(row, below):
            return f'only "{printable(row.text(min(row.cells)), 40)}"'
        return ""

    def _as_total(self, row: Row, figures: dict[int, float], *, is_last: bool) -> str:
        names = self._names(row)
        fails = any(not is_blank(row.cells.get(column, "")) for column in self.failures)
        if self.exported and (fails or self.level is not None or self.same_as in row.cells):
            return ""
        labels = [words(row.text(c)[:200]) for c in row.cells if c not in self.ledger.series]
        if not names or all(map(is_numeric, names)):
            if any(totals.says_total(label, self.names) for label in labels):
                return TOTALS
            sums = [{c: figures[c]} for c in self.uses if c in figures and is_last]
            if not names and any(self._rows_added(one) for one in [figures, *sums]):
                return TOTALS
        said = [totals.says_total(name, self.names) for name in names]
        if len(names) == 2:
            # A subsystem may be called Total, but its part is then no count of parts.
            if said[1] or (said[0] and (not fails or is_numeric(names[1]))):
                return TOTALS
        elif any(said) and not (self.nested and row.indents is None and not self.ledger.rows):
            return TOTALS
        if self.nested and not row.text(self.part) and self.names.intersection(names):
            # An assembly's own row, whose figures are held against its components later.
            return ""
        mentioned = [name for name in names if totals.mentions_total(name)]
        hinted = bool(mentioned) or any(map(totals.names_the_whole, names))
        added = self._rows_added(figures, rounded=hinted)
        if mentioned and (added > 1 or (not fails and len(names) == 1 and not self.nested)):
            return TOTALS
        if added > 1 and (hinted or self._is_telling(figures, added, len(names), is_last=is_last)):
            return self._ask(row, "has figures that are the sums of the rows above it")
        is_total_beside = len(names) == 2 and said[0] and names[0] not in self.names and self.names
        if is_total_beside or (
            mentioned and len(names) == 1 and fails and self._may_be_total(names[0], figures)
        ):
            return self._ask(row, "is named like a total")
        return ""

    def _rows_added(self, figures: dict[int, float], *, rounded: bool = False) -> int:
        """How many of the parts above add up to these figures."""
        end = len(self.ledger.rows)
        for start in sorted({0, self.block, self.group}):
            if start < end and self.ledger.adds_up(figures, start, end, rounded=rounded):
                return end - start
        return 0

    def _is_telling(
        self, figures: dict[int, float], added: int, names: int, *, is_last: bool
    ) -> bool:
        """With nothing in its name to go by, a sum must be more than chance."""
        end = len(self.ledger.rows)
        if self.ledger.is_no_accident(figures, end - added, end):
            return names < 2 or added > 2
        return is_last and added == end > 2 and names < 2

    def _may_be_total(self, name: str, figures: dict[int, float]) -> bool:
        """`Total pressure sensor` is a part, unless it outweighs every part above it."""
        if not totals.begins_with_total(name):
            return True
        above = self.ledger.rows[self.block :][-50:]
        rising = [column for column in figures if column in self.uses] or list(figures)
        return bool(rising and above) and all(
            figures[column] > other.get(column, 0) for column in rising for other in above
        )

    def _ask(self, row: Row, why: str) -> str:
        name = printable(row.text(self.part) or row.text(self.subsystem), 40)
        text = f'Row {row.number} "{name}" {why}. Is it a total, or a part?'
        self.findings.ask(Question("row", text, _OR_PART, subject=str(row.number), row=row.number))
        return IN_QUESTION

    def _is_remark(self, row: Row, below: Row | None) -> bool:
        """Text alone on its row, unless it names a part or heads the parts below it."""
        filled = [column for column in row.cells if column in self.used and row.text(column)]
        if not filled:
            return True
        if len(row.cells) > 1 or is_numeric(row.cells[filled[0]]):
            return False
        if filled[0] == self.subsystem and not (self.nested and self.part is None):
            heads = below is not None and len(below.cells) > 1 and not below.text(self.subsystem)
            return not heads
        is_name = filled[0] in (self.part, self.subsystem)
        return not is_name or ((self.subsystem is None or self.nested) and below is None)


def overlong_rows(table: Table, rows: list[Row]) -> Iterator[Row]:
    """Lines of a text file that a stray delimiter has split into too many cells."""
    if not table.header.width:
        return
    starts = set(table.starts)
    headers = [row for row in table.sheet.rows if row.number in starts] or [table.header]
    ends = [*(header.number for header in headers[1:]), float("inf")]
    waiting = rows[::-1]
    for header, end in zip(headers, ends, strict=True):
        own = []
        while waiting and waiting[-1].number < end:
            own.append(waiting.pop())
        width = header.width
        widths = Counter(row.width for row in own)
        usual = width if width in widths or not own else max(width, min(widths))
        for row in own:
            last = max((row.moved or {}).get(column, column) for column in row.cells)
            if row.width > usual or last >= width:
                yield row
