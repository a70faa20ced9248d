"""The flags that set a measure, a target and a life cycle. The import API has the same fields."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from solvers.documents.goals import TARGET_KEYS
from solvers.formats.goal_settings import LIFE_CYCLE_KEYS, parse_measure, parse_sil
from solvers.formats.numbers import parse_decimal, parse_typed
from solvers.formats.settings import parse_amount
from solvers.vocabulary import MEASURES


class Flag(NamedTuple):
    key: str  # In the problem, its goal or its life cycle
    metavar: str
    parse: Callable[[str], Any]
    help: str


GOAL_FLAGS = {
    "measure": Flag("measure", "NAME", parse_measure, f"one of {', '.join(MEASURES)}"),
    "availability": Flag(
        "availability", "A", parse_decimal, "the availability to reach, as 0.9999 or 99.99%"
    ),
    "unavailability": Flag("unavailability", "U", parse_decimal, "the most unavailability"),
    "downtime_minutes": Flag(
        "downtime_minutes_per_year", "M", parse_decimal, "the most minutes of downtime a year"
    ),
    "pfd": Flag("pfd", "P", parse_decimal, "the greatest probability of failure on demand"),
    "sil": Flag("sil", "N", parse_sil, "the safety integrity level to reach, from 1 to 4"),
    "years": Flag("years", "Y", parse_typed, "the length of the life cycle"),
    "discount_rate": Flag("discount_rate", "I", parse_typed, "per year, as 0.07 or 7%"),
    "downtime_cost_per_hour": Flag(
        "downtime_cost_per_hour", "COST", parse_amount, "what an hour of downtime costs"
    ),
    "cost_per_trip": Flag("cost_per_trip", "COST", parse_amount, "what a spurious trip costs"),
}


def goal_settings(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Settings` for the parsed flags, by their names."""
    values = {f.key: given[name] for name, f in GOAL_FLAGS.items() if given.get(name) is not None}
    return {
        "measure": values.get("measure"),
        "targets": {key: values[key] for key in TARGET_KEYS if key in values},
        "life_cycle": {key: values[key] for key in LIFE_CYCLE_KEYS if key in values},
    }
