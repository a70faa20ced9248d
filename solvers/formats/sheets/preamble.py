"""The mission, limits and goal, as label and value: above the table or on a sheet of their own."""

from __future__ import annotations

import re
from typing import Any

from solvers.base.errors import Fault, printable
from solvers.formats.settings import as_reliability
from solvers.formats.sheets.amounts import AmountReader
from solvers.formats.sheets.fields import Meaning
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import Cell, Row, Sheet, Unusable, tidy, tidy_prose, unquote
from solvers.formats.sheets.units import words
from solvers.formats.sheets.values import as_number, written

SHEET = "Settings"
# The first cell of an exported workbook's settings.
MARK = "Ninefold system"
LABELS = {
    "format": "Format version",
    "name": "System name",
    "description": "System description",
    "mission_hours": "Mission time (h)",
    "maximize": "Maximise",
    "minimize": "Minimise",
    "reliability": "Target reliability",
    "failure_probability": "Target failure probability",
}
LIMIT = "Limit"
GOAL_KEYS = ("maximize", "minimize", "reliability", "failure_probability")

_KEYS = {words(label): key for key, label in LABELS.items()} | {
    "maximize": "maximize",
    "minimize": "minimize",
}
_MISSION = re.compile(r"mission(?: time| length| duration|(?= hours))(.*)")
_LIMIT = re.compile(rf"{LIMIT} ?: ?(.+)|(cost|weight|mass|volume|power) limit:?", re.IGNORECASE)


def settings_sheet(sheets: list[Sheet]) -> Sheet | None:
    return next((sheet for sheet in sheets if _is_marked(sheet)), None)


def _is_marked(sheet: Sheet) -> bool:
    return bool(sheet.rows) and sheet.rows[0].text(0) == MARK and sheet.name == SHEET


class PreambleReader:
    """On the settings sheet every row must be understood; above a table, others are a title."""

    def __init__(self, findings: Findings, marks: set[str], *, point_is_decimal: bool) -> None:
        self.findings = findings
        self.marks = marks
        self.point_is_decimal = point_is_decimal
        self.head: dict[str, Any] = {}

    def read(self, rows: list[Row], *, own_sheet: bool) -> None:
        for row in rows[:1_000]:
            first, *others = sorted(row.cells)
            if not others:
                continue
            label, cell = row.text(first), row.cells[others[0]]
            if len(others) > 1 and not own_sheet and (number := written(cell)) and not number.unit:
                cell = self._with_unit(label, cell, row.text(others[1]))
            try:
                if self._take(label, cell, quoted=own_sheet):
                    if not own_sheet:
                        self.findings.notes.append(
                            f"Row {row.number} sets {printable(label)}: {printable(cell)}."
                        )
                elif own_sheet:
                    raise ValueError(
                        f"is no setting; use {', '.join(LABELS.values())} or {LIMIT}: NAME"
                    )
            except ValueError as error:
                place = f"Sheet {SHEET}, row" if own_sheet else "Row"
                self.findings.faults.append(
                    Fault((), f'{place} {row.number} "{printable(label)}"', str(error))
                )

    def _with_unit(self, label: str, cell: Cell, beside: str) -> Cell:
        """`Mission time | 1 | year`."""
        mission = _MISSION.fullmatch(words(label))
        return f"{cell} {beside}" if mission and not mission[1] else cell

    def _take(self, label: str, cell: Cell, *, quoted: bool) -> bool:
        key = _KEYS.get(words(label[:100]))
        mission, limit = _MISSION.fullmatch(words(label[:100])), _LIMIT.fullmatch(label)
        if not (key or mission or limit):
            return False
        if isinstance(cell, Unusable):
            raise ValueError(cell.reason)
        if mission:
            self.head["mission_hours"] = as_number(
                self._reader("mtbf", mission[1].strip()).amount(cell)
            )
        elif limit:
            resource = unquote(limit[1]) if limit[1] else limit[2].lower()
            self.head.setdefault("limits", {})[resource] = as_number(
                self._reader("uses").amount(cell)
            )
        elif key:
            node = self.head.setdefault("goal", {}) if key in GOAL_KEYS else self.head
            node.update(self._entry(key, cell, quoted=quoted))
        return True

    def _entry(self, key: str, cell: Cell, *, quoted: bool) -> dict[str, Any]:
        if key in ("name", "description", "minimize", "maximize"):
            text = (tidy_prose if key == "description" else tidy)(str(cell))
            return {key: text.lower() if key == "maximize" else unquote(text) if quoted else text}
        amount = self._reader("reliability").amount(cell)
        return as_reliability(amount) if key == "reliability" else {key: as_number(amount)}

    def _reader(self, like: str, unit: str = "") -> AmountReader:
        return AmountReader(Meaning(like, unit), self.marks, self.point_is_decimal)
