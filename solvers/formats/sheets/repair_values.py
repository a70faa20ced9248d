"""The cells of repair and safety columns that hold more than one plain figure."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from typing import TYPE_CHECKING

from solvers.base.decimals import EXACT, as_written
from solvers.base.errors import printable
from solvers.formats.resource_units import WHOLE, Unit, converted
from solvers.formats.sheets import values
from solvers.formats.sheets.fields import Meaning
from solvers.formats.sheets.grid import Cell, tidy

if TYPE_CHECKING:
    from solvers.formats.sheets.amounts import AmountReader
    from solvers.formats.sheets.columns import Column
    from solvers.formats.sheets.findings import Findings
    from solvers.formats.sheets.records import Record

# Under "Spare uses", as a blank leaves a spare at the unit's cost.
FREE = "free"
_SEPARATOR = re.compile(r" ?[;|] ?|, | or ")
_MOST_CANDIDATES = 1_000


def read_votings(text: str) -> list[str]:
    """The candidates in `1oo2, 2oo3`. Empty where the cell says anything else."""
    pieces = re.split(r"[,;|]| or ", text, maxsplit=_MOST_CANDIDATES)
    votes = [values.read_vote(piece) for piece in pieces if piece.strip()]
    whole = [f"{vote.required}oo{vote.units}" for vote in votes if vote and vote.units]
    return whole if len(whole) == len(votes) else []


def read_intervals(cell: Cell, amounts: AmountReader) -> list[float]:
    """`6; 12` under a unit, `6 months, 1 year`, or `1, 2, 4 years`, in hours."""
    if not isinstance(cell, str):
        return [values.as_number(amounts.amount(cell))]
    pieces = _SEPARATOR.split(tidy(cell).rstrip(";"), _MOST_CANDIDATES)
    last, hours = values.written(pieces[-1]), []
    for piece in pieces:
        number = values.written(piece)
        has_comma = re.match(r"[1-9][0-9]*,[0-9]", piece) and amounts.marks != {","}
        if has_comma and (number is None or number.with_point is None):
            raise ValueError(
                f'"{printable(piece)}" may be one interval or several; put semicolons between '
                "intervals, and a point before decimals"
            )
        unit = last.unit if last and number and not number.unit else ""
        hours.append(values.as_number(amounts.amount(type(cell)(f"{piece} {unit}".rstrip()))))
    return hours


def add_safe_rates(record: Record, findings: Findings) -> None:
    """A certificate gives λSD and λSU, whose sum is λS."""
    halves = record.take("fit_safe_detected") + record.take("fit_safe_undetected")
    if not halves:
        return
    total = values.as_number(sum((as_written(half.value) for half in halves), Decimal(0)))
    stated = next((entry for entry in record.entries if entry.meaning.key == "fit_safe"), None)
    if negative := next((half for half in halves if half.value < 0), None):
        findings.fault(negative.row, negative.column, "must be at least 0")
    elif stated is None:
        meaning = Meaning("fit_safe")
        record.entries.append(halves[0]._replace(meaning=meaning, path=meaning.path, value=total))
    elif len(halves) == 2 and not math.isclose(stated.value, total, rel_tol=0.005):
        findings.fault(stated.row, stated.column, f"is not the sum of λSD and λSU, {total:,} FIT")


def factor_between(own: Unit | None, wanted: Unit | None) -> Decimal | None:
    """From one column's unit to another's. With no unit, a column is in whole money, kg or W."""
    if own and wanted and own.is_known and wanted.is_known:
        return converted(Decimal(1), own, wanted)
    is_plain = all(unit is None or not unit.is_known or unit.size == 1 for unit in (own, wanted))
    return Decimal(1) if is_plain else None


def join_units(column: Column, own: AmountReader, main: AmountReader, findings: Findings) -> None:
    """A spare's use and a running cost are added to the parts' use, so they come in its unit."""
    factor = factor_between(own.unit, main.unit)
    # Where the cells of the main column are in several units, a bare number may be in any.
    if factor is not None and (own.unit or not main.needs_unit):
        own.factor = factor
    elif own.label or not main.unit:
        wanted = main.label or "no unit"
        message = f"is in {own.label}, and the {main.meaning.resource} in {wanted}; give one unit"
        findings.column_fault(column, message)
    else:
        whole = main.unit.currency or WHOLE
        labels = [main.label, whole] if main.unit.is_scaled_money else [main.label]
        text = f"gives no unit, and the {main.meaning.resource} is in {main.label}. What is it in?"
        column.ask(text, {f"in {label}": label for label in labels})
        assert column.question is not None
        findings.ask(column.question)


def in_unit(amount: Decimal, own: Unit | None, wanted: Unit | None) -> Decimal:
    """A price that stands alone. A plain number is in the `wanted` unit. Raises `ValueError`."""
    factor = factor_between(own, wanted) if own else Decimal(1)
    if own and factor is None:
        costs = f"are in {wanted.label}" if wanted else "give no unit"
        raise ValueError(f"is in {own.label}, but the costs {costs}; give it as they are")
    return EXACT.multiply(amount, factor or 1)
