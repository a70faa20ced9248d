"""Finding the table on a sheet: its headings, and the rows above and below them."""

from __future__ import annotations

import re
from dataclasses import dataclass

from solvers.base.errors import ProblemError, printable
from solvers.formats.numbers import read_number
from solvers.formats.questions import Question, Unanswered
from solvers.formats.sheets.fields import WAYS_TO_FAIL
from solvers.formats.sheets.grid import MAX_COLUMNS, Cell, Number, Row, Sheet, refuse_past
from solvers.formats.sheets.headings import guess_meaning
from solvers.formats.sheets.units import hours_in, hours_per_failure, measure, words
from solvers.vocabulary import join_words

_ROWS_SEARCHED = 60
_UNIT_LABELS = ("unit", "units", "text", "name")
_RULE = re.compile(r"[-=_:+ ]+|```\w*")


@dataclass
class Table:
    sheet: Sheet
    header: Row
    headings: dict[int, str]
    above: list[Row]
    body: list[Row]


def is_numeric(cell: Cell) -> bool:
    return isinstance(cell, Number) or (isinstance(cell, str) and read_number(cell) is not None)


def heading_score(row: Row) -> int:
    return len(_fields(row))


def choose_sheet(sheets: list[Sheet], wanted: str) -> Sheet:
    """The one sheet that looks like a parts list. Hidden sheets count only when no other does."""
    filled = [sheet for sheet in sheets if sheet.rows]
    if not filled:
        raise ProblemError("The file is empty.")
    if wanted and filled[0].name:
        for sheet in filled:
            if sheet.name.strip().casefold() == wanted.strip().casefold():
                return sheet
        names = join_words([f'"{printable(sheet.name)}"' for sheet in filled])
        raise ProblemError(f'No sheet with data is called "{printable(wanted)}". There is {names}.')
    lists = [sheet for sheet in filled if _is_parts_list(sheet)] or filled
    lists = [sheet for sheet in lists if not sheet.hidden] or lists
    if len(lists) == 1:
        return lists[0]
    options = {sheet.name: f"{printable(sheet.name)}, {len(sheet.rows):,} rows" for sheet in lists}
    raise Unanswered(Question("sheet", "Which sheet holds the parts list?", options))


def find_table(sheet: Sheet) -> Table:
    rows = [row for row in sheet.rows if not _is_rule(row)]
    if not any(len(row.cells) > 1 for row in rows[:_ROWS_SEARCHED]):
        raise ProblemError(
            "No table was found. A parts list has a row of headings, such as Subsystem, Part, "
            "MTBF (h) and Cost, divided by commas, semicolons or tabs; "
            "a problem in JSON begins with {."
        )
    position = _header_position(rows[:_ROWS_SEARCHED])
    header, above, body = rows[position], rows[:position], rows[position + 1 :]
    columns = sorted({column for row in [header, *body] for column in row.cells})
    refuse_past(len(columns), MAX_COLUMNS, "columns")
    headings = {column: header.text(column) for column in columns}
    if above and above[-1].number == header.number - 1 and len(above[-1].cells) > 1:
        _join_groups(headings, above[-1])
    if body and _is_units_row(body[0], header):
        units = body.pop(0)
        for column, heading in headings.items():
            unit = units.text(column).strip("()[]")
            if words(unit) and not f" {words(heading)}".endswith(f" {words(unit)}"):
                headings[column] = f"{heading} ({unit})"
    return Table(sheet, header, headings, above, body)


def _fields(row: Row) -> set[tuple[str, str]]:
    guesses = filter(None, (guess_meaning(row.text(column)) for column in row.cells))
    return {(guess.meaning.key, guess.meaning.resource) for guess in guesses}


def _is_parts_list(sheet: Sheet) -> bool:
    for row in sheet.rows[:-1][:_ROWS_SEARCHED]:
        keys = {key for key, _ in _fields(row)}
        if (
            len(keys) > 1
            and keys & WAYS_TO_FAIL.keys()
            and not any(map(is_numeric, row.cells.values()))
        ):
            return True
    return False


def _is_rule(row: Row) -> bool:
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in row.cells.values())


def _header_position(rows: list[Row]) -> int:
    """The row with the most known headings; when there are hardly any, the first wide row."""
    scores = [heading_score(row) for row in rows]
    if max(scores) > 1:
        return scores.index(max(scores))
    widest = max(len(row.cells) for row in rows)
    return next(i for i, row in enumerate(rows) if len(row.cells) > max(1, 0.6 * widest))


def _join_groups(headings: dict[int, str], groups: Row) -> None:
    """`Weibull` above `Shape` and `Scale` makes `Weibull Shape` and `Weibull Scale`."""
    group = ""
    for column, heading in headings.items():
        group = groups.text(column) or group
        joined = f"{group} {heading}".strip()
        if (
            (heading or column in groups.cells)
            and not guess_meaning(heading)
            and guess_meaning(joined)
        ):
            headings[column] = joined


def _is_units_row(row: Row, header: Row) -> bool:
    """Units, no figures, and no name of a part."""
    texts = {
        c: row.text(c) for c in row.cells if words(row.text(c)) and row.text(c) != header.text(c)
    }
    units = {column for column, text in texts.items() if _is_unit(text)}
    for column, text in texts.items():
        guess = guess_meaning(header.text(column))
        if guess and guess.meaning.field.kind == "name" and words(text) not in _UNIT_LABELS:
            return False
        if column not in units and is_numeric(text):
            return False
    return bool(units)


def _is_unit(text: str) -> bool:
    text = text[:50]
    return bool(
        hours_in(text) or hours_per_failure(text) or measure(text) or words(text) == "percent"
    )
