"""Rules that tie several keys together.

They read the raw document and pass over values of the wrong type, so that their faults are
reported together with those of shape.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from solvers.base import size_limits
from solvers.base.errors import Fault, Path, fault_at, printable, suggestion
from solvers.documents.goals import (
    GOAL_WORDS,
    LIFE_CYCLE_COST,
    TARGET_KEYS,
    is_mission,
    measure_key,
)
from solvers.documents.parts import (
    CONSTANT_RATE_KEYS,
    LIFE_KEYS,
)
from solvers.documents.problem import SWITCHOVER_KEYS
from solvers.schemes import KINDS
from solvers.schemes.active import ACTIVE
from solvers.schemes.kind import next_count
from solvers.validation.nodes import Breach, Node, entries, given, members, number, objects, under
from solvers.validation.part_rules import part_breaches
from solvers.vocabulary import join_words

_ALL_SCHEME_KEYS = {key for kind in KINDS.values() for key in kind.parameters}


def rule_faults(document: Node) -> Iterator[Fault]:
    for path, message, missing in _problem(document):
        yield fault_at(document, path, message, missing=missing)


def _problem(document: Node) -> Iterator[Breach]:
    subsystems = objects(document, "subsystems")
    used: Node = {}
    timed, measure = None, measure_key(document)
    untimed = is_mission(measure) and not given(document, "mission_hours")
    for _, subsystem in subsystems:
        for user in _users(subsystem):
            used.update(members(user, "uses"))
            if measure == "availability":
                used.update(members(user, "spare_uses"))
            if timed is None and untimed and _needs_mission(user):
                timed = subsystem.get("name", "")
    resources = [name for name in used if isinstance(name, str)]
    if len(resources) > size_limits.MAX_RESOURCES:
        message = (
            f"use {len(resources):,} resources; the limit is {size_limits.MAX_RESOURCES} resources"
        )
        yield Breach(("subsystems",), message)
        return
    if timed is not None:
        message = f'is needed, because a part of "{printable(timed)}" has a rate or a life'
        yield Breach(("mission_hours",), message, missing=True)
    counted = [*resources, *GOAL_WORDS[measure].derived]
    for name in members(document, "limits"):
        if name == LIFE_CYCLE_COST and not is_mission(measure):
            yield Breach(("limits", name), "cannot be limited; a goal can minimise it")
        else:
            yield from _unused(("limits", name), name, counted)
    for name in members(document, "resource_units"):
        if name not in members(document, "limits"):
            yield from _unused(("resource_units", name), name, counted)
    if isinstance(document.get("goal"), dict):
        yield from under(("goal",), _goal(document, measure, counted))
    yield from _repeated(document, "subsystems", "name")
    for i, subsystem in subsystems:
        yield from under(("subsystems", i), _subsystem(subsystem, resources, measure))


def _users(node: Node) -> Iterator[Node]:
    """The parts of a subsystem, each with its components, and then its schemes."""
    for key in ("parts", "components", "schemes"):
        for _, user in objects(node, key):
            yield user
            if key != "schemes" and "components" in user:
                yield from _users({"components": user["components"]})


def _needs_mission(part: Node) -> bool:
    uses = members(part, "uses").values()
    return bool(given(part, *CONSTANT_RATE_KEYS, *LIFE_KEYS)) or any(
        isinstance(use, dict) and use.get("curve") == "mttf" for use in uses
    )


def _unused(path: Path, name: object, resources: list[str]) -> Iterator[Breach]:
    if name not in resources:
        message = f'nothing uses "{printable(name)}"{suggestion(name, resources)}'
        yield Breach(path, message, missing=True)


def _repeated(node: Node, key: str, field: str) -> Iterator[Breach]:
    seen: dict[str, int] = {}
    for i, entry in objects(node, key) if len(entries(node, key)) > 1 else ():
        value = entry.get(field)
        if isinstance(value, str) and seen.setdefault(value, i) != i:
            message = f'"{printable(value)}" is already the {field} of {key}[{seen[value]}]'
            yield Breach((key, i, field), message)


def _goal(document: Node, measure: str, resources: list[str]) -> Iterator[Breach]:
    goal, words = document["goal"], GOAL_WORDS[measure]
    targets = given(goal, *TARGET_KEYS)
    offered = " or ".join(f'"{key}"' for key in words.targets)
    if len(given(goal, "maximize", "minimize")) != 1:
        yield Breach((), 'needs exactly one of "maximize" and "minimize"')
    elif given(goal, "maximize"):
        if targets:
            yield Breach((targets[0],), 'a target goes with "minimize", not with "maximize"')
        elif any(
            goal["maximize"] == other.maximize != words.maximize for other in GOAL_WORDS.values()
        ):
            yield Breach(("maximize",), f'must be "{words.maximize}" under the measure {measure}')
    else:
        to_own = goal["minimize"] == LIFE_CYCLE_COST and (
            LIFE_CYCLE_COST not in resources or not is_mission(measure)
        )
        if to_own and not given(document, "life_cycle"):
            yield Breach(("minimize",), f'{LIFE_CYCLE_COST} needs a "life_cycle"', missing=True)
        elif not to_own and isinstance(goal["minimize"], str):
            yield from _unused(("minimize",), goal["minimize"], resources)
        if foreign := [key for key in targets if key not in words.targets]:
            yield Breach((foreign[0],), f"is no target under the measure {measure}; give {offered}")
        elif not targets and not to_own:
            yield Breach((), f"needs a target: {offered}", True)
        elif len(targets) > 1:
            yield Breach((), f'takes "{targets[0]}" or "{targets[1]}", not both')


def _subsystem(subsystem: Node, resources: list[str], measure: str) -> Iterator[Breach]:
    yield from _repeated(subsystem, "parts", "name")
    yield from _repeated(subsystem, "schemes", "type")
    yield from _counts(subsystem)
    for name in members(subsystem, "unit_factors"):
        yield from _unused(("unit_factors", name), name, resources)
    if subsystem.get("mixing") is True:
        yield from _mixing(subsystem)
    parts = objects(subsystem, "parts")
    for j, part in parts:
        yield from under(("parts", j), part_breaches(part, measure))
    ageing = [part for _, part in parts if given(part, *LIFE_KEYS)]
    repaired = measure == "reliability_with_repair" and any(
        given(part, "mttr_hours") for _, part in parts
    )
    switched = repaired or not is_mission(measure)
    for j, scheme in objects(subsystem, "schemes"):
        if isinstance(scheme.get("type"), str) and scheme["type"] in KINDS:
            yield from under(("schemes", j), _scheme(scheme, subsystem, ageing, switched))


def _counts(subsystem: Node) -> Iterator[Breach]:
    required = number(subsystem, "required") or 1
    fewest = number(subsystem, "min_units") or required
    most = number(subsystem, "max_units") or float("inf")
    if fewest < required:
        yield Breach(("min_units",), f"must be at least the {required:g} required")
    fewest = max(fewest, required)
    if most < fewest:
        yield Breach(("max_units",), f"must be at least the {fewest:g} units that are needed")
    for name, factors in members(subsystem, "unit_factors").items():
        if isinstance(factors, list) and factors:
            most = min(most, len(factors))
            if len(factors) < fewest:
                yield Breach(("unit_factors", name), f"needs at least {fewest:g} entries")
    if not (1 < fewest <= most and required == 1):
        return
    types = [str(scheme.get("type")) for _, scheme in objects(subsystem, "schemes")]
    if types and all(key in KINDS for key in types):
        # A scheme whose counts have no end is the easiest to satisfy, so its rule is quoted.
        widest = max((KINDS[key].counts for key in types), key=lambda rule: rule.most or math.inf)
        if next_count(types, int(fewest), int(min(most, 1e19))) is None:
            key, none = ("min_units", "none") if widest.most else ("max_units", "neither")
            yield Breach((key,), f"{widest.rule}; {none} is allowed")


def _mixing(subsystem: Node) -> Iterator[Breach]:
    parts = [part for _, part in objects(subsystem, "parts")]
    types = [scheme.get("type") for _, scheme in objects(subsystem, "schemes")]
    clashes = {
        "any scheme but active": any(key != ACTIVE.key for key in types),
        "upgrade": any(given(part, "upgrade") for part in parts),
        "a reliability range": any(members(part, "reliability") for part in parts),
        "unit_factors": subsystem.get("unit_factors"),
        "common_cause": subsystem.get("common_cause"),
    }
    if found := [what for what, clash in clashes.items() if clash]:
        yield Breach(("mixing",), f"cannot be used with {join_words(found)}")


def _scheme(scheme: Node, subsystem: Node, ageing: list[Node], switched: bool) -> Iterator[Breach]:
    kind = KINDS[scheme["type"]]
    foreign = _ALL_SCHEME_KEYS.difference(kind.parameters)
    if kind.joint == "voter":
        foreign.update(SWITCHOVER_KEYS)
    elif switched:
        foreign.difference_update(SWITCHOVER_KEYS)
    for key in given(scheme, *sorted(foreign)):
        yield Breach((key,), f"does not go with the {kind.key} scheme")
    for key in kind.needed_parameters:
        if not given(scheme, key):
            yield Breach((key,), "is missing", missing=True)
    several_required = (number(subsystem, "required") or 1) > 1
    if kind.joint == "voter" and several_required:
        yield Breach(("type",), f"{kind.key} sets its own vote, so required must be 1")
    if not ageing or kind.lives == "any":
        return
    reason = f'part "{printable(ageing[0].get("name", ""))}" has a Weibull or Erlang life'
    label = kind.label.lower()
    if kind.lives == "constant_rate":
        yield Breach(("type",), f"{kind.key} assumes a constant failure rate, but {reason}")
    elif several_required:
        message = f"{label} with required above 1 assumes a constant failure rate, but {reason}"
        yield Breach(("type",), message)
    elif subsystem.get("common_cause") or any(given(part, "upgrade") for part in ageing):
        yield Breach(("type",), f"{reason}, so {label} takes no upgrade or common_cause")
