"""The two tables of the preview: the file as it is, and the system as it would be."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from solvers import Problem
from solvers.exports.system_table import parts_table
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import CellFault
from solvers.formats.sheets.reading import PartsList

from .choices import meaning_label

ROWS_SHOWN = 25
DOUBTS_SHOWN = 50
LONGEST_CELL = 60


@dataclass
class ShownCell:
    text: str
    tone: str
    message: str


@dataclass
class ShownRow:
    number: int
    cells: list[ShownCell]
    left_out: bool
    message: str


def file_table(parts_list: PartsList, findings: Findings) -> dict[str, Any]:
    """The first rows, and every later one that has a fault."""
    faults: dict[tuple[int, int | None], list[str]] = defaultdict(list)
    for fault in findings.faults:
        if isinstance(fault, CellFault):
            faults[fault.row, fault.column].append(fault.message)
    wanted = {row for row, _ in [*faults, *sorted(findings.doubts)[:DOUBTS_SHOWN]]}
    body, rows = parts_list.table.body, []
    for position, row in enumerate(body):
        if position >= ROWS_SHOWN and row.number not in wanted:
            continue
        cells = []
        for column in parts_list.columns:
            message = "; ".join(faults.get((row.number, column.index), []))
            doubted = column.question or (row.number, column.index) in findings.doubts
            tone = "bad" if message else "warn" if doubted else "" if column.meaning else "muted"
            cells.append(ShownCell(row.text(column.index)[:LONGEST_CELL], tone, message))
        message = "; ".join(faults.get((row.number, None), []))
        rows.append(ShownRow(row.number, cells, row.number in parts_list.left_out, message))
    columns = [(column, meaning_label(column)) for column in parts_list.columns]
    return {"columns": columns, "rows": rows, "more": len(body) - len(rows)}


def system_table(problem: Problem) -> dict[str, Any]:
    first = problem.model_copy(update={"subsystems": problem.subsystems[:ROWS_SHOWN]})
    headings, *rows = parts_table(first.to_dict())
    rows = rows[:ROWS_SHOWN]
    numeric = [any(isinstance(row[i], int | float) for row in rows) for i in range(len(headings))]
    parts = sum(len(subsystem.parts) for subsystem in problem.subsystems)
    texts = [["" if cell is None else str(cell)[:LONGEST_CELL] for cell in row] for row in rows]
    return {
        "headings": list(zip(headings, numeric, strict=True)),
        "rows": [list(zip(row, numeric, strict=True)) for row in texts],
        "subsystems": len(problem.subsystems),
        "parts": parts,
        "more": parts - len(rows),
    }
