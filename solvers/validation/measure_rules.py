"""What each measure needs, and what it cannot take. The problem's shape is already sound."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from solvers.base import size_limits
from solvers.base.errors import Fault, Path, fault_at
from solvers.documents.goals import GOAL_WORDS, LIFE_CYCLE_COST, is_mission
from solvers.documents.parts import Part
from solvers.documents.problem import SWITCHOVER_KEYS, Problem, Subsystem
from solvers.documents.variants import most_shelf_spares
from solvers.reliability.doubts import doubt_of
from solvers.schemes import KINDS
from solvers.schemes.active import ACTIVE
from solvers.structures import SERIES, structure_of
from solvers.validation.nodes import Breach
from solvers.vocabulary import join_words

_PRICES = {"availability": "downtime_cost_per_hour", "pfd": "cost_per_trip"}
_IN_SERIES_ONLY = ("pfd", "reliability_with_repair")


def measure_faults(problem: Problem, document: object) -> Iterator[Fault]:
    for path, message, missing in _problem(problem):
        yield fault_at(document, path, message, missing=missing)


def series_faults(problem: Problem, document: object) -> Iterator[Fault]:
    if problem.measure_key in _IN_SERIES_ONLY and structure_of(problem) is not SERIES:
        message = f"must be a series under the measure {problem.measure_key}"
        yield fault_at(document, ("structure",), message)


def chain_excess(subsystem: Subsystem, units: int, measure: str) -> str | None:
    """Why this many units are past the size of a chain, if they are."""
    doubted = measure == "availability" and any(any(doubt_of(part)) for part in subsystem.parts)
    if doubted and units > (most := size_limits.MAX_DOUBTFUL_REPAIRED_UNITS):
        return f"the limit is {most} units for a part with doubtful data under availability"
    if measure == "availability" and any(part.lead_time_hours for part in subsystem.parts):
        states = (units + 1) * (2 * most_shelf_spares(subsystem) + 2 + units) // 2
        most = size_limits.MAX_DOUBTFUL_SHELF_STATES if doubted else size_limits.MAX_SHELF_STATES
        if states > most:
            return (
                f"with its shelf, has {states:,} states; the limit is "
                f"{most:,}{' with doubtful data' * doubted}, so allow fewer units or shelf spares"
            )
    repaired = measure == "reliability_with_repair" and subsystem.parts[0].mttr_hours is not None
    if repaired and units - subsystem.required > size_limits.MAX_REPAIRED_SPARES:
        return f"the limit is {size_limits.MAX_REPAIRED_SPARES} spares in a mission with repair"
    return None


def _problem(problem: Problem) -> Iterator[Breach]:
    measure, life_cycle = problem.measure_key, problem.life_cycle
    if life_cycle and is_mission(measure):
        yield Breach(("life_cycle",), f"goes with availability or pfd, not with {measure}")
    for other, price in _PRICES.items() if life_cycle and not is_mission(measure) else ():
        if other != measure and getattr(life_cycle, price) is not None:
            yield Breach(("life_cycle", price), f"goes with {other}, not with {measure}")
    if measure == "reliability_with_repair" and problem.mission_hours is None:
        yield Breach(("mission_hours",), "is needed for a mission with repair", missing=True)
    for i, subsystem in enumerate(problem.subsystems):
        if not subsystem.same_as and (measure != "reliability" or subsystem.voting):
            for breach in _subsystem(problem, subsystem, measure):
                yield breach._replace(path=("subsystems", i, *breach.path))


def _subsystem(problem: Problem, subsystem: Subsystem, measure: str) -> Iterator[Breach]:
    if subsystem.voting and measure != "pfd":
        yield Breach(("voting",), f"goes with the measure pfd, not with {measure}")
        return
    if not subsystem.voting and subsystem.max_units is None:
        other = ', or "voting"' if measure == "pfd" else ""
        yield Breach(("max_units",), f"is needed under {measure}{other}", missing=True)
    elif excess := chain_excess(subsystem, subsystem.most_units or 0, measure):
        yield Breach(("max_units",), excess)
    reserved = (*GOAL_WORDS[measure].derived, *(() if is_mission(measure) else [LIFE_CYCLE_COST]))
    for path, uses in _all_uses(subsystem):
        for name in filter(uses.__contains__, reserved):
            yield Breach((*path, name), f"is worked out under {measure}, and cannot be stated")
    yield from _RULES[measure](problem, subsystem)


def _all_uses(subsystem: Subsystem) -> Iterator[tuple[Path, Mapping[str, Any]]]:
    for j, scheme in enumerate(subsystem.schemes):
        yield ("schemes", j, "uses"), scheme.uses
    for j, part in enumerate(subsystem.parts):
        yield ("parts", j, "uses"), part.unit_uses
        yield ("parts", j, "spare_uses"), part.spare_uses or {}


def _clash(path: Path, lead: str, clashes: Mapping[str, object]) -> Iterator[Breach]:
    if found := [what for what, clash in clashes.items() if clash]:
        yield Breach(path, f"{lead} {join_words(found)}")


def _repair_time(j: int, part: Part, measure: str) -> Iterator[Breach]:
    path = ("parts", j, "mttr_hours")
    if part.mttr_hours is None:
        yield Breach(path, f"is needed under {measure}", missing=True)
    elif measure != "pfd" and part.mttr_hours < size_limits.LEAST_HOURS:
        yield Breach(path, f"must be above 0, and at least {size_limits.LEAST_HOURS:g}")


def _availability(problem: Problem, subsystem: Subsystem) -> Iterator[Breach]:
    schemes, parts = subsystem.schemes, subsystem.parts
    for j, scheme in enumerate(schemes):
        if not KINDS[scheme.type].recovers:
            message = f"{scheme.type} gives up a unit for good, so it has no long-run availability"
            yield Breach(("schemes", j, "type"), message)
        if scheme.switch_mode == "shared":
            yield Breach(("schemes", j, "switch_mode"), 'cannot be "shared" under availability')
    for j, part in enumerate(parts):
        yield from _repair_time(j, part, "availability")
        if part.spare_uses is not None and part.lead_time_hours is None:
            yield Breach(("parts", j, "spare_uses"), "needs lead_time_hours")
        if part.weibull or part.erlang:
            clashes = {
                "any scheme but active": any(s.type != ACTIVE.key for s in schemes),
                "upgrade": part.upgrade,
                "common_cause": subsystem.common_cause,
                "a lead time": part.lead_time_hours,
            }
            lead = "has a Weibull or Erlang life, which under availability cannot be used with"
            yield from _clash(("parts", j), lead, clashes)
    if subsystem.mixing:
        switched = {k: any(getattr(s, k) is not None for s in schemes) for k in SWITCHOVER_KEYS}
        supplied = {
            "repair_crews": subsystem.repair_crews,
            "a lead time": any(part.lead_time_hours for part in parts),
        }
        yield from _clash(("mixing",), "cannot be used with", {**supplied, **switched})


def _safety(problem: Problem, subsystem: Subsystem) -> Iterator[Breach]:
    intervals = subsystem.test_intervals_hours or []
    if not intervals:
        yield Breach(("test_intervals_hours",), "is needed under pfd", missing=True)
    for key, listed in (("test_intervals_hours", intervals), ("voting", subsystem.voting or [])):
        if len(set(listed)) < len(listed):
            yield Breach((key,), "lists a candidate twice")
    if subsystem.voting:
        replaced = {
            "required": "required" in subsystem.model_fields_set,
            "min_units": subsystem.min_units,
            "max_units": subsystem.max_units,
        }
        yield from _clash(("voting",), "sets the counts, so it cannot be used with", replaced)
    for name, factors in subsystem.unit_factors.items() if subsystem.voting else ():
        if len(factors) < (most := subsystem.most_units or 0):
            yield Breach(("unit_factors", name), f"needs at least {most} entries")
    for j, scheme in enumerate(subsystem.schemes):
        if scheme.type != ACTIVE.key:
            yield Breach(
                ("schemes", j, "type"), 'must be "active" under pfd; "voting" sets the vote'
            )
    if subsystem.mixing:
        yield Breach(("mixing",), "cannot be used under pfd")
    for j, part in enumerate(subsystem.parts):
        yield from _repair_time(j, part, "pfd")
        if part.upgrade:
            yield Breach(("parts", j, "upgrade"), "cannot be used under pfd")
        if part.test_coverage not in (None, 1) and (
            problem.mission_hours is None or max(intervals, default=0) > problem.mission_hours
        ):
            message = "under 1 needs mission_hours, at least as long as every test interval"
            yield Breach(("parts", j, "test_coverage"), message)


def _repaired_mission(problem: Problem, subsystem: Subsystem) -> Iterator[Breach]:
    repaired = any(part.mttr_hours is not None for part in subsystem.parts)
    for j, part in enumerate(subsystem.parts):
        if part.lead_time_hours:
            yield Breach(("parts", j, "lead_time_hours"), "cannot be used in a mission with repair")
        if not repaired:
            continue
        if part.mttr_hours is None:
            message = "is needed, since another part of this subsystem has one"
            yield Breach(("parts", j, "mttr_hours"), message, missing=True)
            continue
        yield from _repair_time(j, part, "reliability_with_repair")
        clashes = {
            "a Weibull or Erlang life": part.weibull or part.erlang,
            "a reliability range": part.range,
            "mixing": subsystem.mixing,
            "a shared switch": any(s.switch_mode == "shared" for s in subsystem.schemes),
        }
        yield from _clash(("parts", j, "mttr_hours"), "cannot be used in a mission with", clashes)


_RULES: dict[str, Callable[[Problem, Subsystem], Iterator[Breach]]] = {
    "availability": _availability,
    "pfd": _safety,
    "reliability_with_repair": _repaired_mission,
}
