"""Which measure a problem is in, and the words that its goal may use."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

MeasureKey = Literal["reliability", "reliability_with_repair", "availability", "pfd"]

HOURS_PER_YEAR = 8760
MINUTES_PER_YEAR = 60 * HOURS_PER_YEAR

RUNNING_COST, SPURIOUS_TRIPS = "running_cost_per_year", "spurious_trips_per_year"
# A goal may minimise it, but it is no resource: it does not add up over subsystems.
LIFE_CYCLE_COST = "life_cycle_cost"


class GoalWords(NamedTuple):
    maximize: str
    targets: tuple[str, ...]
    failure_target: str  # The one that states the greatest failure probability
    derived: tuple[str, ...] = ()  # Resources that the measure works out


_MISSION = GoalWords("reliability", ("reliability", "failure_probability"), "failure_probability")
GOAL_WORDS: dict[str, GoalWords] = {
    "reliability": _MISSION,
    "reliability_with_repair": _MISSION,
    "availability": GoalWords(
        "availability",
        ("availability", "unavailability", "downtime_minutes_per_year"),
        "unavailability",
        (RUNNING_COST,),
    ),
    "pfd": GoalWords("risk_reduction", ("pfd", "sil"), "pfd", (RUNNING_COST, SPURIOUS_TRIPS)),
}
TARGET_KEYS = tuple(dict.fromkeys(key for words in GOAL_WORDS.values() for key in words.targets))


def measure_key(document: Mapping[str, Any]) -> str:
    """The measure of a document, which may be unfinished: as stated, or as its goal implies."""
    stated, goal = document.get("measure"), document.get("goal")
    if isinstance(stated, str) and stated in GOAL_WORDS:
        return stated
    for key, words in GOAL_WORDS.items() if isinstance(goal, Mapping) else ():
        assert goal is not None
        targeted = any(goal.get(target) is not None for target in words.targets)
        if targeted or goal.get("maximize") == words.maximize:
            return key
    return "reliability" if document.get("life_cycle") is None else "availability"


def is_mission(measure: str) -> bool:
    return GOAL_WORDS[measure] is _MISSION


def amount_of(figures: Mapping[str, Any], name: str) -> Any:
    """What a result, or an analysis's point, has of what a goal minimises. None without it."""
    return figures.get("totals", {}).get(
        name, figures.get(name) if name == LIFE_CYCLE_COST else None
    )
