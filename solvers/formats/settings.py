"""What a parts list does not say: the mission, the limits and the goal."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from solvers.base.decimals import as_written, plain_number
from solvers.base.errors import Fault, ProblemError, printable
from solvers.documents.goals import (
    GOAL_WORDS,
    LIFE_CYCLE_COST,
    RUNNING_COST,
    TARGET_KEYS,
    is_mission,
    measure_key,
)
from solvers.formats.goal_settings import (
    chance_of_working,
    in_measure,
    minimised_name,
    stated_measure,
    target_entry,
)
from solvers.formats.numbers import normalised, parse_typed, read_number
from solvers.formats.resource_units import MONEY, converted, unit_of, unit_or_label
from solvers.validation.nodes import entries

_SAME_RESOURCE = {"price": "cost", "mass": "weight"}


class Measured(float):
    """A limit that was typed with its unit."""

    unit: str = ""

    def __str__(self) -> str:
        return f"{plain_number(float(self))} {self.unit}"


@dataclass(frozen=True)
class Settings:
    """Values that set or override those of a file.

    `target` is P(works) in the problem's measure, and `targets` has targets by their keys in a
    goal. A limit, a target or a value of the life cycle that is None is taken away.
    """

    name: str | None = None
    mission_hours: float | None = None
    limits: Mapping[str, float | None] = field(default_factory=dict)
    minimize: str | None = None
    target: Decimal | None = None
    measure: str | None = None
    targets: Mapping[str, Decimal | None] = field(default_factory=dict)
    life_cycle: Mapping[str, float | None] = field(default_factory=dict)

    @property
    def has_target(self) -> bool:
        return self.target is not None or any(v is not None for v in self.targets.values())

    def measure_over(self, before: str | None) -> str | None:
        """The measure that these values ask for, or else the one `before`."""
        return stated_measure({"measure": self.measure, "goal": self.targets}, before) or before

    @property
    def limited(self) -> list[str]:
        return [name for name, limit in self.limits.items() if limit is not None]

    def applied_to(self, document: Any) -> Any:
        """A copy of the document with these values. What is malformed is left for validation."""
        if not isinstance(document, dict):
            return document
        changed = dict(document)
        if self.name:
            changed["name"] = self.name
        if self.mission_hours is not None:
            changed["mission_hours"] = self.mission_hours
        limits = document.get("limits", {})
        if isinstance(limits, dict) and (self.limited or (limits and self.limits)):
            known = resources_in(document)
            given = {match_resource(name, known): limit for name, limit in self.limits.items()}
            merged = limits | {name: _in_own_unit(document, name, v) for name, v in given.items()}
            changed["limits"] = {
                name: limit
                for name, limit in merged.items()
                if limit is not None or name not in given
            }
        if self.life_cycle and isinstance(before := document.get("life_cycle") or {}, dict):
            stated = before | {
                key: _in_own_unit(document, "cost", value, ("life_cycle", key))
                for key, value in self.life_cycle.items()
            }
            changed["life_cycle"] = {key: v for key, v in stated.items() if v is not None}
            if not changed["life_cycle"]:
                del changed["life_cycle"]
        measure = self.measure_over(measure_key(changed))
        assert measure is not None
        old = document["goal"] if isinstance(document.get("goal"), dict) else {}
        if self.minimize is not None or self.has_target or (self.targets and "minimize" in old):
            changed["goal"] = self._goal(old, resources_in(document), measure)
        return in_measure(changed, measure)

    def _target(self, old: dict[str, Any], measure: str) -> dict[str, Any]:
        if not self.has_target:
            return {key: old[key] for key in TARGET_KEYS if key in old and key not in self.targets}
        given = [target_entry(key, v) for key, v in self.targets.items() if v is not None]
        given += [] if self.target is None else [chance_of_working(self.target, measure)]
        if len(given) > 1:
            raise ProblemError("A goal has one target; give only one.")
        return given[0]

    def _goal(self, old: dict[str, Any], known: list[str], measure: str) -> dict[str, Any]:
        target = self._target(old, measure)
        resource = old.get("minimize") if self.minimize is None else None
        if self.minimize:
            resource = minimised_name(match_resource(self.minimize, known), known)
        elif not target and (resource != LIFE_CYCLE_COST or is_mission(measure)):
            return {"maximize": GOAL_WORDS[measure].maximize}
        if resource is None:
            resource = known[0] if len(known) == 1 else match_resource("cost", known)
            if resource not in known:
                raise ProblemError("A target needs a resource to minimise; name one (--minimize).")
        return {"minimize": resource} | target


def split_pair(text: str) -> tuple[str, str]:
    """`NAME=VALUE`. Raises `ValueError`."""
    name, _, value = text.rpartition("=")
    if not name.strip():
        raise ValueError(f'"{printable(text)}" needs a name, then "=", then a value.')
    return name.strip(), value.strip()


def parse_limit(text: str) -> tuple[str, float]:
    name, value = split_pair(text)
    return name, parse_amount(value)


def parse_amount(text: str) -> float:
    """A limit, with or without a unit: `300`, `660 lb` or `$1.2M`. Raises `ValueError`."""
    number = read_number(text)
    unit = unit_of(number) if number else None
    if number is None or unit is None or not unit.is_known:
        return parse_typed(text)
    amount = Measured(parse_typed(normalised(text).removesuffix(number.unit)))
    amount.unit = unit.label
    return amount


def _in_own_unit(
    document: dict[str, Any], name: str, limit: float | None, path: tuple[str, ...] = ()
) -> float | None:
    if not isinstance(limit, Measured):
        return limit
    units = document.get("resource_units")
    like = "cost" if name == RUNNING_COST and name not in resources_in(document) else name
    own = units.get(like) if isinstance(units, dict) else None
    given, amount = unit_or_label(limit.unit), as_written(float(limit))
    if isinstance(own, str):
        value = converted(amount, given, unit_or_label(own))
        cause = f"the parts are in {printable(own)}, and no exact factor joins them"
    else:
        is_plain = given.size == 1 and (given.dimension == MONEY or usual_name(like) != "cost")
        value, cause = amount if is_plain else None, "the parts give no unit"
    if value is None:
        message = f"is in {printable(limit.unit)}, but {cause}; give it as a plain number"
        place = f"The {path[-1].replace('_', ' ')}" if path else f"The limit on {printable(name)}"
        raise ProblemError([Fault(path or ("limits", name), place, message)])
    return plain_number(float(value))


def as_reliability(value: Decimal) -> dict[str, float]:
    """A reliability under its key, or its complement when a float would lose its last nines."""
    return target_entry("reliability", value)


def resources_in(document: object) -> list[str]:
    """The resources that an unchecked document names, in order of first mention."""
    named: dict[str, object] = {}
    for subsystem in entries(document, "subsystems"):
        waiting = (entries(subsystem, "parts") + entries(subsystem, "schemes"))[::-1]
        while waiting:
            user = waiting.pop()
            for key in ("uses", "spare_uses") if isinstance(user, dict) else ():
                named.update(user[key] if isinstance(user.get(key), dict) else {})
            waiting += entries(user, "components")[::-1]
    return list(named)


def usual_name(resource: str) -> str:
    """One name for a resource that goes by several."""
    folded = resource.casefold()
    return _SAME_RESOURCE.get(folded, folded)


def match_resource(name: str, known: Sequence[str]) -> str:
    """The one known resource that the name stands for, else the name."""
    alike = [other for other in known if usual_name(other) == usual_name(name)]
    return alike[0] if len(alike) == 1 else name
