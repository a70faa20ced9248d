"""A result as a workbook: summary, design and bill of materials."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from solvers.exports.measure_tables import Document, Rows, breakdowns
from solvers.exports.result_tables import (
    components_table,
    design_table,
    materials_table,
    resource_table,
    summary_rows,
)
from solvers.exports.xlsx import Amount, Book, Probability, Reliability

_STYLES = {
    "Reliability": Reliability,
    "Unit reliability": Reliability,
    "Availability": Reliability,
    "Unit availability": Reliability,
    "Failure probability": Probability,
    "Unavailability": Probability,
    "Failure probability on point figures": Probability,
    "Unavailability on point figures": Probability,
    "PFD": Probability,
    "Unit PFD": Probability,
    "Downtime (minutes a year)": float,
    "Minutes a year": float,
    "Outages a year": float,
    "Share": float,
    "Share of the part's risk": float,
    "Proved gap": float,
    "Solve time (s)": float,
}


def result_workbook(
    problem: Document, result: Document, facts: Iterable[Sequence[Any]] = ()
) -> bytes:
    """`facts` are more labels and values for the summary, such as the run's date."""
    book = Book()
    (_, name), *rows = summary_rows(problem, result, facts)
    summary = book.add_facts(
        "Summary", name, [[label, _styled(label, value)] for label, value in rows]
    )
    resources = resource_table(problem, result)
    if len(resources) > 1:
        book.append_table(summary, _styled_table(resources))
    if result["design"]:
        book.add_table("Design", _styled_table(design_table(result)), has_total=True)
        materials = _styled_table(materials_table(problem, result))
        book.add_table("Bill of materials", materials, has_total=True)
        if len(components := components_table(result)) > 1:
            book.add_table("Components", _styled_table(components))
    for title, table in breakdowns(problem, result).items():
        book.add_table(title, _styled_table(table))
    return book.to_bytes()


def _styled(label: str, value: Any) -> Any:
    return _STYLES.get(label, Amount)(value) if isinstance(value, int | float) else value


def _styled_table(rows: Rows) -> Rows:
    return [[_styled(*pair) for pair in zip(rows[0], row, strict=True)] for row in rows]
