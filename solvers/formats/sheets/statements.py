"""What the cells outside a table state: labels with their values, bare figures, and remarks."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from solvers.formats.resource_units import MONEY, Unit, read_unit, unit_within
from solvers.formats.sheets.grid import Cell, Row, Unusable
from solvers.formats.sheets.headings import guess_meaning, plain_name
from solvers.formats.sheets.setting_labels import Label, read_label
from solvers.formats.sheets.unit_columns import with_unit
from solvers.formats.sheets.units import is_unit, words
from solvers.formats.sheets.values import figure, written

_INLINE = re.compile(r"(.{1,80}?) ?(?::|=|≤|<=) ?([^:=]*\d[^:=]*)")
_MEASURE = re.compile(r"(?i)(measure) ?[:=] ?(\w[\w ]{0,40})")
_SIGNS = {":", "=", "≤", "<=", "≥", ">="}
_OF_THE_DOCUMENT = re.compile(
    r"\b(rev|revision|version|ver|issue|date|dated|datum|stand|year|page|sheet|seite|doc|document|"
    r"drawing|dwg|ref|reference|id|project|projekt|projet|job|order|po|quote|quotation|contract|"
    r"customer|client|phone|tel|fax|zip|postcode|author|by|printed|created|updated|exported|title|"
    r"site|plant|serial|model|part|report|rows|items|lines|records|temperature|temp|ambient|"
    r"voltage|table|week|edition|prepared|checked|approved|modified|no|nr|number|code|#)"
    r"( (no|nr|number|name|code|#))?$"
)
_DECIDING = re.compile(
    r"\b(budget|limits?|limited|max|maximum|at most|at least|exceed|ceiling|mission|lifetime|"
    r"design life|target|required|needed|qty|quantity|factor|beta|ccf|duty cycle|multipl\w+|"
    r"\d+oo\d+|n ?\+ ?\d|per \d+|[x×] ?\d+)\b|≤|≥|<=|>="
)
_YEAR_OR_DATE = re.compile(
    r"\b(\d{1,4}[-./]\d{1,2}[-./]\d{1,4}|"
    r"(fy ?)?(19|20)\d\d(?! ?(h|kg|€|eur|usd))|(rev\.?|v|q) ?\d+)\b",
    re.IGNORECASE,
)
_A_NUMBER = re.compile(r"(?i)\d|\b(two|three|four|five|six|both)\b")
_SCALED = re.compile(r"\b(in|x|×) ?(thousands?|millions?|tausend|1000|000s?)\b|\ben milliers\b")
_IN_UNIT = re.compile(r"\b(?:in|en) (\S+)", re.IGNORECASE)


class Statement(NamedTuple):
    """`label` is None for a figure or a remark that is not understood."""

    row: int
    text: str
    cell: Cell | None
    label: Label | None


def statements_in(rows: list[Row], headings: Collection[str]) -> Iterator[Statement]:
    """A value stands to the right of its label, below it, or after a colon in the same cell."""
    taken = None
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        if row is taken:
            continue
        if below and labels_the_next(row, below, headings):
            taken = below
            for column, cell in below.cells.items():
                text = row.text(column)
                yield Statement(below.number, text, cell, read_label(text, headings))
        else:
            yield from _along(row, headings)


def is_doubtful(statement: Statement, units: Collection[Unit]) -> bool:
    """Whether what is not understood may change the answer. `units` are those of the columns."""
    text = words(statement.text[:500])
    if statement.cell is not None:
        is_year = _YEAR_OR_DATE.fullmatch(str(statement.cell)) and not text
        return bool(
            _DECIDING.search(text)
            or not (_OF_THE_DOCUMENT.search(words(plain_name(statement.text))) or is_year)
        )
    if _DECIDING.search(text) and _A_NUMBER.search(_YEAR_OR_DATE.sub("", statement.text[:500])):
        return True
    named = (unit_within(word.strip(".")) for word in _IN_UNIT.findall(statement.text[:500]))
    alone = read_unit(statement.text) if len(statement.text) > 1 else None
    if unit := alone or next(filter(None, named), None):
        alike = [other for other in units if other.dimension == unit.dimension]
        if any(other.size == unit.size for other in alike):
            return False
        if unit.size != 1 and (unit.dimension in (MONEY, "mass", "power") or alike):
            return True
    return bool(_SCALED.search(text))


def begins_with_label(row: Row, headings: Collection[str]) -> bool:
    first = row.cells[min(row.cells)]
    label = read_label(first, headings) if len(row.cells) <= 9 and isinstance(first, str) else None
    return bool(label and label.is_figure)


def names_a_count(row: Row) -> bool:
    """`Max units | 4` is no part that fails four times."""
    name = row.text(min(row.cells))
    guess = guess_meaning(name) if len(row.cells) == 2 and len(name) > 3 else None
    field = guess.meaning.field if guess else None
    return bool(field and field.level != "part" and field.kind in ("number", "share"))


def is_setting(row: Row, headings: Collection[str]) -> bool:
    """`Budget | 20000` among the rows of a table: each figure has a label of its own."""
    figures = sum(bool(written(row.text(column).lstrip("<=≤ "))) for column in row.cells)
    return figures == sum(bool(read_label(row.text(column), headings)) for column in row.cells)


def labels_the_next(row: Row, below: Row, headings: Collection[str]) -> bool:
    return (
        below.number == row.number + 1
        and row.cells.keys() == below.cells.keys()
        and not any(map(written, row.cells.values()))
        and not any(read_label(below.text(column), headings) for column in below.cells)
        and any(figure(cell) for cell in below.cells.values())
        and any(read_label(row.text(column), headings) for column in row.cells)
    )


def _along(row: Row, headings: Collection[str]) -> Iterator[Statement]:
    row = replace(row, cells={c: v for c, v in row.cells.items() if row.text(c) not in _SIGNS})
    waiting = sorted(row.cells, reverse=True)
    while waiting:
        column = waiting.pop()
        text, label = row.text(column), read_label(row.text(column), headings)
        if figure(row.cells[column]):
            yield Statement(row.number, "", row.cells[column], None)
            continue
        # "Budget: 20000" is whole, while "Mission time: 5" may have its unit in the next cell.
        if inline := list(_inline(row.number, text, headings)):
            yield from inline
            continue
        if named := _MEASURE.fullmatch(text):
            yield Statement(row.number, named[1], named[2], Label("measure"))
            continue
        unit = ""
        if len(waiting) > 1 and is_unit(row.text(waiting[-1])) and figure(row.cells[waiting[-2]]):
            unit = row.text(waiting.pop())
        if not waiting or not _is_value(row.cells[waiting[-1]], label):
            yield Statement(row.number, text, None, None)
            continue
        cell = row.cells[waiting.pop()]
        if waiting and written(cell) and not unit and is_unit(row.text(waiting[-1])):
            unit = row.text(waiting.pop())
        yield Statement(
            row.number, text, with_unit(cell, unit.strip("()[]")) if unit else cell, label
        )


def is_figure_of(label: Label, cell: Cell) -> bool:
    """`SIL 2` and `5 min/year` are figures only after their own labels."""
    if label.key == "sil":
        return bool(re.fullmatch(r"(?i)(sil[ -]?)?\d", str(cell)))
    return bool(written(cell) if label.key == "downtime_minutes_per_year" else figure(cell))


def _is_value(cell: Cell, label: Label | None) -> bool:
    if label is None:
        return bool(figure(cell))
    return not label.loose or isinstance(cell, Unusable) or bool(re.search(r"\d", str(cell)))


def _inline(number: int, text: str, headings: Collection[str]) -> Iterator[Statement]:
    pieces = re.split(r" ?[;|] ?|, (?=[^\W\d])", text[:500])
    found = []
    for piece in pieces:
        match = _INLINE.fullmatch(piece)
        name = f"{match[1]} limit" if match and re.search("≤|<=", piece) else match and match[1]
        label = read_label(name or "", headings)
        if match and label and is_figure_of(label, match[2]):
            found.append(Statement(number, match[1], match[2], label))
        else:
            found.append(Statement(number, piece, None, None))
    if any(statement.label for statement in found):
        yield from found
