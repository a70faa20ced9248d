"""The labels of the targets and the life cycle of repaired systems, however they are worded."""

from __future__ import annotations

import re
from decimal import Decimal

from solvers.documents.goals import RUNNING_COST, SPURIOUS_TRIPS
from solvers.formats.sheets.units import seconds_in, words

_WANTED = r"(?:target|goal|required|requirement)"
_AT_LEAST = rf"(?:{_WANTED}|min|minimum)"
_AT_MOST = rf"(?:{_WANTED}|max|maximum|allowed|allowable|limit|budget)"
_A_YEAR = r"(?:(?:per|a) (?:year|yr|y|a|annum)|p a)"


def _either_side(qualifier: str, name: str) -> str:
    return rf"(?:{qualifier} (?:system )?(?:{name})|(?:system )?(?:{name}) {qualifier})"


_PERCENT = r"(?: (?P<unit>percent))?"
_REST = r"(?: (?:in )?(?P<unit>.+))?"
# A price's currency, and nothing that would make it another quantity.
_MONEY = r"(?: (?:in )?(?!per\b)\S{1,5})?"
_PATTERNS = {
    "availability": _either_side(_AT_LEAST, "availability|uptime") + _PERCENT,
    "unavailability": _either_side(_AT_MOST, "unavailability") + _PERCENT,
    "downtime_cost_per_hour": (
        rf"(?:(?:downtime|outage) cost|cost of downtime){_MONEY} per (?:hour|hr|h){_MONEY}|"
        rf"cost per hour of downtime{_MONEY}"
    ),
    "downtime_minutes_per_year": (
        _either_side(_AT_MOST, "(?:annual |yearly )?down ?time") + r"(?! cost)" + _REST
    ),
    "pfd": _either_side(_AT_MOST, "pfd ?(?:avg)?"),
    "sil": _either_side(_AT_LEAST, "sil|safety integrity level"),
    "years": r"(?:life ?cycle(?: length| period)?|(?:analysis|study) period)(?! cost)" + _REST,
    "discount_rate": rf"discount rate{_PERCENT}(?: {_A_YEAR})?",
    "cost_per_trip": rf"(?:cost per (?:spurious )?trip|(?:spurious )?trip cost){_MONEY}",
    RUNNING_COST: (
        _either_side(_AT_MOST, f"running costs? {_A_YEAR}|(?:annual|yearly) running costs?")
        + _MONEY
    ),
    SPURIOUS_TRIPS: _either_side(_AT_MOST, f"(?:spurious )?trips {_A_YEAR}"),
}
_LABELS = {key: re.compile(pattern) for key, pattern in _PATTERNS.items()}


def goal_label(folded: str) -> tuple[str, str] | None:
    """The key that these words set, and the unit that they give."""
    for key, pattern in _LABELS.items():
        if match := pattern.fullmatch(folded):
            unit = match.groupdict().get("unit") or ""
            if key == "years" and unit and not seconds_in(unit):
                return None
            return key, "%" if unit == "percent" else unit
    return None


def minutes_a_year(value: Decimal, unit: str) -> Decimal:
    """Raises `ValueError`."""
    seconds = seconds_in(re.sub(_A_YEAR, "", words(unit)).strip())
    if seconds is None:
        raise ValueError("needs a unit, such as minutes a year or hours a year")
    return value * seconds / 60
