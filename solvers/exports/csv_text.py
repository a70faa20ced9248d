"""CSV that a spreadsheet opens safely: results, comparisons and curves."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from solvers.exports.result_tables import (
    comparison_table,
    curve_table,
    design_table,
    status_name,
    summary_rows,
)

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def write_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with the mark that Excel needs. Numbers keep every digit; None is a blank cell."""
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _as_text(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if not isinstance(cell, str):
        return cell
    is_risky = cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if is_risky else cell


def result_csv(problem: Mapping[str, Any], result: Mapping[str, Any]) -> bytes:
    """The design, a row for each part, then the whole system. With no design, the reason."""
    if not result["design"]:
        return write_csv(summary_rows(problem, result))
    headings, *rows = design_table(result)
    status = status_name(result)
    return write_csv(
        [[*headings, "Status"], *([*row, None] for row in rows[:-1]), [*rows[-1], status]]
    )


def comparison_csv(results: Sequence[tuple[str, Mapping[str, Any]]]) -> bytes:
    """A column for each named result: its figures, then its choice for each subsystem."""
    return write_csv(comparison_table(results))


def curve_csv(
    points: Sequence[Mapping[str, Any]],
    units: Mapping[str, str] | None = None,
    measure: str = "reliability",
) -> bytes:
    """A row for each point, which has `failure_probability` and `totals`."""
    return write_csv(curve_table(points, units, measure))
