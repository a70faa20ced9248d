"""A column of units or currencies, which belongs to the figures in another column."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from solvers.base.errors import printable
from solvers.formats.numbers import SHARED_SIGNS, currency_of
from solvers.formats.resource_units import MONEY, read_unit, same_currency
from solvers.formats.settings import usual_name
from solvers.formats.sheets.fields import Meaning
from solvers.formats.sheets.grid import Cell, Number, Unusable, tidy
from solvers.formats.sheets.headings import guess_meaning, plain_name
from solvers.formats.sheets.layout import Table
from solvers.formats.sheets.units import hours_in, hours_per_failure, is_count_word, is_unit, words
from solvers.formats.sheets.values import is_blank, is_not_applicable, written

if TYPE_CHECKING:
    from solvers.formats.sheets.columns import Column

_UNIT_WORD = re.compile(
    r"\b(units? of measure(ment)?|units?|uom|u per m|um|unité|unidad|unità|jednotka|jednostka)\b|"
    r"s?einheit\b|单位|単位"
)
_CURRENCY_WORD = re.compile(
    r"\b(currency|curr|ccy|cur|währung|devise|monnaie|moneda|divisa|moeda|valuta|waluta|měna)\b|"
    r"валюта|币种|货币|通貨"
)
_DIMENSIONS = {"cost": MONEY, "weight": "mass", "power": "power", "volume": "volume"}


def find_unit_columns(columns: list[Column]) -> None:
    """By its heading or by its cells. Where the figures that it describes are in doubt, ask."""
    found = [column for column in columns if not column.answered and _holds_units(column)]
    for column in found:
        column.meaning = None
    for column in found:
        takers = [other for other in columns if _kind(other) in ("use", "price", "time", "rate")]
        if owner := _owner(column, takers, columns):
            column.meaning = Meaning("unit", resource=owner.letter)
        elif any(_fits(column, other) for other in takers):
            options = {
                f"Unit: {other.letter}": f"The unit of {other.title}"
                for other in takers
                if _fits(column, other)
            }
            column.ask("holds units. Which figures are they for?", options)


def attach_units(table: Table, columns: list[Column]) -> None:
    """Put each unit beside its figure, so that it is read as `800 g` would be."""
    by_letter = {column.letter: column for column in columns}
    for column in columns:
        if column.meaning is None or column.meaning.key != "unit":
            continue
        owner = by_letter[column.meaning.resource]
        units = _texts(column)
        if owner.meaning and _kind(owner) == "use" and not owner.meaning.unit and len(units) == 1:
            (only,) = units
            owner.meaning = owner.meaning if is_unit(only) else replace(owner.meaning, unit=only)
        for position, row in enumerate(table.body):
            if owner.index in row.cells and (unit := row.text(column.index)) in units:
                cell = with_unit(row.cells[owner.index], unit)
                table.body[position] = replace(row, cells=row.cells | {owner.index: cell})
        owner.cells = [row.cells[owner.index] for row in table.body if owner.index in row.cells]


def with_unit(cell: Cell, unit: str) -> Cell:
    number = written(cell)
    if number is None or is_count_word(unit) or (number.percent and unit == "%"):
        return cell
    currency = currency_of(unit)
    if own := number.currency if currency else number.unit:
        agrees = same_currency(own, currency) if currency else _sense(own) == _sense(unit)
        if not agrees:
            return Unusable(str(cell), f"is in {own}, but its row says {printable(unit)}")
        if not currency or currency == own or currency in SHARED_SIGNS:
            return cell
    if isinstance(cell, Number):
        return cell._replace(currency=currency) if currency else cell._replace(unit=unit)
    return type(cell)(f"{cell} {unit}") if isinstance(cell, str) else cell


def _sense(unit: str) -> object:
    return hours_in(unit) or hours_per_failure(unit) or read_unit(unit) or words(unit)


def _kind(column: Column) -> str:
    return column.meaning.field.kind if column.meaning else ""


def _texts(column: Column) -> set[str]:
    cells = (cell for cell in set(column.cells) if not is_blank(cell))
    texts = {tidy(str(cell)) for cell in cells if not is_not_applicable(cell)}
    return {text for text in texts if not is_count_word(text) and text != column.heading}


def _holds_units(column: Column) -> bool:
    if _kind(column) in ("name", "prose") or len(set(column.cells)) > 50:
        return False
    texts, heading = _texts(column), words(column.heading[:200])
    if not texts or any(written(text) and not is_unit(text) for text in texts):
        return False
    meaning = column.meaning or column.unread
    # A lead time of "10 days" is a figure, although an MTBF may be counted in such steps.
    if meaning and meaning.field.measures and all(map(written, texts)):
        return False
    if _CURRENCY_WORD.search(heading) or (_UNIT_WORD.search(heading) and _subject(column)):
        return not written(next(iter(texts))) or all(map(is_unit, texts))
    if _UNIT_WORD.search(heading):
        return any(map(is_unit, texts))
    # A revision may be A or D, and a size M or L.
    is_telling = not heading or any(len(text) > 1 or currency_of(text) for text in texts)
    return is_telling and all(map(is_unit, texts))


def _subject(column: Column) -> Meaning | None:
    """`Weight unit` and `Unit of weight` are about the weight."""
    rest = _CURRENCY_WORD.sub(" ", _UNIT_WORD.sub(" ", words(column.heading[:200])))
    guess = guess_meaning(re.sub(r"\b(of|for|de|du)\b", " ", rest).strip())
    return guess.meaning if guess else None


def _owner(column: Column, takers: list[Column], columns: list[Column]) -> Column | None:
    subject, heading = _subject(column), words(column.heading)
    named = [
        other
        for other in takers
        if (subject and other.meaning and other.meaning.path == subject.path)
        or (other.heading and f"{words(plain_name(other.heading))} unit" == heading)
    ]
    fitting = named or [other for other in takers if _fits(column, other)]
    beside = [other for other in fitting if other.index == column.index - 1]
    left = next((other for other in columns if other.index == column.index - 1), None)
    is_money = all(_dimension(text) == MONEY for text in _texts(column))
    # After a quantity, "kg" says how much of a material there is.
    if not named and not beside and not is_money and left and _kind(left) in ("", "number"):
        return None
    return beside[0] if beside else fitting[0] if len(fitting) == 1 else None


def _dimension(text: str) -> str:
    unit = read_unit(text)
    return unit.dimension if unit else ""


def _fits(column: Column, other: Column) -> bool:
    assert other.meaning is not None
    texts, kind = _texts(column), _kind(other)
    if other.meaning.is_added_to_uses:
        # A column of currencies is the cost's, in which these are read too.
        return False
    if kind != "use":
        return any(map(hours_in if kind == "time" else hours_per_failure, texts))
    wanted = _DIMENSIONS.get(usual_name(other.meaning.resource))
    if _CURRENCY_WORD.search(words(column.heading)):
        return wanted == MONEY or (wanted is None and other.index == column.index - 1)
    if wanted is None:
        return other.index == column.index - 1
    return wanted in map(_dimension, texts)
