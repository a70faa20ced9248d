"""The entries of the import page's lists."""

from collections.abc import Iterator, Sequence
from typing import Any

from projects.services.documents.labels import LABELS
from solvers.formats.decoding import CODE_PAGES
from solvers.formats.importing import Reading
from solvers.formats.questions import Answers
from solvers.formats.sheets.columns import AS_RESOURCE, IGNORE, Column
from solvers.formats.sheets.fields import (
    BY_RESOURCE,
    FIELDS,
    USUAL_RESOURCES,
    WAYS_TO_FAIL,
    Meaning,
)
from solvers.formats.sheets.headings import plain_name, units_of
from solvers.formats.sheets.roll_ups import PARENTS
from solvers.formats.sheets.stacked import ALL

Options = list[tuple[str, str]]

WITH_UNITS = ("time", "rate")
# The editor has longer names for these than a heading does.
NAMED_OTHERWISE = ("repeat", "mixing", "same_as")
ROW_KINDS = {
    "series": "Is a subsystem",
    "alternatives": "Is a candidate for its subsystem",
    "assemblies": "Is a component of its assembly",
}
GROUPS = {"subsystem": "Of the subsystem", "part": "Of the part", "scheme": "Of the scheme"}


def answer_choices(reading: Reading, answers: Answers) -> Iterator[tuple[str, str, Options]]:
    """Key, label and options of each answer that was given or may be wanted."""
    parts_list = reading.parts_list
    sheets = parts_list.sheet_names if parts_list else [answers.sheet]
    if answers.sheet or len(sheets) > 1:
        first = parts_list.table.sheet.name if parts_list and not answers.sheet else "Find it"
        yield "sheet", "Sheet", [("", first), *((name, name) for name in sheets)]
    if answers.encoding or reading.inferred_encoding:
        yield "encoding", "Text encoding", [("", "Infer it"), *CODE_PAGES.items()]
    if answers.decimal:
        yield "decimal", "Decimal mark", [("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5")]
    if answers.blanks:
        yield "blanks", "Blanks under a resource", [("zero", "Mean zero"), ("", "Are mistakes")]
    if answers.rows or parts_list:
        yield "rows", "Each row", [("", "Ask me, if it is unclear"), *ROW_KINDS.items()]
    if answers.parents:
        yield "parents", "An assembly’s own figure", [*PARENTS.items(), ("", "Ask me")]
    if answers.tables and parts_list:
        starts = dict.fromkeys([*map(str, parts_list.table.starts[:10]), answers.tables])
        options = [(row, f"The one under row {row}") for row in starts if row != ALL]
        yield "tables", "Tables", [(ALL, "All, as one list"), *options, ("", "Ask me")]
    if answers.prefer and parts_list:
        failures = [c for c in parts_list.columns if c.meaning and c.meaning.key in WAYS_TO_FAIL]
        options = [(column.letter, column.heading) for column in failures]
        yield "prefer", "Of two ways to fail, use", [*options, ("", "Ask me")]


def column_choices(
    column: Column, answer: str, columns: Sequence[Column] = (), measure: str = "reliability"
) -> list[Any]:
    """The first entry stands for the guess. The rest are all that a column can hold."""
    groups: dict[str, Options] = {"Names": [], "How a part fails": [], "Resources": []}
    for key, field in FIELDS.items():
        if key in BY_RESOURCE or key in ("unit", "component_quantity"):
            continue
        if not Meaning(key).is_read_under(measure):
            continue
        group = "Names" if field.kind == "name" else GROUPS[field.level]
        group = "Of an assembly" if key in ("quantity", "level", "parent", "assembly") else group
        units = ["", "%"] if field.kind == "share" else [""]
        units = units_of(key) if field.kind in WITH_UNITS else units
        headings = [Meaning(key, unit).heading for unit in units]
        entries = groups.setdefault("How a part fails" if key in WAYS_TO_FAIL else group, [])
        entries += [(heading, _with_form_label(key, heading)) for heading in headings]
    groups["Resources"] = [(f"Uses: {name}", name.capitalize()) for name in USUAL_RESOURCES]
    if measure == "availability":
        groups["Resources"].append(("Spare cost", "Spare cost"))
    if (own := plain_name(column.heading)) not in USUAL_RESOURCES:
        groups["Resources"].append((AS_RESOURCE, f"A resource: {own[:40] or 'this column'}"))
    groups["Units"] = [
        (f"Unit: {other.letter}", f"The unit of {other.letter}: {other.heading[:40]}")
        for other in columns
        if other is not column and other.sense and FIELDS[other.sense].kind in ("use", *WITH_UNITS)
    ][:20]
    top = [("", _first_label(column)), (IGNORE, "Ignore")]
    if answer and answer != IGNORE and all(answer not in dict(g) for g in groups.values()):
        top.append((answer, answer))
    return [*top, *((name, entries) for name, entries in groups.items() if entries)]


def meaning_label(column: Column) -> str:
    if column.question:
        return "Waits for your answer"
    if column.meaning is None:
        return "A setting" if column.is_setting else "Ignored"
    meaning = column.meaning
    if meaning.key == "unit":
        return f"Unit of column {meaning.resource}"
    if meaning.key == "uses":
        return f"Resource: {meaning.resource}"
    return _with_form_label(meaning.key, meaning.heading)


def _with_form_label(key: str, heading: str) -> str:
    return f"{heading} ({LABELS[key].lower()})" if key in NAMED_OTHERWISE else heading


def _first_label(column: Column) -> str:
    return "Guess from the heading" if column.answered else meaning_label(column)
