"""A parts list from its sheets to a problem document, with every fault at its cell."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from solvers.base.errors import Fault, ProblemError, printable
from solvers.documents.goals import GOAL_WORDS, LIFE_CYCLE_COST, is_mission
from solvers.documents.problem import Problem
from solvers.formats.goal_settings import in_measure, minimised_name
from solvers.formats.questions import Answers, Question
from solvers.formats.settings import Settings, match_resource, resources_in, usual_name
from solvers.formats.sheets.amounts import DECIMAL_MARKS
from solvers.formats.sheets.assembly import Assembler
from solvers.formats.sheets.columns import Column, map_columns
from solvers.formats.sheets.edits import RowAnswers, edited
from solvers.formats.sheets.fields import WAYS_TO_FAIL
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import CellFault, Sheet
from solvers.formats.sheets.groups import structure_of_groups
from solvers.formats.sheets.head import HeadBuilder
from solvers.formats.sheets.layout import (
    Table,
    choose_sheet,
    find_tables,
    is_numeric,
    is_parts_list,
)
from solvers.formats.sheets.measure_columns import implied_measure, measure_over, unread_note
from solvers.formats.sheets.outline import ALTERNATIVES, ASSEMBLIES, SERIES
from solvers.formats.sheets.part_rows import PartRows
from solvers.formats.sheets.preamble import keeps_unread, settings_sheet
from solvers.formats.sheets.roll_ups import PARENTS
from solvers.formats.sheets.rows import column_for
from solvers.formats.sheets.setting_labels import read_label
from solvers.formats.sheets.stacked import joined_table
from solvers.formats.sheets.structure_sheet import StructureReader, is_outline
from solvers.formats.sheets.surroundings import Surroundings
from solvers.validation import validate
from solvers.vocabulary import join_words

_FIXED_ANSWERS = {
    "decimal": tuple(DECIMAL_MARKS),
    "blanks": ("zero",),
    "rows": (SERIES, ASSEMBLIES, ALTERNATIVES),
    "parents": tuple(PARENTS),
}
# While one of these is open, a fault of the document may be no fault of the file.
_OF_THE_STRUCTURE = ("columns", "rows", "tables", "row", "parents")
_WAYS_TO_HEAD = {"availability": '"MTBF (h)", "FIT" or "Availability"', "pfd": '"λDU (FIT)"'}


@dataclass
class PartsList:
    """The table as it was understood. `document` is None until the columns are settled.

    `original` is the sheet before any cell was edited, and `head` has the name, mission, limits,
    goal and units that the file and its system give, as far as they are known.
    """

    table: Table
    columns: list[Column]
    sheet_names: list[str]
    left_out: dict[int, str] = field(default_factory=dict)
    document: dict[str, Any] | None = None
    problem: Problem | None = None
    original: Sheet = field(default_factory=Sheet)
    setting_rows: set[int] = field(default_factory=set)
    resources: list[str] = field(default_factory=list)
    head: dict[str, Any] = field(default_factory=dict)
    has_assemblies: bool = False
    measure: str = "reliability"


def read_parts_list(
    sheets: list[Sheet],
    answers: Answers,
    settings: Settings,
    defaults: Mapping[str, Any],
    findings: Findings,
    measure: str | None = None,
) -> PartsList:
    """`defaults` gives the name, mission, limits and goal where the file does not.

    `measure` is given only for a second reading, when the first found it among the columns.
    """
    _refuse_unknown(answers)
    found_before, is_first = deepcopy(findings), measure is None
    own_settings = settings_sheet(sheets)
    exported = own_settings is not None
    defaults = {} if exported else defaults
    outline = next((sheet for sheet in sheets if is_outline(sheet, exported=exported)), None)
    others = [sheet for sheet in sheets if sheet is not own_settings and sheet is not outline]
    original = choose_sheet(others, answers.sheet)
    table = joined_table(find_tables(edited(original, answers.cells)), answers.tables, findings)
    if not table.body:
        raise ProblemError(f"There are no parts below the headings in row {table.header.number}.")
    around = Surroundings(table, own_settings, RowAnswers(answers.row_roles), settings)

    # The limits help to tell the columns, and the columns then give the decimal mark and the units.
    stated = around.first_look()
    head = _laid_over(defaults, stated)
    # An exported life cycle implies its measure, as a system's does.
    before = stated if exported else defaults
    around.measure = measure = measure or _measure(table, answers, settings, before, stated)
    derived = () if is_mission(measure) else (*GOAL_WORDS[measure].derived, LIFE_CYCLE_COST)
    resources = [name for name in _limited(head, settings) if name not in derived]
    reading_as = None if keeps_unread(own_settings) else measure
    columns = map_columns(table, answers.columns, resources, reading_as)
    names = [sheet.name for sheet in others if sheet.rows and sheet.name]
    rows = PartRows(table, columns, answers, findings, exported=exported)
    parts_list = PartsList(
        table, columns, names, rows.left_out, original=original, has_assemblies=rows.nested
    )
    parts_list.measure = measure
    _note_unread(parts_list, findings)
    # Risk studies often list a median beside the factor, which is up to 50 times lower.
    if not exported and any(column.sense == "error_factor" for column in columns):
        findings.notes.append("A figure with an error factor is read as a mean, not as a median.")
    is_complete = _has_the_columns(parts_list, answers, findings)
    reader, records = rows.read(measure)

    unread = [s for s in others if s is not original and not s.hidden and not is_parts_list(s)]
    preamble = around.read(findings, reader, columns, rows.left_out, unread)
    asked = settings.measure_over(measure_over(before, preamble.head))
    if is_first and asked not in (None, measure):
        vars(findings).update(vars(found_before))
        return read_parts_list(sheets, answers, settings, defaults, findings, asked)
    if rows.system_name and set(defaults) <= {"name"}:
        defaults = {"name": rows.system_name}
    parts_list.head = HeadBuilder(columns, reader.units, settings, findings).head(
        defaults, preamble
    )
    parts_list.setting_rows, parts_list.resources = preamble.used_rows, list(reader.units)
    if is_complete and not any(asked.key in _OF_THE_STRUCTURE for asked in findings.questions):
        in_series = column_for(columns, "subsystem") is None
        assembler = Assembler(findings, in_series=in_series, exported=exported, measure=measure)
        document = {**parts_list.head, "subsystems": assembler.subsystems(records)}
        structure = StructureReader(outline) if outline else None
        _add_structure(document, structure, assembler)
        _drop_unused_units(document, measure)
        try:
            parts_list.document = settings.applied_to(in_measure(document, measure))
        except ProblemError as error:
            findings.faults += error.faults
        else:
            _check(parts_list, assembler, findings)
            if structure:
                findings.faults[:] = map(structure.at_its_row, findings.faults)
    findings.faults.sort(key=lambda fault: fault.row if isinstance(fault, CellFault) else 10**9)
    return parts_list


def _measure(
    table: Table,
    answers: Answers,
    settings: Settings,
    defaults: Mapping[str, Any],
    stated: dict[str, Any],
) -> str:
    """As the flags say, or else the file, the system that it revises, or its columns."""
    if asked := settings.measure_over(measure_over(defaults, stated)):
        return asked
    head = _laid_over(defaults, stated)
    minimize = settings.minimize or head.get("goal", {}).get("minimize") or ""
    head["goal"] = {"minimize": minimised_name(minimize, ())}
    if settings.mission_hours is not None:
        head["mission_hours"] = settings.mission_hours
    implied = implied_measure(table, answers.columns, head)
    is_priced = any(value is not None for value in settings.life_cycle.values())
    return "availability" if is_priced and implied == "reliability" else implied


def _add_structure(
    document: dict[str, Any], sheet: StructureReader | None, assembler: Assembler
) -> None:
    grouped, stated = structure_of_groups(document["subsystems"], assembler), sheet and sheet.read()
    if grouped and stated:
        raise ProblemError(
            'The sheet "Structure" and the column "Parallel group" cannot both hold.'
        )
    if grouped or stated:
        document["structure"] = grouped or stated


def _drop_unused_units(document: dict[str, Any], measure: str) -> None:
    if labels := document.get("resource_units"):
        used = [*resources_in(document), *GOAL_WORDS[measure].derived]
        document["resource_units"] = {name: labels[name] for name in labels if name in used}
        if not document["resource_units"]:
            del document["resource_units"]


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
    ignored = [c.title for c in parts_list.columns if not (c.meaning or c.question or c.is_setting)]
    if ignored:
        findings.notes.append(f"Ignored {join_words(ignored, most=len(ignored))}.")
    if note := unread_note(parts_list.columns, parts_list.measure):
        findings.notes.append(note)
    if hidden := [str(row.number) for row in parts_list.table.body if row.hidden]:
        findings.notes.append(f"Hidden rows were read like the others: {join_words(hidden)}.")


def _has_the_columns(parts_list: PartsList, answers: Answers, findings: Findings) -> bool:
    columns = parts_list.columns
    for column in columns:
        if column.question:
            findings.ask(column.question)
    keys = {column.sense for column in columns}
    lacking = []
    if not keys & {"subsystem", "part"}:
        lacking.append('names the subsystems or the parts; head one "Subsystem"')
    if not keys & WAYS_TO_FAIL.keys():
        ways = _WAYS_TO_HEAD.get(parts_list.measure, '"MTBF (h)", "FIT" or "Reliability"')
        lacking.append(f"says how the parts fail; head one {ways}")
    place = f"Row {parts_list.table.header.number}"
    findings.faults += [Fault((), place, f"no column {what}, or map it so") for what in lacking]
    if not lacking and "subsystem" not in keys and not parts_list.has_assemblies:
        _settle_series(parts_list, answers, findings)
    return not lacking


def _settle_series(parts_list: PartsList, answers: Answers, findings: Findings) -> None:
    """With no subsystem column each row stands in series, unless another column may group them."""
    rows = len(parts_list.table.body) - len(parts_list.left_out)
    grouping = [
        column
        for column in parts_list.columns
        if (column.meaning is None or column.meaning.key == "part")
        and column.cells
        and not (column.answered or column.question)
        and not all(is_numeric(cell) or read_label(str(cell)) for cell in column.cells)
        and len(set(column.cells)) < rows - (column.meaning is not None)
    ]
    if grouping and answers.rows != SERIES:
        titles = " or ".join(column.title for column in grouping[:3])
        text = (
            f'No column is headed "Subsystem". If {titles} groups the alternatives, map it to '
            "Subsystem. Otherwise say that no row is an alternative to another."
        )
        findings.ask(Question("rows", text, {"series": "Each row is a subsystem of its own"}))
    else:
        findings.notes.append("No column names the subsystems, so each row is one, in series.")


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
        is_gap = is_gap or (
            troubled and not fault.path and fault.message.startswith("Only the first")
        )
        if not findings.is_full and not (is_gap and len(fault.path) <= 2):
            assembler.report(fault, troubled)
