"""Several tables on one sheet, joined by their headings. Their author says which ones count."""

from __future__ import annotations

from dataclasses import replace

from solvers.base.errors import ProblemError
from solvers.formats.questions import Question
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import MAX_COLUMNS, Row, refuse_past
from solvers.formats.sheets.headings import guess_meaning
from solvers.formats.sheets.layout import Table
from solvers.formats.sheets.units import words
from solvers.vocabulary import join_words

ALL = "all"


def joined_table(tables: list[Table], answer: str, findings: Findings) -> Table:
    """Headings that only repeat, as on each printed page, raise no question."""
    first, *others = tables
    whole = replace(first, headings=dict(first.headings), body=list(first.body))
    kinds = set(map(_wording, tables))
    for table in others:
        whole.heading_rows |= table.heading_rows
        whole.set_aside |= {row.number: "a title" for row in table.above}
        places = _places(whole.headings, table.headings)
        whole.body += [*table.above, *(_moved(row, places) for row in table.body)]
    whole.headings = dict(sorted(whole.headings.items()))
    whole.starts = [table.header.number for table in tables]
    findings.moved = {row.number: row.moved for row in whole.body if row.moved}
    if others and answer not in ("", ALL):
        if answer not in map(str, whole.starts):
            starts = join_words([str(number) for number in whole.starts])
            raise ProblemError(
                f"The answer for tables must be all, or a row of headings: {starts}."
            )
        for table in tables:
            if str(table.header.number) != answer:
                whole.set_aside |= {row.number: "another table" for row in table.body}
    elif len(kinds) > 1 and not answer:
        starts = join_words([str(number) for number in whole.starts])
        text = f"The sheet has several tables, with other headings in rows {starts}. Which count?"
        options = {ALL: "All of them, as one list"} | {
            str(number): f"Only the table under row {number}" for number in whole.starts[:10]
        }
        findings.ask(Question("tables", text, options, row=others[0].header.number))
    return whole


def _wording(table: Table) -> tuple[tuple[int, object], ...]:
    return tuple((i, words(heading)) for i, heading in table.headings.items() if heading)


def _sense(heading: str) -> object:
    guess = guess_meaning(heading)
    return guess.meaning if guess else words(heading)


def _places(headings: dict[int, str], others: dict[int, str]) -> dict[int, int]:
    """Where each column of a later table goes. `headings` gains those that it lacks."""
    places: dict[int, int] = {}
    for column, heading in others.items():
        free = [i for i in sorted(headings, key=lambda i: i != column) if i not in places.values()]
        alike = [i for i in free if words(headings[i]) == words(heading)]
        alike = alike or [i for i in free if _sense(headings[i]) == _sense(heading)]
        new = column if column not in headings else max([*headings, *others]) + 1
        places[column] = alike[0] if alike else new
        headings.setdefault(places[column], heading)
        refuse_past(len(headings), MAX_COLUMNS, "columns")
    return places


def _moved(row: Row, places: dict[int, int]) -> Row:
    if all(old == new for old, new in places.items()):
        return row
    return replace(
        row,
        cells=dict(sorted((places[column], cell) for column, cell in row.cells.items())),
        indents={places[i]: n for i, n in (row.indents or {}).items() if i in places} or None,
        moved={new: old for old, new in places.items()},
    )
