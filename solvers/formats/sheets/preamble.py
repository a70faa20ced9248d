"""The mission, limits and goal, as label and value: around the table or on a sheet of their own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from solvers.base.errors import ProblemError, printable
from solvers.documents.goals import TARGET_KEYS, is_mission
from solvers.formats.questions import Question
from solvers.formats.resource_units import Unit
from solvers.formats.settings import Settings, usual_name
from solvers.formats.sheets.amounts import Ambiguous, decimal_question
from solvers.formats.sheets.edits import IGNORE, TOTAL, RowAnswers
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import Row, Sheet, Unusable
from solvers.formats.sheets.setting_labels import (
    KEEP_UNREAD,
    LABELS,
    LIMIT,
    UNIT,
    Label,
    read_label,
)
from solvers.formats.sheets.setting_values import GOAL_KEYS, SettingValues, StatedLimit, owner_of
from solvers.formats.sheets.statements import Statement, is_doubtful, is_figure_of, statements_in
from solvers.formats.sheets.values import figure

__all__ = [
    "GOAL_KEYS",
    "LABELS",
    "LIMIT",
    "MARK",
    "SHEET",
    "UNIT",
    "PreambleReader",
    "StatedLimit",
    "owner_of",
]

SHEET = "Settings"
# The first cell of an exported workbook's settings.
MARK = "Ninefold system"
USE = "use"
_OF_OTHER_MEASURES = set(TARGET_KEYS) - {"reliability", "failure_probability"}


def settings_sheet(sheets: list[Sheet]) -> Sheet | None:
    return next((sheet for sheet in sheets if _is_marked(sheet)), None)


def keeps_unread(own_sheet: Sheet | None) -> bool:
    rows = own_sheet.rows if own_sheet else []
    return any(row.text(0) == KEEP_UNREAD and row.text(1) == "yes" for row in rows)


def _is_marked(sheet: Sheet) -> bool:
    return bool(sheet.rows) and sheet.rows[0].text(0) == MARK and sheet.name == SHEET


class PreambleReader:
    """On the settings sheet every row must be understood. Elsewhere, text may be a title.

    `headings` are the columns that a limit may name, and `units` those that the columns have.
    `measure` is None while it is not known.
    """

    def __init__(
        self,
        findings: Findings,
        marks: set[str],
        *,
        point_is_decimal: bool,
        answers: RowAnswers | None = None,
        settings: Settings | None = None,
        headings: Collection[str] = (),
        units: Collection[Unit] = (),
        measure: str | None = None,
    ) -> None:
        self.is_mission = measure is not None and is_mission(measure)
        self.findings = findings
        self.answers = answers or RowAnswers({})
        self.settings = settings or Settings()
        self.headings = headings
        self.units = units
        self.values = SettingValues(marks, point_is_decimal)
        self.head = self.values.head
        self.used_rows: set[int] = set()
        self._first: dict[tuple[str, str], tuple[int, object]] = {}

    def read(self, rows: list[Row], *, own_sheet: bool) -> None:
        if own_sheet:
            self._read_own_sheet(rows)
            return
        rows = [row for row in rows if self.answers.of(row.number) not in (IGNORE, TOTAL)]
        doubts: dict[int, list[Statement]] = {}
        for statement in statements_in(rows, self.headings):
            answer = self.answers.of(statement.row)
            if self._is_foreign(statement) and not answer:
                self.findings.notes.append(
                    f"Row {statement.row} has {_shown(statement)}, which a mission does not use."
                )
            elif statement.label and (answer or not _is_a_year(statement)):
                self._take(statement)
            elif statement.label or is_doubtful(statement, self.units):
                doubts.setdefault(statement.row, []).append(statement)
        self._settle(doubts)

    def read_beside(self, rows: list[Row]) -> None:
        """Cells that no column of the table uses, where only a known label counts."""
        for row in rows:
            for statement in statements_in([row], self.headings):
                is_used = _sets_a_figure(statement) and not self._is_foreign(statement)
                if is_used and len(row.cells) > 1:
                    self._take(statement)

    def read_other_sheet(self, sheet: Sheet) -> None:
        """A setting there may belong to another case, so it is asked about."""
        for statement in statements_in(sheet.rows[:200], self.headings):
            label = statement.label
            if label is None or not _sets_a_figure(statement) or self._is_overridden(label):
                continue
            answer = self.answers.of(statement.row, sheet.name)
            is_foreign = label.is_of_upkeep or label.key in _OF_OTHER_MEASURES
            if self.is_mission and is_foreign and not answer:
                continue
            if answer.lower() == USE:
                self._take(statement, sheet.name)
            elif answer != IGNORE and _topic(label) not in self._first:
                text = (
                    f'The sheet "{printable(sheet.name)}" has {_shown(statement)} in row '
                    f"{statement.row}. Does it hold for this system?"
                )
                options = {USE: "Yes, use it", IGNORE: "No, leave it out"}
                self.findings.ask(
                    Question("row", text, options, subject=f"{sheet.name}!{statement.row}")
                )

    def _read_own_sheet(self, rows: list[Row]) -> None:
        for row in rows[:1_000]:
            first, *others = sorted(row.cells)
            if others and row.text(first) != KEEP_UNREAD:
                text = row.text(first)
                self._take(
                    Statement(row.number, text, row.cells[others[0]], read_label(text)), SHEET
                )

    def _settle(self, doubts: dict[int, list[Statement]]) -> None:
        open_rows = []
        for number, statements in doubts.items():
            answer = self.answers.of(number)
            if not answer:
                open_rows.append(number)
                continue
            label = read_label(answer, self.headings)
            if label is None or len(statements) > 1 or statements[0].cell is None:
                raise ProblemError(
                    f'Row {number} cannot be read as "{printable(answer)}". Answer "ignore", or, '
                    f'where it has one figure, with a label such as "{LIMIT}: cost".'
                )
            # The row's own label may give the unit.
            own = re.search(r"[(\[]([^()\[\]]+)[)\]]", statements[0].text)
            number_read = figure(statements[0].cell)
            if own and number_read and not number_read.unit:
                label = label._replace(unit=own[1])
            self._take(statements[0]._replace(label=label))
        for run in _runs(open_rows):
            for numbers in [run] if len(run) > 3 else [[number] for number in run]:
                self._ask(numbers, doubts[numbers[0]])

    def _ask(self, numbers: list[int], statements: list[Statement]) -> None:
        shown, first = " and ".join(map(_shown, statements[:3])), numbers[0]
        options = {IGNORE: "It does not bear on the answer; leave it out"}
        subject = str(first) if len(numbers) == 1 else f"{first}-{numbers[-1]}"
        text = f"Row {first} has {shown}, which is outside the table and was not understood."
        if len(numbers) > 1:
            text = f"Rows {subject} have figures outside the table, such as {shown}."
        elif len(statements) == 1 and statements[0].cell is not None:
            options |= {
                LABELS[
                    "mission_hours"
                ]: "It is the mission time, in hours unless it says otherwise",
                f"{LIMIT}: cost": "It is the limit on cost",
                f"{LIMIT}: weight": "It is the limit on weight",
                LABELS["reliability"]: "It is the target reliability",
            }
        advice = " If it counts, state it in a heading, a column or a setting." * (
            len(options) == 1
        )
        self.findings.ask(Question("row", text + advice, options, subject=subject, row=first))

    def _is_foreign(self, statement: Statement) -> bool:
        return self.is_mission and statement.label is not None and statement.label.is_of_upkeep

    def _is_overridden(self, label: Label) -> bool:
        given = self.settings
        if label.key == "limits":
            return usual_name(label.resource) in map(usual_name, given.limits)
        if label.key == "mission_hours":
            return given.mission_hours is not None
        return label.key in given.life_cycle or (label.key in TARGET_KEYS and given.has_target)

    def _take(self, statement: Statement, sheet: str = "") -> None:
        number, text, cell, label = statement
        assert cell is not None
        self.used_rows |= set() if sheet else {number}
        try:
            if label is None:
                raise ValueError(
                    f"is no setting; use {', '.join(LABELS.values())} or {LIMIT}: NAME"
                )
            if isinstance(cell, Unusable):
                raise ValueError(cell.reason)
            value = self.values.store(label, cell, 0 if sheet else number, quoted=sheet == SHEET)
            row, other = self._first.setdefault(_topic(label), (number, value))
            if other != value and sheet != SHEET:
                raise ValueError(f"disagrees with row {row}; leave one of them out")
        except ValueError as error:
            if label and label.loose and self._is_overridden(label):
                return
            if isinstance(error, Ambiguous):
                self.findings.ask(decimal_question(f"row {number}", error, number))
            else:
                self.findings.setting_fault(number, text, str(error), sheet)
            return
        if sheet != SHEET:
            place = f'Sheet "{printable(sheet)}", row' if sheet else "Row"
            self.findings.notes.append(
                f"{place} {number} sets {printable(text)}: {printable(cell)}."
            )


def _topic(label: Label) -> tuple[str, str]:
    return label.key, usual_name(label.resource)


def _sets_a_figure(statement: Statement) -> bool:
    label, cell = statement.label, statement.cell
    return bool(label and label.is_figure and cell is not None and is_figure_of(label, cell))


def _is_a_year(statement: Statement) -> bool:
    """`Budget | 2027` may be a title."""
    is_bare = re.fullmatch(r"(?i)budget:?", statement.text)
    return bool(is_bare and re.fullmatch(r"20[1-4]\d", str(statement.cell)))


def _shown(statement: Statement) -> str:
    cell = "" if statement.cell is None else str(statement.cell)
    return f'"{printable(": ".join(filter(None, [statement.text.rstrip(":"), cell])), 80)}"'


def _runs(numbers: Iterable[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs
