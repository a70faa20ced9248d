"""What became of each row and column of a sheet, for a preview to show."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import Row
from solvers.formats.sheets.reading import PartsList
from solvers.formats.sheets.rows import IN_QUESTION, TOTALS

Role = Literal["used", "headings", "setting", "title", "total", "ignored", "question"]


class RowRole(NamedTuple):
    row: Row
    role: Role
    why: str = ""


def column_role(column: Column) -> Role:
    if column.question:
        return "question"
    return "used" if column.meaning else "setting" if column.is_setting else "ignored"


def row_roles(parts_list: PartsList, findings: Findings) -> Iterator[RowRole]:
    """Every filled row, in order. A joined table's cells stand under the first one's headings."""
    table = parts_list.table
    body = {row.number: row for row in table.body}
    asked = {question.row for question in findings.questions if question.subject}
    above = {row.number for row in table.above}
    for row in table.sheet.rows:
        number, why = row.number, parts_list.left_out.get(row.number, "")
        if number in asked or why == IN_QUESTION:
            yield RowRole(body.get(number, row), "question")
        elif number in table.heading_rows or why == "the headings again":
            yield RowRole(row, "headings")
        elif number in body and not why:
            yield RowRole(body[number], "used")
        elif number in parts_list.setting_rows:
            yield RowRole(row, "setting")
        elif number in above or why == "a title" or why.startswith("only "):
            yield RowRole(row, "title")
        else:
            yield RowRole(body.get(number, row), "total" if why == TOTALS else "ignored", why)
