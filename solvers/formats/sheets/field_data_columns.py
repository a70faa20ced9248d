"""Failures and the hours in which they were seen. Each column settles what the other means."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from solvers.formats.sheets.fields import Meaning
from solvers.formats.sheets.layout import is_numeric
from solvers.formats.sheets.units import words
from solvers.formats.sheets.values import written

if TYPE_CHECKING:
    from solvers.formats.sheets.columns import Column

_A_TIME = re.compile(r"\b(hours?|hrs?|h|time|exposure|years)\b|stunden")
_OF_FAILING = re.compile(r"\b(fail\w*|faults?|events?|returns?|removals?|ausfälle)\b")


def pair_field_data(columns: list[Column]) -> None:
    """`Failures` alone is a rate with no unit. Beside `Unit hours` it is a count."""
    senses = {column.sense for column in columns}
    counts = [column for column in columns if _may_count_failures(column)]
    unknown = [
        column
        for column in columns
        if not (column.meaning or column.unread or column.question or column.answered)
        and any(map(is_numeric, column.cells))
    ]
    if "unit_hours" in senses and "failures_seen" not in senses:
        for column in counts:
            column.meaning, column.guessed = Meaning("failures_seen"), "failures_seen"
        for column in () if counts else unknown:
            if _OF_FAILING.search(words(column.heading)):
                column.ask("may count the failures in service. Does it?", {"Failures seen": "Yes"})
    elif "unit_hours" not in senses and (counts or "failures_seen" in senses):
        for column in unknown:
            if _A_TIME.search(words(column.heading)):
                _ask_about_hours(column, counts)


def _may_count_failures(column: Column) -> bool:
    is_bare = column.meaning == Meaning("failure_rate") and words(column.heading) == "failures"
    has_units = any((number := written(cell)) and number.unit for cell in column.cells)
    return is_bare and not has_units and not column.answered


def _ask_about_hours(column: Column, counts: list[Column]) -> None:
    """It may be the time of one unit, which would overstate the rate by the size of the fleet."""
    options = {"Unit hours": "Yes, in hours", "Unit hours (years)": "Yes, in years"}
    column.ask("may be the time in service of all units together. Is it?", options)
    # Until that is answered, nothing else need be asked about the failures.
    for count in counts:
        count.meaning = Meaning("failures_seen")
