"""Setting a document's measure and target, so that the one stays in the words of the other."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from solvers.base.decimals import EXACT, as_written, plain_number
from solvers.base.errors import printable
from solvers.documents.goals import GOAL_WORDS, LIFE_CYCLE_COST, measure_key
from solvers.formats.numbers import parse_decimal
from solvers.vocabulary import MEASURES

PRICE_KEYS = {"downtime_cost_per_hour": "availability", "cost_per_trip": "pfd"}
LIFE_CYCLE_KEYS = ("years", "discount_rate", *PRICE_KEYS)


def _folded(text: str) -> str:
    return " ".join(re.findall("[a-z]+", text[:100].lower()))


_MEASURE_NAMES = {
    _folded(name): key for key, words in MEASURES.items() for name in (key, words.label)
} | {"pfdavg": "pfd", "pfd avg": "pfd", "sil": "pfd", "safety function": "pfd"}


def parse_measure(text: str) -> str:
    """Raises `ValueError`."""
    if _folded(text) not in _MEASURE_NAMES:
        raise ValueError(f'"{printable(text)}" is no measure; give one of {", ".join(MEASURES)}')
    return _MEASURE_NAMES[_folded(text)]


def parse_sil(text: str) -> Decimal:
    """`2` or `SIL 2`. Raises `ValueError`."""
    return parse_decimal(re.sub(r"(?i)^\s*sil[ -]?", "", text))


def stated_measure(head: Mapping[str, Any], before: str | None = None) -> str | None:
    """As named, or as the goal's words say. The measure `before` stays if they are its words."""
    if isinstance(head.get("measure"), str) and head["measure"] in GOAL_WORDS:
        return str(head["measure"])
    goal = head.get("goal") or {}
    for key in [*filter(None, [before]), *GOAL_WORDS]:
        words = GOAL_WORDS[key]
        targeted = any(goal.get(target) is not None for target in words.targets)
        if targeted or goal.get("maximize") == words.maximize:
            return key
    return None


def in_measure(document: dict[str, Any], measure: str) -> dict[str, Any]:
    """The document, stating the measure unless it implies it. A target is never translated."""
    if measure_key(document) == measure:
        return document
    changed = document | {"measure": measure}
    if isinstance(goal := document.get("goal"), dict) and set(goal) == {"maximize"}:
        changed["goal"] = {"maximize": GOAL_WORDS[measure].maximize}
    return changed


def target_entry(key: str, value: Decimal) -> dict[str, float]:
    """A target under its key, or its complement when a float would lose its last nines."""
    loses_nines = Decimal("0.5") < value < 1 and as_written(float(value)) != value
    if key in ("reliability", "availability") and loses_nines:
        return {GOAL_WORDS[key].failure_target: float(EXACT.subtract(1, value))}
    return {key: plain_number(float(value))}


def chance_of_working(value: Decimal, measure: str) -> dict[str, float]:
    """P(works) as a target of that measure."""
    if measure == "pfd":
        return {"pfd": plain_number(float(EXACT.subtract(1, value)))}
    return target_entry(GOAL_WORDS[measure].targets[0], value)


def minimised_name(name: str, resources: Collection[str]) -> str:
    """`Life-cycle cost` as a goal spells it, unless a resource has that name."""
    is_life_cycle = _folded(name) in ("life cycle cost", "lifecycle cost", "lcc")
    return LIFE_CYCLE_COST if is_life_cycle and name not in resources else name
