"""The numbers of one column, read with its decimal mark and in its unit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from solvers.base.decimals import EXACT
from solvers.base.errors import printable
from solvers.formats.numbers import SHARED_SIGNS, Written, describe_ambiguity, within_reach
from solvers.formats.questions import Question
from solvers.formats.resource_units import MONEY, Unit, converted, unit_of
from solvers.formats.settings import usual_name
from solvers.formats.sheets.edits import Typed
from solvers.formats.sheets.fields import USUAL_RESOURCES, Meaning
from solvers.formats.sheets.grid import Cell
from solvers.formats.sheets.units import (
    hours_in,
    hours_per_failure,
    is_count_word,
    seconds_in,
    words,
)
from solvers.formats.sheets.values import written

DECIMAL_MARKS = {"point": ".", "comma": ","}
_POINT_CURRENCIES = ("", "$", "£", "¥", "₹")


class Ambiguous(ValueError):
    """A number such as 1,234, with nothing in the file to decide it."""


def proved_marks(cells: Iterable[Cell]) -> set[str]:
    numbers = (written(c) for c in cells if isinstance(c, str) and not isinstance(c, Typed))
    return {number.proved_mark for number in numbers if number} - {""}


def decimal_question(place: str, doubt: Ambiguous, row: int) -> Question:
    options = {"point": "A point, as in 1,234.5", "comma": "A comma, as in 1.234,5"}
    return Question("decimal", f"In {place}, {doubt} Which is the decimal mark?", options, row=row)


def cell_units(cells: Iterable[Cell], resource: str) -> Counter[Unit | None]:
    """The units beside a column's numbers, in order, with None for a bare one."""
    is_money = usual_name(resource) == "cost"
    numbers = (number for cell in cells if (number := written(cell)) and number.value())
    return Counter(unit_of(number, is_money=is_money) for number in numbers)


def _currency_among(units: list[Unit]) -> str:
    """The first one. A bare $ beside named dollars is the usual dollar, so CAD is refused there."""
    named = [unit.currency for unit in units if unit.currency]
    for sign, codes in SHARED_SIGNS.items():
        if sign in named and set(named) & set(codes):
            return codes[0]
    return named[0] if named else ""


