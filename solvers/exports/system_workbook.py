"""A system as a workbook."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from solvers.base.errors import ProblemError
from solvers.documents.components import components_in
from solvers.exports.system_table import parts_table, settings_rows, structure_table
from solvers.exports.xlsx import Book, refuse_long_text
from solvers.formats.sheets import structure_sheet
from solvers.formats.sheets.grid import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from solvers.formats.sheets.preamble import MARK, SHEET


def system_workbook(document: Mapping[str, Any], guide: list[list[str]] | None = None) -> bytes:
    """The sheets Parts, Settings and perhaps Structure. The document may be unfinished."""
    listed = [part for s in document.get("subsystems") or [] for part in s.get("parts") or []]
    if len(listed) + sum(1 for part in listed for _ in components_in(part)) >= MAX_ROWS:
        raise ProblemError(
            f"The system is past the limit of {MAX_ROWS:,} rows a sheet. Export JSON."
        )
    parts, settings = parts_table(document), settings_rows(document)
    outline = structure_table(document["structure"]) if document.get("structure") else []
    cells = len(parts) * len(parts[0]) + 2 * len(settings) + sum(map(len, outline))
    if len(parts[0]) > MAX_COLUMNS or cells >= MAX_CELLS or len(outline) >= MAX_ROWS:
        raise ProblemError(f"The system is past the limit of {MAX_CELLS:,} cells. Export JSON.")
    refuse_long_text([*parts, *settings])
    book = Book()
    book.add_table("Parts", parts)
    book.add_facts(SHEET, MARK, settings)
    if outline:
        book.add_table(structure_sheet.SHEET, outline)
    if guide:
        book.add_facts("Guide", "How to fill in the Parts sheet", guide)
    return book.to_bytes()
