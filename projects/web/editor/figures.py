"""The figure of a key as it is typed, in any fitting unit. Reading raises ValueError."""

import re
from decimal import Decimal
from typing import Any

from projects.web.numbers import Reader, for_editing
from solvers.base.errors import printable
from solvers.documents.goals import RUNNING_COST
from solvers.formats.numbers import within_reach
from solvers.formats.sheets.units import hours_per_failure, seconds_in
from solvers.formats.sheets.values import read_vote

PRICES = (
    *("yearly_cost", "repair_cost", "test_cost", "downtime_cost_per_hour", "cost_per_trip"),
    RUNNING_COST,
)
_FIT_KEYS = ("fit_du", "fit_dd", "fit_safe")
# Times that may be given in minutes or seconds, with the seconds in their own unit.
_SHORT_TIMES = {
    "mttr_hours": (3600, "h"),
    "recovery_hours": (3600, "h"),
    "downtime_minutes_per_year": (60, "min"),
    "failover_seconds": (1, "s"),
}
# No data sheet has so few FIT, but that many failures an hour is usual.
_LIKE_AN_HOURLY_RATE = Decimal("1e-4")


def for_typing(key: str, value: Any, *, grouped: bool = False) -> str:
    """A value in a form that reads back the same."""
    if isinstance(value, list):
        return "; ".join(for_typing(key, entry, grouped=grouped) for entry in value)
    if isinstance(value, str):
        return value
    doubtful = key in _FIT_KEYS and 0 < value < _LIKE_AN_HOURLY_RATE
    return for_editing(value, grouped=grouped) + " FIT" * doubtful


def read_figure(reader: Reader, key: str, text: str) -> tuple[Decimal, str]:
    """The value, and the name of its unit."""
    if key in PRICES:
        return reader.amount(text, "cost"), reader.units.get("cost", "")
    if key in _FIT_KEYS:
        return _fit(reader, text), "FIT"
    if key in _SHORT_TIMES:
        seconds, unit = _SHORT_TIMES[key]
        return _short_time(reader, text, seconds), unit
    return (reader.hours(text), "h") if key.endswith("_hours") else (reader.number(text), "")


def read_limit(reader: Reader, resource: str, text: str) -> tuple[Decimal, str]:
    """The running cost is in the currency of cost, unless it has a unit of its own."""
    if resource == RUNNING_COST and resource not in reader.units:
        resource = "cost"
    return reader.amount(text, resource), reader.units.get(resource, "")


def _short_time(reader: Reader, text: str, own_seconds: int) -> Decimal:
    value, written = reader.with_unit(text)
    if written.unit and (seconds := seconds_in(written.unit)):
        return within_reach(value * seconds / own_seconds)
    if written.unit or written.currency or written.percent:
        raise ValueError(f'"{printable(text, 30)}" is not a time. Write it like 30 min or 4 h.')
    return value


def _fit(reader: Reader, text: str) -> Decimal:
    value, written = reader.with_unit(text)
    if written.unit and (hours := hours_per_failure(written.unit)):
        return within_reach(value * 10**9 / hours)
    shown = printable(text, 30)
    if written.unit or written.currency or written.percent:
        raise ValueError(f'"{shown}" is not a rate. Write it like 120 FIT or 1.2e-7/h.')
    if 0 < value < _LIKE_AN_HOURLY_RATE:
        raise ValueError(f'"{shown}" looks like a rate per hour. Write {shown}/h or {shown} FIT.')
    return value


def list_entries(text: str) -> list[str]:
    """Of `1 year; 2 years`, `8760, 17520` or `1oo2 or 2oo3`. A comma alone is part of a number."""
    return [entry.strip() for entry in re.split(r";|, | or ", text) if entry.strip()]


def read_votes(text: str) -> list[str]:
    votes = []
    for entry in list_entries(re.sub(r"(?<=\d)[ ,/]+(?=\d)", ";", text)):
        vote = read_vote(entry)
        if vote is None or vote.units is None:
            raise ValueError(f'"{printable(entry, 30)}" is no voting group. Write it like 2oo3.')
        votes.append(f"{vote.required}oo{vote.units}")
    return votes
