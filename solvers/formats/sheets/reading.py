"""A parts list from its sheets to a problem document, with every fault at its cell."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solvers.base.errors import Fault, ProblemError, printable
from solvers.documents.problem import Problem
from solvers.formats.questions import Answers, Question
from solvers.formats.settings import Settings, match_resource, resources_in, usual_name
from solvers.formats.sheets.amounts import DECIMAL_MARKS
from solvers.formats.sheets.assembly import Assembler
from solvers.formats.sheets.columns import Column, map_columns
from solvers.formats.sheets.fields import WAYS_TO_FAIL
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import CellFault, Row, Sheet
from solvers.formats.sheets.layout import Table, choose_sheet, find_table, is_numeric
from solvers.formats.sheets.preamble import PreambleReader, settings_sheet
from solvers.formats.sheets.records import RecordReader
from solvers.formats.sheets.rows import RowSorter, column_for, overlong_rows
from solvers.validation import validate
from solvers.vocabulary import join_words

_FIXED_ANSWERS = {"decimal": tuple(DECIMAL_MARKS), "blanks": ("zero",), "rows": ("series",)}


@dataclass
class PartsList:
    """The table as it was understood. `document` is None until the columns are settled."""

    table: Table
    columns: list[Column]
    sheet_names: list[str]
    left_out: dict[int, str] = field(default_factory=dict)
    document: dict[str, Any] | None = None
    problem: Problem | None = None


def read_parts_list(
    sheets: list[Sheet],
    answers: Answers,
    settings: Settings,
    defaults: Mapping[str, Any],
    findings: Findings,
) -> PartsList:
    """`defaults` gives the name, mission, limits and goal where the file does not."""
    _refuse_unknown(answers)
    own_settings = settings_sheet(sheets)
    others = [sheet for sheet in sheets if sheet is not own_settings]
    table = find_table(choose_sheet(others, answers.sheet))
    if not table.body:
        raise ProblemError(f"There are no parts below the headings in row {table.header.number}.")
    exported, delimiter = own_settings is not None, table.sheet.delimiter

    def read_head(marks: set[str], findings: Findings) -> dict[str, Any]:
        preamble = PreambleReader(findings, marks, point_is_decimal=exported or delimiter == ",")
        preamble.read(own_settings.rows if own_settings else table.above, own_sheet=exported)
        return preamble.head if exported else _laid_over(defaults, preamble.head)

    # The limits help to tell the columns, and the columns then give the decimal mark.
    resources = _limited(read_head({"."}, Findings()), settings)
    columns = map_columns(table, answers.columns, resources)
    parts_list = PartsList(
        table, columns, [sheet.name for sheet in others if sheet.rows and sheet.name]
    )
    _note_unread(parts_list, findings)
    if not _columns_are_settled(parts_list, answers, findings):
        return parts_list

    rows = _part_rows(parts_list, findings, exported=exported)
    reader = RecordReader(columns, answers, findings, exported=exported, delimiter=delimiter)
    assembler = Assembler(
        findings, in_series=column_for(columns, "subsystem") is None, exported=exported
    )
    subsystems = assembler.subsystems(reader.read(row) for row in rows if not findings.is_full)
    document = {**read_head(reader.marks, findings), "subsystems": subsystems}
    if "limits" in document:
        known = resources_in(document)
        document["limits"] = {
            match_resource(name, known): v for name, v in document["limits"].items()
        }
    parts_list.document = settings.applied_to(document)
    _check(parts_list, assembler, findings)
    return parts_list


def _refuse_unknown(answers: Answers) -> None:
    for key, allowed in _FIXED_ANSWERS.items():
        if getattr(answers, key) not in ("", *allowed):
            raise ProblemError(f"The answer for {key} must be {' or '.join(allowed)}.")


def _laid_over(defaults: Mapping[str, Any], head: dict[str, Any]) -> dict[str, Any]:
    merged = {**defaults, **head}
    if "limits" in defaults and "limits" in head:
        merged["limits"] = {**defaults["limits"], **head["limits"]}
    return merged


def _limited(head: dict[str, Any], settings: Settings) -> list[str]:
    stated = [*head.get("limits", {}), head.get("goal", {}).get("minimize")]
    known = [name for name in stated if name]
    # Upgrades and ties go by the name "cost", so a flag's spelling of it must not rename it.
    typed = [
        name
        for name in [*settings.limited, settings.minimize]
        if name and usual_name(name) != "cost"
    ]
    return list(dict.fromkeys([*known, *(match_resource(name, known) for name in typed)]))


def _note_unread(parts_list: PartsList, findings: Findings) -> None:
    sheet = parts_list.table.sheet
    if unread := [f'"{printable(name)}"' for name in parts_list.sheet_names if name != sheet.name]:
        findings.notes.append(
            f'Read the sheet "{printable(sheet.name)}", and not {join_words(unread)}.'
        )
    ignored = [c.title for c in parts_list.columns if not c.meaning and not c.question]
    if ignored:
        findings.notes.append(f"Ignored {join_words(ignored, most=len(ignored))}.")
    if hidden := [str(row.number) for row in parts_list.table.body if row.hidden]:
        findings.notes.append(f"Hidden rows were read like the others: {join_words(hidden)}.")


def _columns_are_settled(parts_list: PartsList, answers: Answers, findings: Findings) -> bool:
    columns = parts_list.columns
    findings.questions += [column.question for column in columns if column.question]
    if findings.questions:
        return False
    keys = {column.meaning.key for column in columns if column.meaning}
    lacking = []
    if not keys & {"subsystem", "part"}:
        lacking.append('names the subsystems or the parts; head one "Subsystem"')
    if not keys & WAYS_TO_FAIL.keys():
        lacking.append('says how the parts fail; head one "MTBF (h)", "FIT" or "Reliability"')
    place = f"Row {parts_list.table.header.number}"
    findings.faults += [Fault((), place, f"no column {what}, or map it so") for what in lacking]
    if not lacking and "subsystem" not in keys:
        _settle_series(parts_list, answers, findings)
    return not lacking and not findings.questions


def _settle_series(parts_list: PartsList, answers: Answers, findings: Findings) -> None:
    """With no subsystem column each row stands in series, unless another column may group them."""
    grouping = [
        column
        for column in parts_list.columns
        if (column.meaning is None or column.meaning.key == "part")
        and column.cells
        and not column.answered
        and not all(map(is_numeric, column.cells))
        and len(set(column.cells)) < len(parts_list.table.body) - (column.meaning is not None)
    ]
    if grouping and not answers.rows:
        titles = " or ".join(column.title for column in grouping[:3])
        text = (
            f'No column is headed "Subsystem". If {titles} groups the alternatives, map it to '
            "Subsystem. Otherwise say that no row is an alternative to another."
        )
        findings.ask(Question("rows", text, {"series": "Each row is a subsystem of its own"}))
    else:
        findings.notes.append("No column names the subsystems, so each row is one, in series.")


def _part_rows(parts_list: PartsList, findings: Findings, *, exported: bool) -> list[Row]:
    table = parts_list.table
    sorter = RowSorter(table, parts_list.columns, exported=exported)
    left_out = {row.number: why for row, why in sorter.left_out()}
    if left_out:
        described = [f"row {number} ({why})" for number, why in left_out.items()]
        findings.notes.append(f"Left out {join_words(described, most=20)}.")
    parts_list.left_out = left_out
    rows = [row for row in table.body if row.number not in left_out]
    if unnamed := [str(row.number) for row in rows if sorter.lacks_part_name(row)]:
        findings.notes.append(f"Rows with no part name were read as parts: {join_words(unnamed)}.")
    overlong = {row.number for row in overlong_rows(table, rows)}
    message = (
        "has more cells than there are headings; "
        f"put quotes around a value that holds {table.sheet.delimiter!r}"
    )
    for number in sorted(overlong):
        findings.fault(number, None, message)
    for column in parts_list.columns:
        column.cells = [row.cells[column.index] for row in rows if column.index in row.cells]
    return [row for row in rows if row.number not in overlong]


def _check(parts_list: PartsList, assembler: Assembler, findings: Findings) -> None:
    troubled = {fault.row for fault in findings.faults if isinstance(fault, CellFault)}
    troubled |= {row for row, _ in findings.doubts}
    faults: list[Fault] = []
    try:
        parts_list.problem = validate(parts_list.document)
    except ProblemError as error:
        faults = error.faults
    for fault in faults:
        # A cell that could not be read leaves a gap, which is no second fault.
        is_gap = troubled and fault.missing and fault.path[:1] in (("limits",), ("subsystems",))
        if not findings.is_full and not (is_gap and len(fault.path) <= 2):
            assembler.report(fault, troubled)
    findings.faults.sort(key=lambda fault: fault.row if isinstance(fault, CellFault) else 10**9)
