"""Answers kept for the next version of a file.

Rows and columns move between versions, so nothing is kept by its number or letter. A column is
known by its heading and a row by its words, and an edit holds only while its cell is unchanged.
"""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from solvers.base.errors import ProblemError
from solvers.formats.importing import Reading
from solvers.formats.questions import SIMPLE_ANSWERS, Answers
from solvers.formats.sheets.columns import named_column
from solvers.formats.sheets.edits import RowAnswers, read_address
from solvers.formats.sheets.grid import Row, column_letter
from solvers.formats.sheets.units import words
from solvers.formats.sheets.values import figure

if TYPE_CHECKING:
    from solvers.formats.sheets.reading import PartsList

Memory = dict[str, Any]
_MOST_ROWS = 5_000


def remember(reading: Reading, answers: Answers) -> Memory:
    """The answers as JSON. Empty when the file is no parts list."""
    parts_list = reading.parts_list
    if parts_list is None:
        return {}
    places = _Places(parts_list)
    memory: Memory = {key: getattr(answers, key) for key in SIMPLE_ANSWERS}
    memory["headings"] = list(places.columns.values())
    memory["prefer"] = places.column_key(answers.prefer)
    if answers.tables.isdecimal():
        memory["tables"] = places.rows.get(int(answers.tables), "")
    memory["columns"] = {}
    for name, answer in answers.columns.items():
        label, _, owner = answer.partition(":")
        of = places.column_key(owner.strip()) if words(label) == "unit" else ""
        memory["columns"][places.column_key(name)] = [answer, of]
    memory["words"] = []
    for name, meaning in answers.words.items():
        where, _, word = name.partition(":")
        column = places.column_key(where) if word else ""
        memory["words"].append([column, word if column else name, meaning])
    roles = RowAnswers(answers.row_roles)
    answered = ((key, roles.of(number)) for number, key in places.rows.items())
    memory["row_roles"] = (
        dict([pair for pair in answered if pair[1]][:_MOST_ROWS]) if answers.row_roles else {}
    )
    memory["cells"] = {
        key: text
        for address, text in answers.cells.items()
        if (key := places.cell_key(*read_address(address)))
    }
    return memory


def recall(memory: Mapping[str, Any], read: Callable[[Answers], Reading]) -> Answers | None:
    """Those answers that fit the file which `read` reads. None when it is another list."""
    answers, reading = _opened(memory, read)
    if reading.parts_list is None:
        return None
    places = _Places(reading.parts_list)
    if cells := places.edits(memory.get("cells", {})):
        answers = replace(answers, cells=cells)
        places = _Places(read(answers).parts_list or reading.parts_list)
    letters = {key: letter for letter, key in places.columns.items()}
    before = set(memory.get("headings", []))
    if 2 * len(before & letters.keys()) <= max(len(before), len(letters)):
        return None
    numbers = {key: str(number) for number, key in places.rows.items()}
    tables = memory.get("tables", "")
    is_same_layout = before == letters.keys()
    answers = replace(
        answers,
        columns={
            letters[key]: f"Unit: {letters[of]}" if of else answer
            for key, (answer, of) in memory.get("columns", {}).items()
            if key in letters and (not of or of in letters)
        },
        words={
            f"{letters[key]}:{word}" if key else word: meaning
            for key, word, meaning in memory.get("words", [])
            if not key or key in letters
        },
        row_roles=_as_ranges(
            (int(numbers[key]), role)
            for key, role in memory.get("row_roles", {}).items()
            if key in numbers
        ),
        tables=numbers.get(tables, "all" * (tables == "all" and is_same_layout)),
        rows=memory.get("rows", "") if is_same_layout else "",
    )
    reading = read(answers)
    if reading.parts_list is None:
        return None
    # These would override what the new file shows, so they only answer its questions.
    asked = {question.key for question in reading.findings.questions}
    given: dict[str, Any] = {k: memory.get(k, "") for k in asked & {"decimal", "blanks", "parents"}}
    if "prefer" in asked:
        given["prefer"] = letters.get(memory.get("prefer", ""), "")
    return replace(answers, **given)


def _opened(
    memory: Mapping[str, Any], read: Callable[[Answers], Reading]
) -> tuple[Answers, Reading]:
    """With the encoding and the sheet of last time, where the file leaves them open."""
    answers = Answers()
    reading = read(answers)
    asked = {question.key: question.options for question in reading.findings.questions}
    if memory.get("encoding") and (reading.inferred_encoding or "encoding" in asked):
        answers = replace(answers, encoding=memory["encoding"])
        return answers, read(answers)
    sheets = reading.parts_list.sheet_names if reading.parts_list else asked.get("sheet", [])
    if memory.get("sheet") in sheets:
        answers = replace(answers, sheet=memory["sheet"])
        return answers, read(answers)
    return answers, reading


def _as_ranges(roles: Iterable[tuple[int, str]]) -> dict[str, str]:
    """A long run of rows with one answer is one range."""
    runs: list[tuple[list[int], str]] = []
    for number, role in sorted(roles):
        if runs and runs[-1][1] == role and runs[-1][0][-1] == number - 1:
            runs[-1][0].append(number)
        else:
            runs.append(([number], role))
    return {
        rows: role
        for numbers, role in runs
        for rows in ([f"{numbers[0]}-{numbers[-1]}"] if len(numbers) > 20 else map(str, numbers))
    }


class _Places:
    """A key for each column, row and cell that does not depend on where it stands."""

    def __init__(self, parts_list: PartsList) -> None:
        self.parts_list = parts_list
        columns, rows = parts_list.columns, parts_list.original.rows
        keys = _told_apart([words(column.heading[:200]) for column in columns])
        self.columns = {column.letter: key for column, key in zip(columns, keys, strict=True)}
        self.original = {row.number: row for row in rows}
        self.rows = dict(zip(self.original, _told_apart(list(map(_wording, rows))), strict=True))
        self.header = self.original.get(parts_list.table.header.number, Row(0, {}))

    def column_key(self, name: str) -> str:
        try:
            return self.columns[named_column(self.parts_list.columns, name).letter] if name else ""
        except ProblemError:
            return ""

    def cell_key(self, number: int, column: int) -> str:
        if number not in self.rows:
            return ""
        cell = _digest(
            [self.header.text(column) or str(column), self.original[number].text(column)]
        )
        return f"{self.rows[number]} {cell}"

    def edits(self, remembered: Mapping[str, str]) -> dict[str, str]:
        rows = {key.partition(" ")[0] for key in remembered}
        return {
            f"{column_letter(column)}{number}": remembered[key]
            for number, row_key in self.rows.items()
            if row_key in rows
            for column in sorted({*self.header.cells, *self.original[number].cells})
            if (key := self.cell_key(number, column)) in remembered
        }


def _wording(row: Row) -> str:
    texts = [row.text(column) for column, cell in row.cells.items() if not figure(cell)]
    return _digest(sorted(texts) or map(row.text, row.cells))


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:16]


def _told_apart(keys: list[str]) -> list[str]:
    """Twins are known by their order, and only while there are as many of them."""
    counts, seen = Counter(keys), Counter[str]()
    told = []
    for key in keys:
        seen[key] += 1
        told.append(f"{key}#{seen[key]}/{counts[key]}")
    return told
