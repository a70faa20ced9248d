"""Rules that tie several keys together.

They read the raw document and pass over values of the wrong type, so that their faults are
reported together with those of shape.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from solvers.base import size_limits
from solvers.base.errors import Fault, Path, fault_at, printable, suggestion
from solvers.documents.problem import FAILURE_KEYS, LIFE_KEYS, RATE_KEYS
from solvers.schemes import KINDS
from solvers.schemes.active import ACTIVE
from solvers.schemes.kind import next_count
from solvers.vocabulary import join_words

Node = dict[str, Any]
_COMPONENT_WAYS = tuple(key for key in FAILURE_KEYS if key not in LIFE_KEYS)
_ALL_SCHEME_KEYS = {key for kind in KINDS.values() for key in kind.parameters}


class Breach(NamedTuple):
    path: Path
    message: str
    missing: bool = False


def entries(node: object, key: str) -> list[Any]:
    value = node.get(key) if isinstance(node, dict) else None
    return value if isinstance(value, list) else []


def _objects(node: Node, key: str) -> list[tuple[int, Node]]:
    return [(i, entry) for i, entry in enumerate(entries(node, key)) if isinstance(entry, dict)]


def _members(node: Node, key: str) -> Node:
    value = node.get(key)
    return value if isinstance(value, dict) else {}


def _number(node: Node, key: str) -> float | None:
    value = node.get(key)
    sound = isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= 1e18
    return value if sound else None


def _given(node: Node, *keys: str) -> list[str]:
    return [key for key in keys if node.get(key) is not None]


def _under(prefix: Path, breaches: Iterator[Breach]) -> Iterator[Breach]:
    for breach in breaches:
        yield breach._replace(path=(*prefix, *breach.path))


def rule_faults(document: Node) -> Iterator[Fault]:
    for path, message, missing in _problem(document):
        yield fault_at(document, path, message, missing=missing)


def _problem(document: Node) -> Iterator[Breach]:
    subsystems = _objects(document, "subsystems")
    used: Node = {}
    timed = None
    for _, subsystem in subsystems:
        for user in _users(subsystem):
            used.update(_members(user, "uses"))
            if timed is None and _needs_mission(user):
                timed = subsystem.get("name", "")
    resources = [name for name in used if isinstance(name, str)]
    if len(resources) > size_limits.MAX_RESOURCES:
        message = (
            f"use {len(resources):,} resources; the limit is {size_limits.MAX_RESOURCES} resources"
        )
        yield Breach(("subsystems",), message)
        return
    if timed is not None and not _given(document, "mission_hours"):
        message = f'is needed, because a part of "{printable(timed)}" has a rate or a life'
        yield Breach(("mission_hours",), message, missing=True)
    for name in _members(document, "limits"):
        yield from _unused(("limits", name), name, resources)
    for name in _members(document, "resource_units"):
        if name not in _members(document, "limits"):
            yield from _unused(("resource_units", name), name, resources)
    if isinstance(document.get("goal"), dict):
        yield from _under(("goal",), _goal(document["goal"], resources))
    yield from _repeated(document, "subsystems", "name")
    for i, subsystem in subsystems:
        yield from _under(("subsystems", i), _subsystem(subsystem, resources))


def _users(node: Node) -> Iterator[Node]:
    """The parts of a subsystem, each with its components, and then its schemes."""
    for key in ("parts", "components", "schemes"):
        for _, user in _objects(node, key):
            yield user
            if key != "schemes" and "components" in user:
                yield from _users({"components": user["components"]})


def _needs_mission(part: Node) -> bool:
    uses = _members(part, "uses").values()
    return bool(_given(part, *RATE_KEYS, *LIFE_KEYS)) or any(
        isinstance(use, dict) and use.get("curve") == "mttf" for use in uses
    )


def _unused(path: Path, name: object, resources: list[str]) -> Iterator[Breach]:
    if name not in resources:
        message = f'nothing uses "{printable(name)}"{suggestion(name, resources)}'
        yield Breach(path, message, missing=True)


def _repeated(node: Node, key: str, field: str) -> Iterator[Breach]:
    seen: dict[str, int] = {}
    for i, entry in _objects(node, key):
        value = entry.get(field)
        if isinstance(value, str) and seen.setdefault(value, i) != i:
            message = f'"{printable(value)}" is already the {field} of {key}[{seen[value]}]'
            yield Breach((key, i, field), message)


def _goal(goal: Node, resources: list[str]) -> Iterator[Breach]:
    targets = _given(goal, "reliability", "failure_probability")
    if len(_given(goal, "maximize", "minimize")) != 1:
        yield Breach((), 'needs exactly one of "maximize" and "minimize"')
    elif _given(goal, "maximize"):
        if targets:
            yield Breach((targets[0],), 'a target goes with "minimize", not with "maximize"')
    else:
        if isinstance(goal["minimize"], str):
            yield from _unused(("minimize",), goal["minimize"], resources)
        if not targets:
            yield Breach((), 'needs a target: "reliability" or "failure_probability"', True)
        elif len(targets) > 1:
            yield Breach((), 'takes "reliability" or "failure_probability", not both')


def _subsystem(subsystem: Node, resources: list[str]) -> Iterator[Breach]:
    yield from _repeated(subsystem, "parts", "name")
    yield from _repeated(subsystem, "schemes", "type")
    yield from _counts(subsystem)
    for name in _members(subsystem, "unit_factors"):
        yield from _unused(("unit_factors", name), name, resources)
    if subsystem.get("mixing") is True:
        yield from _mixing(subsystem)
    parts = _objects(subsystem, "parts")
    for j, part in parts:
        yield from _under(("parts", j), _part(part))
    ageing = [part for _, part in parts if _given(part, *LIFE_KEYS)]
    for j, scheme in _objects(subsystem, "schemes"):
        if isinstance(scheme.get("type"), str) and scheme["type"] in KINDS:
            yield from _under(("schemes", j), _scheme(scheme, subsystem, ageing))


def _counts(subsystem: Node) -> Iterator[Breach]:
    required = _number(subsystem, "required") or 1
    fewest = _number(subsystem, "min_units") or required
    most = _number(subsystem, "max_units") or float("inf")
    if fewest < required:
        yield Breach(("min_units",), f"must be at least the {required:g} required")
    fewest = max(fewest, required)
    if most < fewest:
        yield Breach(("max_units",), f"must be at least the {fewest:g} units that are needed")
    for name, factors in _members(subsystem, "unit_factors").items():
        if isinstance(factors, list) and factors:
            most = min(most, len(factors))
            if len(factors) < fewest:
                yield Breach(("unit_factors", name), f"needs at least {fewest:g} entries")
    types = [str(scheme.get("type")) for _, scheme in _objects(subsystem, "schemes")]
    if types and all(key in KINDS for key in types) and 1 < fewest <= most and required == 1:
        # A scheme whose counts have no end is the easiest to satisfy, so its rule is quoted.
        widest = max((KINDS[key].counts for key in types), key=lambda rule: rule.most or math.inf)
        if next_count(types, int(fewest), int(min(most, 1e19))) is None:
            key, none = ("min_units", "none") if widest.most else ("max_units", "neither")
            yield Breach((key,), f"{widest.rule}; {none} is allowed")


def _mixing(subsystem: Node) -> Iterator[Breach]:
    parts = [part for _, part in _objects(subsystem, "parts")]
    types = [scheme.get("type") for _, scheme in _objects(subsystem, "schemes")]
    clashes = {
        "any scheme but active": any(key != ACTIVE.key for key in types),
        "upgrade": any(_given(part, "upgrade") for part in parts),
        "a reliability range": any(_members(part, "reliability") for part in parts),
        "unit_factors": subsystem.get("unit_factors"),
        "common_cause": subsystem.get("common_cause"),
    }
    if found := [what for what, clash in clashes.items() if clash]:
        yield Breach(("mixing",), f"cannot be used with {join_words(found)}")


def _part(part: Node, keys: tuple[str, ...] = FAILURE_KEYS) -> Iterator[Breach]:
    ways = _given(part, *keys)
    if not ways:
        yield Breach((), f"needs a way to fail: one of {', '.join(keys)}", missing=True)
    elif len(ways) > 1:
        yield Breach((), f"takes exactly one way to fail, but has {join_words(ways)}")
    elif ways[0] not in RATE_KEYS:
        for key in _given(part, "duty_cycle", "dormant_factor"):
            yield Breach((key,), f"goes only with {', '.join(RATE_KEYS)}")
    for i, component in _objects(part, "components"):
        yield from _under(("components", i), _part(component, _COMPONENT_WAYS))
    if keys is _COMPONENT_WAYS:
        return
    span = _members(part, "reliability")
    low, high = _number(span, "min"), _number(span, "max")
    if low and high and low > high:
        yield Breach(("reliability", "max"), f"must be at least min, {low}")
    for name, use in _members(part, "uses").items():
        if isinstance(use, dict):
            yield from _under(("uses", name), _curve(use, ranged=bool(span)))


def _curve(curve: Node, *, ranged: bool) -> Iterator[Breach]:
    if not ranged:
        yield Breach((), 'must be a number; a curve needs "reliability": {"min", "max"}')
    elif curve.get("curve") in ("sinh", "power", "mttf", "mettas"):
        keys = ["exponent", "feasibility"]
        wanted, other = reversed(keys) if curve["curve"] == "mettas" else keys
        if not _given(curve, wanted):
            yield Breach((wanted,), "is missing", missing=True)
        if _given(curve, other):
            yield Breach((other,), f"does not go with the {curve['curve']} curve")


def _scheme(scheme: Node, subsystem: Node, ageing: list[Node]) -> Iterator[Breach]:
    kind = KINDS[scheme["type"]]
    for key in _given(scheme, *sorted(_ALL_SCHEME_KEYS.difference(kind.parameters))):
        yield Breach((key,), f"does not go with the {kind.key} scheme")
    for key in kind.needed_parameters:
        if not _given(scheme, key):
            yield Breach((key,), "is missing", missing=True)
    several_required = (_number(subsystem, "required") or 1) > 1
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
    elif subsystem.get("common_cause") or any(_given(part, "upgrade") for part in ageing):
        yield Breach(("type",), f"{reason}, so {label} takes no upgrade or common_cause")
