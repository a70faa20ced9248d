"""The numbers of one column, read with its decimal mark and in its unit."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal

from solvers.base.decimals import EXACT
from solvers.base.errors import printable
from solvers.formats.numbers import Written, currency_of, describe_ambiguity, within_reach
from solvers.formats.sheets.fields import Meaning
from solvers.formats.sheets.grid import Cell
from solvers.formats.sheets.units import conversion, hours_in, hours_per_failure, measure, words
from solvers.formats.sheets.values import written

DECIMAL_MARKS = {"point": ".", "comma": ","}
_COUNT_WORDS = {"x", "pc", "pcs", "unit", "units", "ea", "each", "off"}


class Ambiguous(ValueError):
    """A number such as 1,234, with nothing in the file to decide it."""


def proved_marks(cells: Iterable[Cell]) -> set[str]:
    numbers = (written(cell) for cell in cells if isinstance(cell, str))
    return {number.proved_mark for number in numbers if number} - {""}


class AmountReader:
    """`marks` are the decimal marks in use: one decides an ambiguous number, two do not.

    `point_is_decimal` holds where the kind of file speaks for it, as commas between cells do.
    """

    def __init__(self, meaning: Meaning, marks: set[str], point_is_decimal: bool) -> None:
        self.meaning = meaning
        self.marks = marks
        self.point_is_decimal = point_is_decimal
        self.currency = currency_of(meaning.unit)
        self.first_unit: str | None = None

    def amount(self, cell: Cell) -> Decimal:
        """A plain number, a share, a use of a resource, or a time in hours."""
        number, value = self._read(cell)
        kind = self.meaning.field.kind
        if kind == "use":
            return self._in_column_unit(cell, number, value)
        if kind == "time":
            hours = hours_in(number.unit or self.meaning.unit)
            if hours is None or number.percent or number.currency:
                raise ValueError(f'"{printable(cell)}" needs a unit of time, such as h or years')
            return EXACT.multiply(value, hours)
        if number.currency or (number.unit and words(number.unit) not in _COUNT_WORDS):
            raise ValueError(f'must be a plain number, not "{printable(cell)}"')
        in_percent = self.meaning.unit == "%" and not number.percent
        return EXACT.scaleb(value, -2) if in_percent else value

    def rate(self, cell: Cell) -> tuple[Decimal, int]:
        """That many failures in that many hours."""
        number, value = self._read(cell)
        unit = number.unit or self.meaning.unit
        if number.percent:
            unit = unit.removeprefix("percent")
        hours = hours_per_failure(unit)
        if hours is None or number.currency:
            raise ValueError(f'"{printable(cell)}" needs a unit of rate, such as FIT or per hour')
        return value, hours

    def _read(self, cell: Cell) -> tuple[Written, Decimal]:
        number = written(cell)
        if number is None:
            raise ValueError(f'"{printable(cell)}" is not a number')
        mark = "."
        if number.ambiguous:
            if len(self.marks) == 1:
                (mark,) = self.marks
            elif self.marks or not self.point_is_decimal or "," in str(cell):
                raise Ambiguous(describe_ambiguity(str(cell), number))
        return number, within_reach(number.value(mark))

    def _in_column_unit(self, cell: Cell, number: Written, value: Decimal) -> Decimal:
        shown = printable(cell)
        self.currency = self.currency or number.currency
        if number.currency and number.currency != self.currency and not self._is_dollar(number):
            raise ValueError(f"is in {number.currency}, but the column is in {self.currency}")
        if number.percent and self.meaning.unit != "%":
            raise ValueError(f'must be an amount, not the percentage "{shown}"')
        if self.meaning.unit:
            factor = conversion(number.unit, self.meaning.unit) if number.unit else 1
            if factor is None:
                raise ValueError(
                    f'"{shown}" is not in the column\'s unit, {printable(self.meaning.unit)}'
                )
            return EXACT.scaleb(value, 2) if number.percent else EXACT.multiply(value, factor)
        unit = measure(number.unit)
        if number.unit and not unit:
            raise ValueError(f'"{shown}" is not a number in a known unit')
        if self.first_unit is None:
            self.first_unit = unit
        if unit != self.first_unit and value:
            raise ValueError(
                f'"{shown}" is not in the unit of the rows above; put a unit in the heading'
            )
        return value

    def _is_dollar(self, number: Written) -> bool:
        """`$` under a heading such as `Cost (CAD)`."""
        return number.currency == "$" and self.currency in (
            "CAD",
            "AUD",
            "NZD",
            "SGD",
            "HKD",
            "MXN",
        )
