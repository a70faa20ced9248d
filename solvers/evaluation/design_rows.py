"""Rows like those of a result, read as allocations of their problem."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from solvers.base import size_limits
from solvers.base.errors import Fault, Path, ProblemError, fault_at, printable, suggestion
from solvers.documents.allocation import Allocation, Design
from solvers.documents.problem import Problem, Subsystem, Whole, vote_of
from solvers.documents.result import Result
from solvers.documents.variants import Variant, most_shelf_spares, variants_of
from solvers.reliability.doubts import doubt_of
from solvers.schemes import KINDS
from solvers.schemes.active import ACTIVE
from solvers.validation.measure_rules import chain_excess
from solvers.validation.messages import shape_faults
from solvers.vocabulary import join_words

_Units = Annotated[int, Field(ge=0, le=10**300), Whole]


class _Given(BaseModel):
    """The rows of a result are accepted as they are, so keys that are worked out are ignored."""

    model_config = ConfigDict(extra="ignore", strict=True, allow_inf_nan=False)


class _GivenPart(_Given):
    part: str | None = None
    units: _Units
    upgrade_steps: _Units = 0
    reliability: float | None = None
    chosen_reliability: float | None = None


class _GivenRow(_Given):
    subsystem: str
    repeat: Annotated[int, Field(ge=1), Whole] | None = None
    scheme: str | None = None
    units: _Units | None = None
    parts: list[_GivenPart] | None = None
    shelf_spares: _Units | None = None
    voting: str | None = None
    test_interval_hours: float | None = None


class _Wrong(Exception):
    def __init__(self, message: str, *path: str | int) -> None:
        self.message, self.path = message, path


def read_rows(
    problem: Problem, given: Any, key: str = "design", *, guess_scheme: bool = True
) -> Design:
    """Rows for any of the subsystems. Faults are placed under `key`."""
    given = given.to_dict() if isinstance(given, Result) else given
    rows = given.get("design") if isinstance(given, dict) else given
    if not isinstance(rows, list | tuple) or len(rows) > 2 * size_limits.MAX_SUBSYSTEMS:
        raise ProblemError(
            f"{key}: must be a list of at most {2 * size_limits.MAX_SUBSYSTEMS:,} rows"
        )
    document = {key: [r.model_dump() if isinstance(r, BaseModel) else r for r in rows]}
    index = {subsystem.name: i for i, subsystem in enumerate(problem.subsystems)}
    parts_of = cache(lambda i: _places(part.name for part in problem.subsystems[i].parts))
    measure = problem.measure_key
    design: Design = []
    faults: list[Fault] = []
    for at, row in enumerate(document[key]):
        path: Path = (key, at)
        try:
            checked = _GivenRow.model_validate(row)
            design.append(_allocation(problem, measure, index, parts_of, checked))
            if not guess_scheme and checked.scheme is None and design[-1].units:
                _require_one_scheme(problem.subsystems[design[-1].subsystem])
        except ValidationError as error:
            faults += shape_faults(document, path, error)
        except _Wrong as wrong:
            faults.append(fault_at(document, (*path, *wrong.path), wrong.message))
        if len(faults) >= size_limits.MAX_FAULTS:
            break
    if faults:
        raise ProblemError(faults)
    return sorted(design, key=lambda allocation: allocation.subsystem)


def _require_one_scheme(subsystem: Subsystem) -> None:
    if len(schemes := [scheme.type for scheme in subsystem.schemes]) > 1:
        raise _Wrong(f"is missing; the schemes are {join_words(schemes)}", "scheme")


def _places(names: Iterable[str]) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, name in enumerate(names):
        places.setdefault(name, place)
    return places


def _find(name: str | None, known: dict[str, int], what: str, *path: str | int) -> int:
    if name is None and (len(known) == 1 or what == "scheme"):
        return 0
    if name is None:
        raise _Wrong(f"is missing; the {what}s are {join_words(list(known))}", *path)
    if name not in known:
        raise _Wrong(f'there is no {what} "{printable(name)}"{suggestion(name, known)}', *path)
    return known[name]


def _allocation(
    problem: Problem,
    measure: str,
    index: dict[str, int],
    parts_of: Callable[[int], dict[str, int]],
    row: _GivenRow,
) -> Allocation:
    i = _find(row.subsystem, index, "subsystem", "subsystem")
    subsystem = problem.subsystems[i]
    scheme = _find(row.scheme, _places(s.type for s in subsystem.schemes), "scheme", "scheme")
    if subsystem.voting and row.parts is None and row.units is None:
        row = row.model_copy(update={"units": vote_of(_voting(subsystem, row, None))[1]})
    if row.parts is None and row.units is None:
        raise _Wrong('needs "parts", or "units" when there is one candidate part')
    if subsystem.optional and not row.units and not any(part.units for part in row.parts or ()):
        return Allocation.left_out(i)._replace(repeat=row.repeat or 1)
    listed = [_GivenPart(units=row.units or 0)] if row.parts is None else row.parts
    names = parts_of(i)
    counts: dict[int, int] = {}
    steps, chosen = 0, None
    for j, given in enumerate(listed):
        p = _find(given.part, names, "part", "parts", j, "part")
        if given.units:
            counts[p] = counts.get(p, 0) + given.units
            steps, chosen = _tuning(subsystem, p, given, j)
    allocation = Allocation(
        i, scheme, tuple(sorted(counts.items())), steps, chosen, row.repeat or subsystem.repeat
    )
    if row.units is not None and row.units != allocation.units:
        raise _Wrong(f"is {row.units:,}, but its parts come to {allocation.units:,} units", "units")
    if sum(given.units > 0 for given in listed) > 1 and not subsystem.mixing:
        raise _Wrong('lists several parts, but the subsystem does not have "mixing"', "parts")
    _check_count(subsystem, allocation, measure)
    variant = _variant(subsystem, row, allocation, measure)
    return allocation._replace(variant=variant) if variant else allocation


def _variant(subsystem: Subsystem, row: _GivenRow, allocation: Allocation, measure: str) -> int:
    if measure == "availability":
        stocked = subsystem.parts[allocation.parts[0][0]].lead_time_hours is not None
        if row.shelf_spares and not stocked:
            raise _Wrong("must be 0, since the part has no lead time", "shelf_spares")
        if (row.shelf_spares or 0) > (most := most_shelf_spares(subsystem)):
            raise _Wrong(f"must be at most the max_shelf_spares of {most}", "shelf_spares")
        return row.shelf_spares or 0
    if measure != "pfd":
        return 0
    voting, interval = _voting(subsystem, row, allocation.units), row.test_interval_hours
    intervals = subsystem.test_intervals_hours or []
    interval = intervals[0] if interval is None and len(intervals) == 1 else interval
    if interval not in intervals:
        offered = join_words([f"{hours:g}" for hours in intervals])
        raise _Wrong(f"must be one of {offered}", "test_interval_hours")
    chosen = Variant(None, voting if subsystem.voting else None, interval)
    return variants_of(subsystem, measure).index(chosen)


def _voting(subsystem: Subsystem, row: _GivenRow, units: int | None) -> str:
    offered = subsystem.voting or [f"{subsystem.required}oo{units}"]
    fitting = [v for v in offered if row.voting in (None, v)]
    fitting = [v for v in fitting if units is None or v.endswith(f"oo{units}")]
    if len(fitting) != 1:
        count = "" if units is None else f", and have the row's {units:,} units"
        raise _Wrong(f"must be one of {join_words(offered)}{count}", "voting")
    return fitting[0]


def _tuning(subsystem: Subsystem, p: int, given: _GivenPart, j: int) -> tuple[int, float | None]:
    part = subsystem.parts[p]
    if given.upgrade_steps > (most := part.upgrade.max_steps if part.upgrade else 0):
        raise _Wrong(f"must be at most {most}", "parts", j, "upgrade_steps")
    if not part.range:
        return given.upgrade_steps, None
    chosen = given.chosen_reliability
    if chosen is None and given.reliability is not None:
        chosen = given.reliability
        chosen = (
            round(1 - (1 - chosen) * 2.0**given.upgrade_steps, 14)
            if given.upgrade_steps
            else chosen
        )
    if chosen is None or not part.range.min <= chosen <= part.range.max:
        message = f"must be from {part.range.min} to {part.range.max}"
        raise _Wrong(message, "parts", j, "chosen_reliability")
    return given.upgrade_steps, chosen


def _check_count(subsystem: Subsystem, allocation: Allocation, measure: str) -> None:
    units, kind = allocation.units, KINDS[subsystem.schemes[allocation.scheme].type]
    parallel = kind is ACTIVE and subsystem.required == 1 and len(allocation.parts) == 1
    if units < subsystem.required:
        raise _Wrong(f"must be at least the {subsystem.required} required", "units")
    if not kind.counts.takes(units):
        raise _Wrong(kind.counts.rule, "units")
    if units > (listed := min(map(len, subsystem.unit_factors.values()), default=units)):
        raise _Wrong(f"unit_factors lists only {listed} units", "units")
    parallel = parallel and not any(doubt_of(subsystem.parts[allocation.parts[0][0]]))
    if units > size_limits.MAX_UNITS and not (parallel and measure == "reliability"):
        raise _Wrong(f"the limit is {size_limits.MAX_UNITS:,} units a subsystem", "units")
    if excess := chain_excess(subsystem, units, measure):
        raise _Wrong(excess, "units")