class AmountReader:
    """`marks` are the decimal marks in use: one decides an ambiguous number, two do not.

    `point_is_decimal` holds where the kind of file speaks for it, as commas between cells do.
    """

    def __init__(self, meaning: Meaning, marks: set[str], point_is_decimal: bool) -> None:
        self.meaning = meaning
        self.marks = marks
        self.point_is_decimal = point_is_decimal
        self.resource = "cost" if meaning.field.kind == "price" else meaning.resource
        self.is_money = usual_name(self.resource) == "cost"
        self.unit = unit_of(Written(None, None, unit=meaning.unit), is_money=self.is_money)
        # Where the cells give the unit, a bare number among them may be in any.
        self.needs_unit = False
        # A currency sign on every cell under "Cost (k€)" is only their format.
        self.sign_is_ornament = False
        self.marks_are_borrowed = False
        # To the unit of the column that this one is added to.
        self.factor = Decimal(1)

    @property
    def label(self) -> str:
        """The unit of the amounts. A remark such as "net" after a usual resource is none."""
        is_own = usual_name(self.resource) not in USUAL_RESOURCES
        return self.unit.label if self.unit and (is_own or self.unit.is_known) else ""

    def settle_unit(self, cells: Iterable[Cell]) -> None:
        """Where the heading gives a resource no unit, take it from the cells."""
        found = cell_units(cells, self.resource)
        units = [unit for unit in found if unit and unit.is_known]
        units = [unit for unit in units if unit.dimension == MONEY or not self.is_money]
        currency = _currency_among(units)
        if self.unit and (self.unit.is_known or not units):
            self.sign_is_ornament = all(u and u.currency and u.size == 1 for u in found)
            is_open = not self.unit.currency or currency in SHARED_SIGNS.get(self.unit.currency, ())
            if self.unit.dimension == MONEY and is_open and currency:
                scale = {1: "", 1000: "k", 10**6: "M"}.get(int(self.unit.size), self.unit.label)
                self.unit = self.unit._replace(label=scale + currency, currency=currency)
        elif currency:
            self.unit = Unit(currency, MONEY, currency=currency)
            self.needs_unit = any(unit.size != 1 for unit in units)
        elif units and units[0].dimension != MONEY and next(iter(found)) is not None:
            alike = [unit for unit in units if unit.dimension == units[0].dimension]
            self.unit = max(alike, key=lambda unit: (unit.size == 1, found[unit], unit.size))
            self.needs_unit = True

    def measured(self, cell: Cell, resource: str) -> tuple[Decimal, str]:
        """A limit, and the unit that it is written in."""
        number, value = self.number(cell)
        is_money, is_usual = usual_name(resource) == "cost", usual_name(resource) in USUAL_RESOURCES
        own = unit_of(Written(None, None, unit=self.meaning.unit), is_money=is_money)
        own = own if own and (own.is_known or not is_usual) else None
        unit = unit_of(number, is_money=is_money)
        if number.percent and self.meaning.unit != "%":
            raise ValueError(f'must be an amount, not the percentage "{printable(cell)}"')
        if own and unit:
            is_twofold = own.is_scaled_money and unit.size == 1
            if is_twofold or converted(value, unit, own) is None:
                raise ValueError(
                    f"is headed {printable(own.label)}, but in {printable(unit.label)}"
                )
            if own.currency and not unit.currency:
                return converted(value, unit, own) or value, own.label
        unit = unit or own
        if unit and not unit.is_known and is_usual:
            raise ValueError(f'"{printable(cell)}" is not a number in a known unit')
        return EXACT.scaleb(value, 2 * number.percent), unit.label if unit else ""

    def amount(self, cell: Cell) -> Decimal:
        """A plain number, a share, a use of a resource, or a time in hours."""
        number, value = self.number(cell)
        kind = self.meaning.field.kind
        if kind in ("use", "price"):
            return EXACT.multiply(self._in_column_unit(cell, number, value), self.factor)
        if kind == "time":
            unit = number.unit or self.meaning.unit
            seconds = seconds_in(unit) if self.meaning.field.measures or hours_in(unit) else None
            if seconds is None or number.percent or number.currency:
                raise ValueError(f'"{printable(cell)}" needs a unit of time, such as h or years')
            own = 1 if self.meaning.key == "failover" else 3600
            return value * seconds / own if seconds % own else EXACT.multiply(value, seconds // own)
        if number.currency or (number.unit and not is_count_word(number.unit)):
            raise ValueError(f'must be a plain number, not "{printable(cell)}"')
        in_percent = self.meaning.unit == "%" and not number.percent
        return EXACT.scaleb(value, -2) if in_percent else value

    def rate(self, cell: Cell) -> tuple[Decimal, int]:
        """That many failures in that many hours."""
        number, value = self.number(cell)
        unit = number.unit or self.meaning.unit
        if number.percent:
            unit = words(unit).removeprefix("percent")
        hours = hours_per_failure(unit)
        if hours is None or number.currency:
            raise ValueError(f'"{printable(cell)}" needs a unit of rate, such as FIT or per hour')
        return value, hours

    def number(self, cell: Cell) -> tuple[Written, Decimal]:
        number = written(cell)
        if number is None:
            raise ValueError(f'"{printable(cell)}" is not a number')
        if number.unit[:1] in ("^", "*", "†", "‡"):
            raise ValueError(
                f'"{printable(cell)}" has a footnote mark, or a power; give the number alone'
            )
        mark = "."
        if number.ambiguous:
            if self._may_be_thousands(cell, number):
                raise Ambiguous(describe_ambiguity(str(cell), number))
            if len(self.marks) == 1:
                (mark,) = self.marks
            elif self.marks or not self.point_is_decimal or "," in str(cell):
                raise Ambiguous(describe_ambiguity(str(cell), number))
        return number, within_reach(number.value(mark))

    def _may_be_thousands(self, cell: Cell, number: Written) -> bool:
        """`4.800 €` and `42.000` hours are in doubt, whatever the other columns are like."""
        if not self.marks_are_borrowed or self.marks == {","} or "." not in str(cell):
            return False
        if self.meaning.field.kind == "time":
            return hours_in(number.unit or self.meaning.unit) == 1
        unit = unit_of(number, is_money=self.is_money) or self.unit
        return bool(unit and unit.size == 1 and unit.currency not in _POINT_CURRENCIES)

    def _in_column_unit(self, cell: Cell, number: Written, value: Decimal) -> Decimal:
        if number.percent and self.meaning.unit == "%":
            return EXACT.scaleb(value, 2)
        unit = unit_of(number, is_money=self.is_money)
        if not number.percent and (not value or (unit is None and not self.needs_unit)):
            return value
        shown = printable(cell)
        if number.percent:
            raise ValueError(f'must be an amount, not the percentage "{shown}"')
        if unit and self.unit:
            if (amount := converted(value, unit, self.unit)) is not None:
                return value if self.sign_is_ornament else amount
            if unit.currency and self.unit.currency:
                raise ValueError(
                    f"is in {unit.currency}, but the column is in {self.unit.currency}; "
                    "give every amount in one currency"
                )
            if unit.is_known or self.meaning.unit:
                own = printable(self.unit.label)
                raise ValueError(f'"{shown}" is not in the column\'s unit, {own}')
        if unit and (self.is_money or not unit.is_known):
            raise ValueError(f'"{shown}" is not a number in a known unit')
        raise ValueError(
            f'"{shown}" is not in the unit of the rows above; put a unit in the heading'
        )
