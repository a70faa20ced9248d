"""Columns with a known heading whose unit or sense is still open. Each becomes a question."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING

from solvers.base.errors import printable
from solvers.formats.numbers import read_number
from solvers.formats.resource_units import read_unit, scale_of
from solvers.formats.sheets.amounts import cell_units
from solvers.formats.sheets.fields import CHANCES, Meaning
from solvers.formats.sheets.headings import UNCLEAR, units_of
from solvers.formats.sheets.layout import is_numeric
from solvers.formats.sheets.values import is_blank, written

if TYPE_CHECKING:
    from solvers.formats.sheets.columns import Column

QUANTITIES = {
    "Required": "Units that must all work; spares may be added to them",
    "Repeat": "Copies in series, each given its own spares",
    "Min units": "Units fitted now, spares included; more may be added",
    "Max units": "The most units allowed, spares included",
}
# Under a heading in percent, values this small are more likely to be fractions.
_LARGEST_FRACTION = dict.fromkeys(["common_cause", "common_cause_detected"], "0.1") | dict.fromkeys(
    ["reliability", "reliability_min", "reliability_max", "switch_reliability", "duty_cycle"], "1"
)
_LARGEST_FRACTION |= {"availability": "1", "test_coverage": "1"}
_NEAR_ONE = ("reliability", "availability", "test_coverage")
_UNIT_NAMES = {
    "h": "Hours",
    "years": "Years of 8,760 hours",
    "days": "Days",
    "weeks": "Weeks",
    "months": "Months of 730 hours",
    "minutes": "Minutes",
    "s": "Seconds",
    "1000 h": "Thousands of hours",
    "per hour": "Failures per hour",
    "FPMH": "Failures per million hours (FPMH)",
    "FIT": "Failures per billion hours (FIT)",
    "per year": "Failures per year",
}


def question_unclear(column: Column) -> None:
    meaning = column.meaning
    if meaning is None:
        return
    label, kind = meaning.field.label, meaning.field.kind
    if meaning.key == "quantity":
        counts = [number.value() for cell in column.cells if (number := written(cell))]
        if any(count != 1 for count in counts):
            column.ask("may count units in series, or spares. Which is it?", QUANTITIES)
        column.meaning = None
    elif kind in ("time", "rate") and not meaning.unit:
        texts = [str(cell) for cell in column.cells if is_numeric(cell) and not is_blank(cell)]
        if not any((number := read_number(text)) and number.unit for text in texts):
            options = {
                replace(meaning, unit=unit).heading: _UNIT_NAMES[unit]
                for unit in units_of(meaning.key)
            }
            column.ask("gives no unit that is known. Which is it?", options)
    elif kind == "use":
        _question_use(column, meaning)
    elif meaning.unit == UNCLEAR:
        options = {label: "Yes"} | (
            {f"{label} (%)": "Yes, as a percentage"} if kind == "share" else {}
        )
        how = "over the whole mission" if meaning.key in CHANCES else "as its figures stand"
        column.ask(f"is qualified. Is it the {label.lower()} {how}?", options)
    elif kind == "share" and not column.answered:
        _question_percent(column, meaning)


def _question_use(column: Column, meaning: Meaning) -> None:
    unit = read_unit(meaning.unit) or scale_of(meaning.unit)
    if meaning.unit == UNCLEAR:
        text = f"is qualified. Is each figure the {printable(meaning.resource)} of one unit?"
        column.ask(text, {meaning.heading: "Yes"})
    elif unit and unit.is_scaled_money and not column.answered:
        found = cell_units(column.cells, meaning.resource)
        plain = [other.label for other in found if other and other.currency and other.size == 1]
        if plain and len(plain) == len(found):
            options = {f"in {label}": f"In {label}" for label in (unit.label, plain[0])}
            column.ask(
                f"is headed {unit.label}, but its cells say {plain[0]}. Which is it?", options
            )


def _question_percent(column: Column, meaning: Meaning) -> None:
    numbers = [number for cell in column.cells if (number := written(cell)) and not number.percent]
    values = [min(number.value("."), number.value(",")) for number in numbers]
    largest, plain = _LARGEST_FRACTION.get(meaning.key), replace(meaning, unit="").heading
    if values and meaning.unit == "%" and largest and 0 < max(values) <= Decimal(largest):
        options = {plain: "Fractions: 0.09 is 9%", f"{plain} (%)": "Percentages: 0.09 is 0.09%"}
        text = f"is headed as a percentage, but no value is above {largest}. What are they?"
        column.ask(text, options)
    elif meaning.key in _NEAR_ONE and values and all(50 < value <= 100 for value in values):
        column.meaning = replace(meaning, unit="%")
