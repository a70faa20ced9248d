"""The two tables of the preview: the file as it is, and the system as it would be."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

from projects.web.shortcuts import whole_number
from solvers import Problem
from solvers.documents.components import components_in
from solvers.exports.system_table import parts_table
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import CellFault
from solvers.formats.sheets.reading import PartsList
from solvers.formats.sheets.roles import RowRole, column_role, row_roles

from .choices import meaning_label
from .corrections import CELL, ROW, hex_key

ROWS_SHOWN = 25
DOUBTS_SHOWN = 50
LONGEST_CELL = 60
# Each input is two fields of a form, and a request may have a thousand.
MOST_INPUTS = 100
ROLE_LABELS = {
    "used": "Used",
    "headings": "Headings",
    "setting": "Setting",
    "title": "Title",
    "total": "Total",
    "ignored": "Ignored",
    "question": "In question",
}


@dataclass
class ShownCell:
    text: str
    tone: str
    message: str
    address: str = ""
    is_open: bool = False


@dataclass
class ShownRow:
    number: int
    cells: list[ShownCell]
    left_out: bool
    message: str
    role: str = "used"
    is_open: bool = False
    undo: str = ""

    @property
    def label(self) -> str:
        return ROLE_LABELS[self.role]

    @property
    def can_be_left_out(self) -> bool:
        return self.role in ("used", "setting", "question")


def file_table(
    parts_list: PartsList, findings: Findings, values: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """A stretch of rows, and any other that has a fault, was changed or is not a part."""
    view = _View(parts_list, findings, values or {})
    roles = list(row_roles(parts_list, findings))
    start = whole_number(view.values.get("from_row")) or 0
    stretch = [role.row.number for role in roles if role.row.number >= start][: 2 * ROWS_SHOWN]
    unused = [role.row.number for role in roles if role.role != "used"][:DOUBTS_SHOWN]
    wanted = {*stretch, *unused, view.opened, *(question.row for question in findings.questions)}
    wanted |= {row for row, _ in [*view.faults, *sorted(findings.doubts)[:DOUBTS_SHOWN]]}
    rows = [view.row(role) for role in roles if role.row.number in wanted or view.is_changed(role)]
    first = parts_list.table.body[0].number
    counts = Counter[str](role.role for role in roles)
    return {
        "columns": [
            (column, meaning_label(column), column_role(column)) for column in view.columns
        ],
        "above": [row for row in rows if row.number < first],
        "rows": [row for row in rows if row.number >= first],
        "more": len(roles) - len(rows),
        "counts": [(label, counts[role]) for role, label in ROLE_LABELS.items() if counts[role]],
    }


class _View:
    def __init__(
        self, parts_list: PartsList, findings: Findings, values: Mapping[str, str]
    ) -> None:
        self.parts_list = parts_list
        self.doubts = findings.doubts
        self.values = values
        self.opened = whole_number(values.get("edit_row"))
        self.edited = {
            whole_number(key.lstrip(CELL + ascii_uppercase))
            for key in values
            if key.startswith(CELL)
        }
        self.inputs = 0
        self.first_rows: dict[str, int] = {}
        self.faults: dict[tuple[int, int | None], list[str]] = defaultdict(list)
        for fault in findings.faults:
            if isinstance(fault, CellFault):
                self.faults[fault.row, fault.column].append(fault.message)
        # A title or a setting may stand beside the table's columns.
        known = {column.index: column for column in parts_list.columns}
        beside = sorted({i for row in parts_list.table.above for i in row.cells} - known.keys())
        known |= {index: Column(index, "", []) for index in beside[:20]}
        self.columns = [known[index] for index in sorted(known)]

    def is_changed(self, role: RowRole) -> bool:
        return role.row.number in self.edited or bool(self._undo(role))

    def row(self, role: RowRole) -> ShownRow:
        number = role.row.number
        return ShownRow(
            number,
            [self._cell(role, column) for column in self.columns],
            number in self.parts_list.left_out,
            "; ".join(self.faults.get((number, None), [])),
            role.role,
            number == self.opened,
            self._undo(role),
        )

    def _undo(self, role: RowRole) -> str:
        key = hex_key(ROW, str(role.row.number))
        return key if self.values.get(key) else ""

    def _cell(self, role: RowRole, column: Column) -> ShownCell:
        row, address = role.row, role.row.address(column.index)
        message = "; ".join(self.faults.get((row.number, column.index), []))
        is_doubted = (row.number, column.index) in self.doubts
        is_open = row.number == self.opened or (bool(message) and self.inputs < MOST_INPUTS)
        # A joined table has no cell under a heading that it lacks.
        is_open = is_open and (row.moved is None or column.index in row.moved)
        self.inputs += is_open
        tone = ""
        if message or is_doubted or CELL + address in self.values:
            tone = "bad" if message else "warn" if is_doubted else "edited"
        elif role.role == "used":
            tone = "warn" if column.question else "" if column.meaning else "muted"
        if message and (first := self.first_rows.setdefault(message, row.number)) != row.number:
            message = f"as in row {first}"
        text = row.text(column.index)
        return ShownCell(text if is_open else text[:LONGEST_CELL], tone, message, address, is_open)


def system_table(problem: Problem) -> dict[str, Any]:
    first = problem.model_copy(update={"subsystems": problem.subsystems[:ROWS_SHOWN]})
    headings, *rows = parts_table(first.to_dict())
    rows = rows[: 2 * ROWS_SHOWN]
    listed = (part for subsystem in problem.subsystems for part in subsystem.parts)
    assemblies = (part.model_dump(include={"components"}) for part in listed if part.components)
    components = sum(1 for assembly in assemblies for _ in components_in(assembly))
    numeric = [any(isinstance(row[i], int | float) for row in rows) for i in range(len(headings))]
    parts = sum(len(subsystem.parts) for subsystem in problem.subsystems)
    texts = [["" if cell is None else str(cell)[:LONGEST_CELL] for cell in row] for row in rows]
    return {
        "headings": list(zip(headings, numeric, strict=True)),
        "rows": [list(zip(row, numeric, strict=True)) for row in texts],
        "subsystems": len(problem.subsystems),
        "parts": parts,
        "components": components,
        "more": parts + components - len(rows),
    }
