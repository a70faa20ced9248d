"""One way out for every kind of file. Heavy writers are imported only when asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from solvers.exports.csv_text import result_csv
from solvers.formats.json_text import write_json
from solvers.formats.loading import load_problem

SYSTEM_FORMATS = ("json", "xlsx", "lp")
RESULT_FORMATS = ("json", "csv", "xlsx", "xml")


def export_system(document: Mapping[str, Any], extension: str) -> bytes:
    """Raises `ProblemError` when the format cannot hold the system. Only LP needs it finished."""
    if extension == "xlsx":
        from solvers.exports.system_workbook import system_workbook

        return system_workbook(document)
    if extension == "lp":
        from solvers.exports.lp import write_lp

        return write_lp(load_problem(document))
    return write_json(document)


def export_result(
    problem: Mapping[str, Any],
    result: Mapping[str, Any],
    extension: str,
    facts: Iterable[Sequence[Any]] = (),
) -> bytes:
    if extension == "xlsx":
        from solvers.exports.result_workbook import result_workbook

        return result_workbook(problem, result, facts)
    if extension == "xml":
        from solvers.exports.fault_tree import fault_tree

        return fault_tree(load_problem(problem), result)
    return result_csv(problem, result) if extension == "csv" else write_json(result)
