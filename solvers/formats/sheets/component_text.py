"""The components of one part, from the small table in which the editor takes them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from solvers.base.errors import ProblemError, printable
from solvers.formats.questions import Answers
from solvers.formats.sheets.assembly import Assembler
from solvers.formats.sheets.columns import map_columns
from solvers.formats.sheets.delimited import read_delimited
from solvers.formats.sheets.fields import Meaning
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.layout import find_tables
from solvers.formats.sheets.nesting import Nester
from solvers.formats.sheets.outline import Outline
from solvers.formats.sheets.records import Record, RecordReader
from solvers.formats.sheets.rows import overlong_rows


def read_components(
    text: str, resources: Sequence[str], units: Mapping[str, str]
) -> list[dict[str, Any]]:
    """Every cell must be understood, as there is no asking. Raises `ProblemError`."""
    table, *others = find_tables(read_delimited(text))
    if others or table.above:
        raise ProblemError("Give one table, with its headings in the first row.")
    columns, findings = map_columns(table, {}, resources), Findings()
    for column in columns:
        if column.guessed == "quantity":
            column.meaning, column.question = Meaning("component_quantity"), None
        if column.cells and (column.meaning is None or column.meaning.field.level != "part"):
            raise ProblemError(
                f"C{column.title[1:]} is not understood. Use headings such as Level, Part, "
                "Quantity, FIT, MTBF (h), Reliability and Cost."
            )
    delimiter = table.sheet.delimiter
    reader = RecordReader(
        columns, Answers(), findings, exported=delimiter == ",", delimiter=delimiter
    )
    for resource, unit in reader.units.items():
        if unit and unit != units.get(resource):
            own = units.get(resource) or "the system's own unit"
            raise ProblemError(f"Give the {printable(resource)} as plain numbers, in {own}.")
    for row in overlong_rows(table, table.body):
        findings.fault(row.number, None, "has more cells than there are headings")
    records = [reader.read(row) for row in table.body]
    if level := next((column for column in columns if column.sense == "level"), None):
        records = Nester(Outline(level, "level"), findings, exported=True).by_depth(records)
    if findings.faults or findings.questions:
        raise ProblemError(findings.faults or findings.questions[0].text)
    part: dict[str, Any] = {"components": []}
    whole = Record(table.header, components=records)
    Assembler(findings, in_series=True, exported=True).add_components(part, whole, ())
    return list(part["components"])
