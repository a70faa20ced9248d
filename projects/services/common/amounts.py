"""What a design uses and costs, with the amounts that its measure derives."""

import re
from collections.abc import Container, Iterable, Mapping
from typing import Any

from solvers.documents.goals import (
    GOAL_WORDS,
    LIFE_CYCLE_COST,
    RUNNING_COST,
    is_mission,
)
from solvers.vocabulary import DERIVED_NAMES, with_unit

DERIVED_NAMES = DERIVED_NAMES


def name_of(resource: str) -> str:
    return DERIVED_NAMES.get(resource, resource)


def with_names(sentence: str) -> str:
    """One of the engine's, which has the keys of derived amounts. Quoted text stays."""
    return re.sub(r'"[^"]*"|\w+', lambda word: name_of(word[0]), sentence)


def unit_of(resource: str, units: Mapping[str, str]) -> str:
    """Derived costs are in the currency of `cost`."""
    inherited = units.get("cost", "") if resource in (RUNNING_COST, LIFE_CYCLE_COST) else ""
    return units.get(resource) or inherited


def heading_of(resource: str, units: Mapping[str, str]) -> str:
    name = name_of(resource)
    return with_unit(name, {name: unit_of(resource, units)})


def rounded(resource: str, amount: float) -> float:
    """A derived amount is an expectation, whose last digits say nothing."""
    if resource not in DERIVED_NAMES:
        return amount
    return round(amount) if abs(amount) >= 1000 else float(f"{amount:.4g}")


def amounts_of(figures: Mapping[str, Any]) -> dict[str, Any]:
    """The totals of a result or of an analysis's point, after its life-cycle cost if it has one."""
    priced = figures.get(LIFE_CYCLE_COST)
    return ({} if priced is None else {LIFE_CYCLE_COST: priced}) | dict(figures["totals"])


def with_amounts(figures: Mapping[str, Any]) -> dict[str, Any]:
    """For showing or subtracting the life-cycle cost as one more total."""
    return {**figures, "totals": amounts_of(figures)}


def priced_alike(*figures: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """`with_amounts` if all have a life-cycle cost, since a missing one is not 0."""
    priced = all(own.get(LIFE_CYCLE_COST) is not None for own in figures)
    return [with_amounts(own) if priced else own for own in figures]


def worth_showing(totals: Iterable[Mapping[str, Any]], asked: Container[str] = ()) -> list[str]:
    """Their names, less the derived ones that are 0 throughout and that nobody `asked` about."""
    used: dict[str, bool] = {}
    for own in totals:
        for name, amount in own.items():
            used[name] = used.get(name, False) or bool(amount)
    return [name for name in used if used[name] or name not in DERIVED_NAMES or name in asked]


def limitable(named: Iterable[str], measure: str) -> list[str]:
    """The resources that can take a limit or be a curve's axis, from those a revision names."""
    names = dict.fromkeys([*named, *GOAL_WORDS[measure].derived])
    return [name for name in names if name != LIFE_CYCLE_COST or is_mission(measure)]
