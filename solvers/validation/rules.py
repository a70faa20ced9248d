"""Rules that tie several keys together.

They read the raw document and pass over values of the wrong type, so that their faults are
reported together with those of shape.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from solvers.base import size_limits
from solvers.base.errors import Fault, Path, fault_at, printable, suggestion
from solvers.documents.goals import (
    GOAL_WORDS,
    LIFE_CYCLE_COST,
    TARGET_KEYS,
    is_mission,
    measure_key,
)
from solvers.documents.measure_keys import DOUBTING_MEASURES, refused_keys
from solvers.documents.parts import (
    CONSTANT_RATE_KEYS,
    FAILURE_KEYS,
    LIFE_KEYS,
    MEASURE_FAILURE_KEYS,
)
from solvers.documents.problem import SWITCHOVER_KEYS
from solvers.schemes import KINDS
from solvers.schemes.active import ACTIVE
from solvers.schemes.kind import next_count
from solvers.vocabulary import join_words

Node = dict[str, Any]
_COMPONENT_WAYS = tuple(key for key in FAILURE_KEYS if key not in (*LIFE_KEYS, "field_data"))
WAYS_TO_FAIL = {
    "reliability": FAILURE_KEYS,
    "reliability_with_repair": FAILURE_KEYS,
    "availability": (*CONSTANT_RATE_KEYS, *LIFE_KEYS, "components", "availability"),
    "pfd": ("fit_du",),
}
_ALL_SCHEME_KEYS = {key for kind in KINDS.values() for key in kind.parameters}


class Breach(NamedTuple):
    path: Path
    message: str
    missing: bool = False


def entries(node: object, key: str) -> list[Any]:
    value = node.get(key) if isinstance(node, dict) else None
    return value if isinstance(value, list) else []


def _objects(node: Node, key: str) -> list[tuple[int, Node]]:
    if not isinstance(listed := node.get(key), list):
        return []
    return [(i, entry) for i, entry in enumerate(listed) if isinstance(entry, dict)]


def _members(node: Node, key: str) -> Node:
    value = node.get(key)
    return value if isinstance(value, dict) else {}


def _number(node: Node, key: str) -> float | None:
    value = node.get(key)
    sound = isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= 1e18
    return value if sound else None


def _given(node: Node, *keys: str) -> list[str]:
    if node.keys().isdisjoint(keys):
        return []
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
    timed, measure = None, measure_key(document)
    untimed = is_mission(measure) and not _given(document, "mission_hours")
    for _, subsystem in subsystems:
        for user in _users(subsystem):
            used.update(_members(user, "uses"))
            if measure == "availability":
                used.update(_members(user, "spare_uses"))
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
    for name in _members(document, "limits"):
        if name == LIFE_CYCLE_COST and not is_mission(measure):
            yield Breach(("limits", name), "cannot be limited; a goal can minimise it")
        else:
            yield from _unused(("limits", name), name, counted)
    for name in _members(document, "resource_units"):
        if name not in _members(document, "limits"):
            yield from _unused(("resource_units", name), name, counted)
    if isinstance(document.get("goal"), dict):
        yield from _under(("goal",), _goal(document, measure, counted))
    yield from _repeated(document, "subsystems", "name")
    for i, subsystem in subsystems:
        yield from _under(("subsystems", i), _subsystem(subsystem, resources, measure))


def _users(node: Node) -> Iterator[Node]:
    """The parts of a subsystem, each with its components, and then its schemes."""
    for key in ("parts", "components", "schemes"):
        for _, user in _objects(node, key):
            yield user
            if key != "schemes" and "components" in user:
                yield from _users({"components": user["components"]})


def _needs_mission(part: Node) -> bool:
    uses = _members(part, "uses").values()
    return bool(_given(part, *CONSTANT_RATE_KEYS, *LIFE_KEYS)) or any(
        isinstance(use, dict) and use.get("curve") == "mttf" for use in uses
    )


def _unused(path: Path, name: object, resources: list[str]) -> Iterator[Breach]:
    if name not in resources:
        message = f'nothing uses "{printable(name)}"{suggestion(name, resources)}'
        yield Breach(path, message, missing=True)


def _repeated(node: Node, key: str, field: str) -> Iterator[Breach]:
    seen: dict[str, int] = {}
    for i, entry in _objects(node, key) if len(entries(node, key)) > 1 else ():
        value = entry.get(field)
        if isinstance(value, str) and seen.setdefault(value, i) != i:
            message = f'"{printable(value)}" is already the {field} of {key}[{seen[value]}]'
            yield Breach((key, i, field), message)


def _goal(document: Node, measure: str, resources: list[str]) -> Iterator[Breach]:
    goal, words = document["goal"], GOAL_WORDS[measure]
    targets = _given(goal, *TARGET_KEYS)
    offered = " or ".join(f'"{key}"' for key in words.targets)
    if len(_given(goal, "maximize", "minimize")) != 1:
        yield Breach((), 'needs exactly one of "maximize" and "minimize"')
    elif _given(goal, "maximize"):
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
        if to_own and not _given(document, "life_cycle"):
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
    for name in _members(subsystem, "unit_factors"):
        yield from _unused(("unit_factors", name), name, resources)
    if subsystem.get("mixing") is True:
        yield from _mixing(subsystem)
    parts = _objects(subsystem, "parts")
    for j, part in parts:
        yield from _under(("parts", j), _part(part, measure))
    ageing = [part for _, part in parts if _given(part, *LIFE_KEYS)]
    repaired = measure == "reliability_with_repair" and any(
        _given(part, "mttr_hours") for _, part in parts
    )
    switched = repaired or not is_mission(measure)
    for j, scheme in _objects(subsystem, "schemes"):
        if isinstance(scheme.get("type"), str) and scheme["type"] in KINDS:
            yield from _under(("schemes", j), _scheme(scheme, subsystem, ageing, switched))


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
    if not (1 < fewest <= most and required == 1):
        return
    types = [str(scheme.get("type")) for _, scheme in _objects(subsystem, "schemes")]
    if types and all(key in KINDS for key in types):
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


@cache
def _offered(keys: tuple[str, ...], measure: str) -> list[str]:
    return [key for key in keys if key in WAYS_TO_FAIL[measure]]


def _ways_to_fail(part: Node, measure: str, *, component: bool) -> Iterator[Breach]:
    keys = _COMPONENT_WAYS if component else (*FAILURE_KEYS, *MEASURE_FAILURE_KEYS)
    offered = _offered(keys, measure)
    ways = _given(part, *keys)
    if not ways:
        choice = f"one of {', '.join(offered)}" if len(offered) > 1 else "".join(offered)
        yield Breach((), f"needs a way to fail: {choice}", missing=True)
    elif len(ways) == 1 and ways[0] not in offered and offered:
        own = MEASURE_FAILURE_KEYS.get(ways[0])
        cure = f'it needs the measure "{own}"' if own else f"give {' or '.join(offered)}"
        yield Breach((ways[0],), f"is no way to fail under {measure}; {cure}")
    elif len(ways) > 1:
        yield Breach((), f"takes exactly one way to fail, but has {join_words(ways)}")
    elif ways[0] not in CONSTANT_RATE_KEYS:
        for key in _given(part, "duty_cycle", "dormant_factor"):
            rates = [way for way in CONSTANT_RATE_KEYS if way in keys]
            yield Breach((key,), f"goes only with {', '.join(rates)}")
    for i, piece in _objects(part, "components") if measure != "pfd" else ():
        yield from _under(("components", i), _ways_to_fail(piece, measure, component=True))


def _part(part: Node, measure: str) -> Iterator[Breach]:
    yield from _ways_to_fail(part, measure, component=False)
    yield from _doubt(part, measure)
    span = _members(part, "reliability")
    low, high = _number(span, "min"), _number(span, "max")
    if low and high and low > high:
        yield Breach(("reliability", "max"), f"must be at least min, {low}")
    for name, use in _members(part, "uses").items():
        if isinstance(use, dict):
            yield from _under(("uses", name), _curve(use, ranged=bool(span)))


def _doubt(part: Node, measure: str) -> Iterator[Breach]:
    for key in _given(part, *refused_keys(measure)):
        message = f"cannot be used under {measure}; means over doubtful data are worked out "
        yield Breach((key,), message + f"only for {join_words(list(DOUBTING_MEASURES))}")
    if part.get("error_factor") is None:
        return
    clashes = {
        "field_data, whose count and hours already say how sure the rate is": _given(
            part, "field_data"
        ),
        "a Weibull or Erlang life, which has no one rate to doubt": _given(part, *LIFE_KEYS),
        "a reliability range, whose value is chosen and not measured": _members(
            part, "reliability"
        ),
    }
    for what in filter(clashes.get, clashes):
        yield Breach(("error_factor",), f"cannot be used with {what}")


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


def _scheme(scheme: Node, subsystem: Node, ageing: list[Node], switched: bool) -> Iterator[Breach]:
    kind = KINDS[scheme["type"]]
    foreign = _ALL_SCHEME_KEYS.difference(kind.parameters)
    if kind.joint == "voter":
        foreign.update(SWITCHOVER_KEYS)
    elif switched:
        foreign.difference_update(SWITCHOVER_KEYS)
    for key in _given(scheme, *sorted(foreign)):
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
