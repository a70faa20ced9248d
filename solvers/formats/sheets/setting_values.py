"""The cell beside a setting's label, read into the head of a problem."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any, NamedTuple

from solvers.base.errors import printable
from solvers.documents.goals import RUNNING_COST, TARGET_KEYS
from solvers.formats.goal_settings import (
    LIFE_CYCLE_KEYS,
    PRICE_KEYS,
    parse_measure,
    parse_sil,
    target_entry,
)
from solvers.formats.sheets.amounts import AmountReader
from solvers.formats.sheets.fields import Meaning
from solvers.formats.sheets.goal_labels import minutes_a_year
from solvers.formats.sheets.grid import Cell, tidy, tidy_prose, unquote
from solvers.formats.sheets.setting_labels import (
    Label,
)
from solvers.formats.sheets.units import HOURS_A_YEAR
from solvers.formats.sheets.values import as_number

GOAL_KEYS = ("maximize", "minimize", *TARGET_KEYS)


class StatedLimit(NamedTuple):
    """A limit in the unit that it was written in."""

    label: Label
    amount: Decimal
    unit: str
    row: int


class SettingValues:
    """`limits` and `prices` repeat those of `head` with their units, to be converted later."""

    def __init__(self, marks: set[str], point_is_decimal: bool) -> None:
        self.marks = marks
        self.point_is_decimal = point_is_decimal
        self.head: dict[str, Any] = {}
        self.limits: list[StatedLimit] = []
        self.prices: list[StatedLimit] = []

    def store(self, label: Label, cell: Cell, row: int, *, quoted: bool) -> object:
        """Gives the value, to hold against another row's. Raises ValueError."""
        if label.key == "limits":
            cell = re.sub(r"^(≤|<=?|max\.?) *", "", cell) if isinstance(cell, str) else cell
            like = "cost" if label.resource == RUNNING_COST else label.resource
            amount, unit = self._reader("uses", label.unit).measured(cell, like)
            self.limits.append(StatedLimit(label, amount, unit, row))
            self.head.setdefault("limits", {})[label.resource] = as_number(amount)
            return amount, unit
        if label.key == "resource_units":
            self.head.setdefault(label.key, {})[label.whole] = unquote(tidy(str(cell)))
            return str(cell)
        if label.key in PRICE_KEYS:
            amount, unit = self._reader("uses", label.unit).measured(cell, "cost")
            self.prices.append(StatedLimit(label, amount, unit, row))
            self.head.setdefault("life_cycle", {})[label.key] = as_number(amount)
            return amount, unit
        entry = self._entry(label, cell, quoted=quoted)
        owner = owner_of(label.key)
        (self.head.setdefault(owner, {}) if owner else self.head).update(entry)
        return entry

    def _entry(self, label: Label, cell: Cell, *, quoted: bool) -> dict[str, Any]:
        key = label.key
        if key in ("name", "description", "minimize", "maximize"):
            text = (tidy_prose if key == "description" else tidy)(str(cell))
            if key == "maximize":
                return {key: text.lower().replace(" ", "_")}
            return {key: unquote(text) if quoted else text}
        if key == "measure":
            return {key: parse_measure(str(cell))}
        if key == "sil":
            return {key: as_number(parse_sil(str(cell)))}
        if key == "years":
            hours = self._reader("mtbf", label.unit or "years").amount(cell)
            return {key: as_number(hours / HOURS_A_YEAR)}
        if key == "downtime_minutes_per_year":
            number, value = self._reader("mtbf").number(cell)
            unit = "" if number.percent or number.currency else number.unit or label.unit
            return {key: as_number(minutes_a_year(value, unit))}
        if key == "mission_hours":
            return {key: as_number(self._reader("mtbf", label.unit).amount(cell))}
        amount = self._reader("reliability", label.unit).amount(cell)
        if key not in ("reliability", "availability"):
            return {key: as_number(amount)}
        if label.unit == "%" and amount <= Decimal("0.01"):
            raise ValueError(f'is headed as a percentage, but is "{printable(cell)}"; write 99%')
        return target_entry(key, amount / 100 if 50 < amount <= 100 else amount)

    def _reader(self, like: str, unit: str = "") -> AmountReader:
        return AmountReader(Meaning(like, unit), self.marks, self.point_is_decimal)


def owner_of(key: str) -> str:
    """The object of a document that holds a setting. Empty for the document itself."""
    return "goal" if key in GOAL_KEYS else "life_cycle" if key in LIFE_CYCLE_KEYS else ""
