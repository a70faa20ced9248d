"""An apportionment as a table to send to suppliers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from solvers.exports.csv_text import write_csv
from solvers.exports.measure_tables import Document, Rows, reliability_cell
from solvers.formats.json_text import write_json
from solvers.vocabulary import APPORTIONMENTS, MEASURES, SCHEMES

SUPPLIER_FORMATS = ("csv", "xlsx", "json")


def export_apportionment(
    name: str, found: Document, extension: str, facts: Iterable[Sequence[Any]] = ()
) -> bytes:
    """`name` is the system's, and `facts` are more labels and values to stand above the table."""
    if extension == "json":
        return write_json(found)
    facts, table = [*_facts(found), *facts], supplier_table(found)
    if extension == "csv":
        return write_csv([*table, [], ["System", name], *facts])
    from solvers.exports.xlsx import Book, Probability, Reliability

    words = MEASURES[found["measure"]]
    styles = {words.fails_in_text: Probability, words.works.lower(): Reliability}

    def styled(label: str, cell: Any) -> Any:
        style = next((style for word, style in styles.items() if word in label.lower()), None)
        return style(cell) if style and isinstance(cell, float) else cell

    book = Book()
    book.add_table("Requirements", [list(map(styled, table[0], row)) for row in table])
    book.add_facts("Basis", name, [[label, styled(label, value)] for label, value in facts])
    return book.to_bytes()


def supplier_table(found: Document) -> Rows:
    """What a supplier must reach. Whether today's parts do is left out."""
    fails, rows = MEASURES[found["measure"]].fails_in_text, found["subsystems"]
    figures = {
        "failure_probability": f"Subsystem {fails}, at most",
        "unit_failure_probability": f"Unit {fails}, at most",
        "unit_mtbf_hours": "Unit MTBF (h), at least",
        "mttr_hours": "At an MTTR (h) of",
        "doubt": "As a mean, known by",
    }
    shown = {
        key: label
        for key, label in figures.items()
        if any(row.get(key) is not None for row in rows)
    }
    return [
        ["Subsystem", "Part", "Scheme", "Copies", "Units", "Required", *shown.values()],
        *(
            [
                *(row["subsystem"], ", ".join(row["parts"]), SCHEMES[row["scheme"]][0]),
                *(row[key] for key in ("repeat", "units", "required", *shown)),
            ]
            for row in rows
        ),
    ]


def _facts(found: Document) -> Rows:
    words, target = MEASURES[found["measure"]], found["target_failure_probability"]
    hours = None if found["measure"] == "availability" else found["mission_hours"]
    rows: Rows = [
        [f"Target {words.works.lower()}", reliability_cell(target)],
        [f"Target {words.fails_in_text}", target],
        ["Mission time (h)", hours],
        ["Method", ". ".join(APPORTIONMENTS[found["by"]])],
        *(["Note", note] for note in found["notes"]),
    ]
    return [row for row in rows if row[1] is not None]
