"""Finding the table on a sheet: its headings, and the rows above and below them."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise

from solvers.base.errors import ProblemError, printable
from solvers.formats.questions import Question, Unanswered
from solvers.formats.sheets.fields import FIELDS, WAYS_TO_FAIL
from solvers.formats.sheets.grid import MAX_COLUMNS, Cell, Number, Row, Sheet, refuse_past
from solvers.formats.sheets.heading_rows import join_above, join_below
from solvers.formats.sheets.headings import guess_meaning
from solvers.formats.sheets.setting_labels import read_label
from solvers.formats.sheets.values import figure, written
from solvers.vocabulary import join_words

_ROWS_SEARCHED = 60
_MOST_TABLES = 5_000
_USUAL_WAYS = [key for key in WAYS_TO_FAIL if not FIELDS[key].measures]
_RULE = re.compile(r"[-=_:+ ]+|```\w*")


@dataclass
class Table:
    """`starts` are the rows of headings of every table that was joined into this one."""

    sheet: Sheet
    header: Row
    headings: dict[int, str]
    above: list[Row]
    body: list[Row]
    heading_rows: set[int] = field(default_factory=set)
    set_aside: dict[int, str] = field(default_factory=dict)
    starts: list[int] = field(default_factory=list)


def is_numeric(cell: Cell) -> bool:
    return isinstance(cell, Number) or written(cell) is not None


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
    lists = [sheet for sheet in filled if is_parts_list(sheet)]
    lists = lists or [sheet for sheet in filled if is_parts_list(sheet, WAYS_TO_FAIL)] or filled
    lists = [sheet for sheet in lists if not sheet.hidden] or lists
    if len(lists) == 1:
        return lists[0]
    options = {sheet.name: f"{printable(sheet.name)}, {len(sheet.rows):,} rows" for sheet in lists}
    raise Unanswered(Question("sheet", "Which sheet holds the parts list?", options))


def find_table(sheet: Sheet) -> Table:
    """The first table on the sheet."""
    return find_tables(sheet)[0]


def find_tables(sheet: Sheet) -> list[Table]:
    """Each table runs down to the headings of the next."""
    rows = [row for row in sheet.rows if not _is_rule(row)]
    starts = _table_starts(rows)
    if any(len(row.cells) > 1 for row in rows[:_ROWS_SEARCHED]):
        # Headings with a figure among them, or none below, may still be the best on the sheet.
        best = _header_position(rows[:_ROWS_SEARCHED])
        if all(heading_score(rows[best]) > heading_score(rows[i]) for i in starts[:10]):
            starts = sorted({*starts, best})
    if not starts:
        raise ProblemError(
            "No table was found. A parts list has a row of headings, such as Subsystem, Part, "
            "MTBF (h) and Cost, divided by commas, semicolons or tabs; "
            "a problem in JSON begins with {."
        )
    refuse_past(len(starts), _MOST_TABLES, "rows of headings")
    tops = [0, *(_top(rows, start, before) for before, start in pairwise(starts))]
    return [
        _table(sheet, rows[top:start], rows[start], rows[start + 1 : end])
        for top, start, end in zip(tops, starts, [*tops[1:], len(rows)], strict=True)
    ]


def _table(sheet: Sheet, above: list[Row], header: Row, body: list[Row]) -> Table:
    columns = sorted({column for row in [header, *body] for column in row.cells})
    refuse_past(len(columns), MAX_COLUMNS, "columns")
    headings = {column: header.text(column) for column in columns}
    table = Table(sheet, header, headings, above, body, {header.number})
    is_adjacent = above and above[-1].number == header.number - 1
    if is_adjacent and join_above(headings, above[-1]):
        table.heading_rows.add(above.pop().number)
    # Subheadings may have a row of units below them in turn.
    for _ in range(2):
        if len(body) > 1 and join_below(headings, header, body[0]):
            table.heading_rows.add(body.pop(0).number)
    return table


def _table_starts(rows: list[Row]) -> list[int]:
    """Rows of headings that have figures below them."""
    starts: list[int] = []
    waiting: list[int] = []
    for position, row in enumerate(rows):
        if any(figure(cell) for cell in row.cells.values()):
            if waiting:
                starts.append(max(waiting, key=lambda i: heading_score(rows[i])))
            waiting = []
        elif len(row.cells) > 1 and _heads_a_table(row):
            waiting.append(position)
    return starts


def _heads_a_table(row: Row) -> bool:
    kinds = [FIELDS[key].kind for key, _ in _fields(row)]
    if len(kinds) < 3 and any(read_label(row.text(column)) for column in row.cells):
        return False
    return len(kinds) > 1 and any(kind not in ("name", "prose", "word") for kind in kinds)


def _top(rows: list[Row], start: int, before: int) -> int:
    """A later table may have a title, or a first row of headings."""
    row = rows[start - 1]
    is_text = not any(figure(cell) for cell in row.cells.values())
    is_apart = len(row.cells) == 1 or row.number > rows[start - 2].number + 1
    return start - 1 if start - 1 > before and is_text and is_apart else start


def _fields(row: Row) -> set[tuple[str, str]]:
    guesses = filter(None, (guess_meaning(row.text(column)) for column in row.cells))
    found = {(guess.meaning.key, guess.meaning.resource) for guess in guesses}
    # A supplier's lead times and stock are no parts list.
    if ("fit_du", "") in found or {("availability", ""), ("mttr", "")} <= found:
        return found
    return {(key, resource) for key, resource in found if not FIELDS[key].measures}


def is_parts_list(sheet: Sheet, ways: Collection[str] = _USUAL_WAYS) -> bool:
    for row in sheet.rows[:-1][:_ROWS_SEARCHED]:
        keys = {key for key, _ in _fields(row)}
        if (
            len(keys) > 1
            and keys.intersection(ways)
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
