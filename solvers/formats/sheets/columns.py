"""Which column holds what: the guess from its heading, corrected by its author's answers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from solvers.base import size_limits
from solvers.base.errors import ProblemError, printable, suggestion
from solvers.formats.questions import Question
from solvers.formats.resource_units import read_unit, scale_of, unit_within
from solvers.formats.settings import match_resource, usual_name
from solvers.formats.sheets.doubtful_columns import (
    AS_SETTING,
    question_line_totals,
    question_unknown,
)
from solvers.formats.sheets.edits import IGNORE
from solvers.formats.sheets.field_data_columns import pair_field_data
from solvers.formats.sheets.fields import FIELDS, Meaning
from solvers.formats.sheets.grid import Cell, column_letter
from solvers.formats.sheets.headings import (
    UNCLEAR,
    bracketed,
    guess_meaning,
    plain_name,
)
from solvers.formats.sheets.layout import Table, is_numeric
from solvers.formats.sheets.unclear_columns import question_unclear
from solvers.formats.sheets.unit_columns import attach_units, find_unit_columns
from solvers.formats.sheets.units import hours_per_failure, words

AS_RESOURCE = "resource"
# In a safety function this is no Weibull shape.
_BETA = re.compile(r"(?i)^(β|beta)\b")


@dataclass
class Column:
    """`meaning` is None for a column that is ignored, or that waits for its `question`.

    `pending` is what a column in question would hold, and `guessed` the field its heading names.
    `unread` is what it would hold under another measure.
    """

    index: int
    heading: str
    cells: list[Cell]
    meaning: Meaning | None = None
    rank: int = 0
    answered: bool = False
    question: Question | None = None
    pending: Meaning | None = None
    guessed: str = ""
    is_setting: bool = False
    unread: Meaning | None = None

    @property
    def sense(self) -> str:
        """The field that it holds, or will hold once its question is answered."""
        meaning = self.meaning or (self.pending if self.question else None)
        return meaning.key if meaning else ""

    @property
    def letter(self) -> str:
        return column_letter(self.index)

    @property
    def title(self) -> str:
        return f'column {self.letter} "{printable(self.heading)}"'.removesuffix(' ""')

    def is_called(self, name: str) -> bool:
        return words(name) == words(self.heading) or name.strip().upper() == self.letter

    def ask(self, text: str, options: Mapping[str, str]) -> None:
        options = {**options, IGNORE: "Leave this column out"}
        self.question = Question("columns", f"C{self.title[1:]} {text}", options, self.letter)
        self.meaning, self.pending = None, self.meaning


def map_columns(
    table: Table,
    answers: Mapping[str, str],
    resources: Sequence[str],
    measure: str | None = "reliability",
) -> list[Column]:
    """`resources` are those that a limit or a goal names: a column so headed is that resource.

    Columns that the `measure` does not read are passed over. With None, all are read.
    """
    body = [row for row in table.body if row.number not in table.set_aside]
    columns = [
        Column(index, heading, [row.cells[index] for row in body if index in row.cells])
        for index, heading in table.headings.items()
    ]
    for column in columns:
        if column.cells:
            _guess(column, resources, measure)
    for name, answer in answers.items():
        column = named_column(columns, name)
        column.is_setting = words(answer) == AS_SETTING
        column.meaning = None if column.is_setting else _answered(column, answer, columns)
        column.answered, column.rank = True, -1
    find_unit_columns(columns)
    attach_units(table, columns)
    pair_field_data(columns)
    for column in columns:
        _drop_unfitting(column)
        if column.cells and not (column.meaning or column.question or column.answered):
            question_unknown(column, measure or "reliability")
            column.guessed = column.sense
        question_unclear(column)
    question_line_totals(body, columns)
    _find_names(columns)
    for rivals in _rivals(columns):
        _settle(rivals)
    return columns


def named_column(columns: list[Column], name: str) -> Column:
    """By its letter, as questions name it, or else by its heading."""
    called = [column for column in columns if column.letter == name]
    called = called or [column for column in columns if column.is_called(name)]
    called = called or [column for column in columns if plain_name(column.heading) == name.lower()]
    if len(called) == 1:
        return called[0]
    if called:
        raise ProblemError(
            f'Several columns are called "{printable(name)}"; name one by its letter.'
        )
    near = suggestion(name, [column.heading for column in columns])
    raise ProblemError(f'No column is called "{printable(name)}"{near or "."}')


def _guess(column: Column, resources: Sequence[str], measure: str | None) -> None:
    guess = guess_meaning(column.heading)
    if guess is None and measure == "pfd":
        guess = guess_meaning(_BETA.sub("Beta factor", column.heading))
    spellings = (words(column.heading), words(plain_name(column.heading)))
    named = [resource for resource in resources if words(resource) in spellings]
    if named and (guess is None or guess.meaning.field.measures):
        column.meaning = Meaning("uses", bracketed(column.heading), named[-1])
    elif guess and measure and not guess.meaning.is_read_under(measure):
        column.unread = guess.meaning
    elif guess:
        column.meaning, column.rank = guess
        column.guessed = guess.meaning.key
        if guess.meaning.key in ("uses", "spare_uses") and ":" not in column.heading:
            column.meaning = replace(
                guess.meaning, resource=match_resource(guess.meaning.resource, resources)
            )


def _answered(column: Column, answer: str, columns: list[Column]) -> Meaning | None:
    if words(answer) == IGNORE:
        return None
    label, _, owner = answer.partition(":")
    if words(label) == "unit" and owner.strip():
        return Meaning("unit", resource=named_column(columns, owner.strip()).letter)
    if (
        column.meaning
        and (column.meaning.key == "uses" or column.meaning.is_added_to_uses)
        and (known := read_unit(answer) or scale_of(answer.removeprefix("in ")))
    ):
        return replace(column.meaning, unit=known.label)
    unit = bracketed(column.heading)
    if words(answer) == AS_RESOURCE:
        return Meaning("uses", unit, plain_name(column.heading) or f"column {column.letter}")
    # An answer may be only the unit that the heading lacks.
    guess = guess_meaning(answer)
    if column.meaning and column.meaning.field.kind in ("time", "rate"):
        is_its_unit = column.meaning.field.measures and hours_per_failure(answer)
        if guess is None or (is_its_unit and column.meaning.field.kind == "rate"):
            guess = guess_meaning(f"{column.meaning.field.label} {answer}")
    if guess is None:
        near = suggestion(answer, [field.label for field in FIELDS.values()])
        raise ProblemError(
            f'"{printable(answer)}" is nothing that {column.title} can hold. Give a usual heading '
            f'such as "MTBF (h)", or "uses:NAME" for a resource, or "ignore"{near or "."}'
        )
    if guess.meaning.key == "uses" and not guess.meaning.unit:
        was_resource = column.meaning and column.meaning.key == "uses"
        unit = column.meaning.unit if column.meaning and was_resource else unit
        return replace(guess.meaning, unit="" if unit == UNCLEAR else unit)
    if guess.meaning.is_added_to_uses and not guess.meaning.unit:
        own = unit_within(unit.replace("/", " ")) or scale_of(unit)
        return replace(guess.meaning, unit=own.label if own else "")
    if guess.meaning.key == "quantity":
        column.guessed = "quantity"
    return guess.meaning


def _drop_unfitting(column: Column) -> None:
    """`MTBF source` and `Reliability notes` hold no figures."""
    meaning = column.meaning
    if meaning is None or column.answered:
        return
    # Lead times such as "6-8 weeks" are no numbers, yet leaving them out would flatter a design.
    if meaning.field.measures and any(re.search("[0-9]", str(cell)) for cell in column.cells):
        return
    kind = meaning.field.kind
    lacks_unit = meaning.unit == UNCLEAR or (kind in ("time", "rate") and not meaning.unit)
    if (lacks_unit or meaning.key == "quantity") and not any(map(is_numeric, column.cells)):
        column.meaning, column.guessed = None, ""


def _find_names(columns: list[Column]) -> None:
    """A bill of materials may only number its items, and name them under Description."""

    def holding(*keys: str) -> list[Column]:
        return [column for column in columns if column.meaning and column.meaning.key in keys]

    numbering = [column for column in holding("part") if _numbers_rows(column)]
    if len(holding("part")) == len(numbering) and (numbering or not holding("subsystem")):
        rows = max((len(column.cells) for column in numbering), default=0)
        for column in holding("description")[:1]:
            short = all(len(str(cell)) <= size_limits.MAX_NAME_LENGTH for cell in column.cells)
            distinct = len(set(column.cells)) == len(column.cells) >= rows
            if short and distinct and not column.answered:
                column.meaning = Meaning("part")
    if len(holding("part")) > len(numbering):
        for column in numbering:
            column.meaning = None


def _numbers_rows(column: Column) -> bool:
    """Numbers that repeat may group the rows, so those stay."""
    is_item = words(column.heading) == "item" and not column.answered
    distinct = len(set(column.cells)) == len(column.cells)
    return is_item and distinct and all(map(is_numeric, column.cells))


def _rivals(columns: list[Column]) -> Iterator[list[Column]]:
    claims: dict[object, list[Column]] = {}
    for column in columns:
        if (meaning := column.meaning) and meaning.key not in ("rate_factor", "assembly"):
            # MTBF in hours and in years may fill different rows.
            unit = meaning.unit if meaning.key in ("mtbf", "failure_rate") else ""
            claims.setdefault(replace(meaning, unit=unit), []).append(column)
    return (rivals for rivals in claims.values() if len(rivals) > 1)


def _settle(rivals: list[Column]) -> None:
    """Of several columns for one value, the best named wins only where that changes no figure."""
    best, *others = sorted(rivals, key=lambda column: column.rank)
    assert best.meaning is not None
    meaning = best.meaning
    if others[0].answered:
        raise ProblemError(
            f'Both {best.title} and {others[0].title} are mapped to "{meaning.heading}".'
        )
    is_label = meaning.key in ("part", "description", "subsystem_description", "parent", "library")
    is_clear = meaning.key == "subsystem" and best.rank < 5 < others[0].rank
    for other in others:
        is_twin = words(other.heading) == words(best.heading) and other.cells != best.cells
        if is_twin and meaning.field.kind == "name" and not best.answered:
            text = (
                f"repeats the heading of {best.title}, as a second table beside the first would. "
            )
            other.ask(text + "Put such a table below the first. Otherwise:", {})
            continue
        if best.answered or is_label or is_clear or other.cells == best.cells:
            other.meaning = None
            continue
        options = {meaning.heading: f"Use it in place of {best.title}"}
        if meaning.key == "uses" and usual_name(plain_name(other.heading)) != meaning.resource:
            options[AS_RESOURCE] = "It is a resource of its own"
        what = meaning.resource or meaning.field.label
        other.ask(
            f"and {best.title} both give the {printable(what)}. Is it the one to use?", options
        )
