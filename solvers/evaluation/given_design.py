"""A design that the user gives, read against its problem and evaluated."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from solvers.base import size_limits
from solvers.base.clock import Clock
from solvers.base.errors import Fault, Path, ProblemError, fault_at, printable, suggestion
from solvers.documents.allocation import Allocation, Design
from solvers.documents.problem import Problem, Subsystem, Whole, vote_of
from solvers.documents.result import Result, Violation
from solvers.documents.twins import leaders, with_twins
from solvers.documents.variants import Variant, most_shelf_spares, variants_of
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import evaluate_design
from solvers.evaluation.measure_warnings import measure_warnings
from solvers.evaluation.requirements import Requirements
from solvers.formats.loading import Source, load_problem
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


def evaluate(problem: Source, design: Any) -> Result:
    """Work out the figures of a given design, and check it exactly against the requirements.

    Args:
        problem: As for `solve`.
        design: A whole result, or a list of rows like a result's. Only the choices in a row are
            read, and what has one candidate may be left out.

    Returns:
        The result document: "feasible", or "infeasible" with the `violations`.

    Raises:
        ProblemError: For bad input, or a design that the problem does not offer.

    Example:
        >>> import solvers
        >>> fan = {"name": "F-1", "reliability": 0.9, "uses": {"cost": 10}}
        >>> problem = {"limits": {"cost": 35}, "subsystems": [{"name": "Fan", "parts": [fan]}]}
        >>> result = solvers.evaluate(problem, [{"subsystem": "Fan", "units": 4}])
        >>> result.status, result.violations[0].name, result.totals
        ('infeasible', 'cost', {'cost': 40})
    """
    problem, clock = load_problem(problem), Clock()
    evaluation = evaluate_design(Catalog(problem), read_design(problem, design))
    broken = [
        *evaluation.violations(Requirements.of(problem)),
        *count_violations(problem, evaluation.design),
        *twin_violations(problem, evaluation.design),
    ]
    return Result(
        status="infeasible" if broken else "feasible",
        method="evaluate",
        violations=broken,
        warnings=measure_warnings(evaluation),
        explanation=" ".join(violation.message for violation in broken[:20]) or None,
        details={"proof": "This design was given. Nothing is proved about any other."},
        seconds=clock.elapsed,
        **evaluation.figures(),
    )


def bare_design(problem: Source) -> list[dict[str, Any]]:
    """`required` units of each first part, with no upgrade, at the bottom of any range.

    It has no shelf spares, or else the voting with the fewest units and the longest test interval.
    """
    problem = load_problem(problem)
    return [_bare_row(subsystem, problem.measure_key) for subsystem in problem.subsystems]


def _bare_row(subsystem: Subsystem, measure: str) -> dict[str, Any]:
    voting = min(subsystem.voting or [], key=lambda text: vote_of(text)[::-1], default=None)
    units, part = vote_of(voting)[1] if voting else subsystem.required, subsystem.parts[0]
    variant = variants_of(subsystem, measure)[0]
    if measure == "pfd":
        variant = Variant(None, voting, max(subsystem.test_intervals_hours or ()))
    return {
        "subsystem": subsystem.name,
        "repeat": subsystem.repeat,
        "scheme": subsystem.schemes[0].type,
        "units": units,
        "parts": [
            {"part": part.name, "units": units, "upgrade_steps": 0}
            | ({"chosen_reliability": part.range.min} if part.range else {})
        ],
        **variant.keys(subsystem, units),
    }


def read_design(problem: Problem, given: Any) -> Design:
    design = with_twins(problem, read_rows(problem, given))
    if faults := list(_coverage_faults(problem, design))[: size_limits.MAX_FAULTS]:
        raise ProblemError(faults)
    return design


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
    design: Design = []
    faults: list[Fault] = []
    for at, row in enumerate(document[key]):
        path: Path = (key, at)
        try:
            checked = _GivenRow.model_validate(row)
            design.append(_allocation(problem, index, parts_of, checked))
            schemes = [scheme.type for scheme in problem.subsystems[design[-1].subsystem].schemes]
            if (
                not guess_scheme
                and checked.scheme is None
                and len(schemes) > 1
                and design[-1].units
            ):
                raise _Wrong(f"is missing; the schemes are {join_words(schemes)}", "scheme")
        except ValidationError as error:
            faults += shape_faults(document, path, error)
        except _Wrong as wrong:
            faults.append(fault_at(document, (*path, *wrong.path), wrong.message))
        if len(faults) >= size_limits.MAX_FAULTS:
            break
    if faults:
        raise ProblemError(faults)
    return sorted(design, key=lambda allocation: allocation.subsystem)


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
    counts: Counter[int] = Counter()
    steps, chosen = 0, None
    for j, given in enumerate(listed):
        p = _find(given.part, names, "part", "parts", j, "part")
        if given.units:
            counts[p] += given.units
            steps, chosen = _tuning(subsystem, p, given, j)
    allocation = Allocation(
        i, scheme, tuple(sorted(counts.items())), steps, chosen, row.repeat or subsystem.repeat
    )
    if row.units is not None and row.units != allocation.units:
        raise _Wrong(f"is {row.units:,}, but its parts come to {allocation.units:,} units", "units")
    if sum(given.units > 0 for given in listed) > 1 and not subsystem.mixing:
        raise _Wrong('lists several parts, but the subsystem does not have "mixing"', "parts")
    _check_count(subsystem, allocation, problem.measure_key)
    return allocation._replace(variant=_variant(subsystem, row, allocation, problem.measure_key))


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
    if units > size_limits.MAX_UNITS and not (parallel and measure == "reliability"):
        raise _Wrong(f"the limit is {size_limits.MAX_UNITS:,} units a subsystem", "units")
    if excess := chain_excess(subsystem, units, measure):
        raise _Wrong(excess, "units")


def _coverage_faults(problem: Problem, design: Design) -> Iterator[Fault]:
    copies: Counter[int] = Counter()
    for allocation in design:
        copies[allocation.subsystem] += allocation.repeat
    for i, subsystem in enumerate(problem.subsystems):
        name = printable(subsystem.name)
        if not copies[i]:
            yield Fault(("design",), "design", f'has no row for "{name}"')
        elif copies[i] != subsystem.repeat:
            message = f'the rows of "{name}" come to {copies[i]:,} copies, not {subsystem.repeat:,}'
            yield Fault(("design",), "design", message)


def count_violations(problem: Problem, design: Design) -> Iterator[Violation]:
    for allocation in design:
        subsystem, units = problem.subsystems[allocation.subsystem], allocation.units
        allowed = min(max(units, subsystem.fewest_units), subsystem.max_units or 10**301)
        if units and units != allowed:
            key = "min_units" if units < allowed else "max_units"
            message = f"{subsystem.name} has a count of {units:,}, but its {key} is {allowed:,}."
            yield Violation(
                kind="units", name=subsystem.name, allowed=allowed, actual=units, message=message
            )


def twin_violations(problem: Problem, design: Design) -> Iterator[Violation]:
    builds: dict[int, Counter[Allocation]] = defaultdict(Counter)
    for allocation in design:
        builds[allocation.subsystem][allocation._replace(subsystem=0, repeat=1)] += (
            allocation.repeat
        )
    for i, leader in enumerate(leaders(problem)):
        if i in builds and leader in builds and builds[i] != builds[leader]:
            name, other = problem.subsystems[i].name, problem.subsystems[leader].name
            allowed, actual = (sum(a.units * n for a, n in builds[j].items()) for j in (leader, i))
            message = f"{name} must be built exactly like {other}."
            yield Violation(
                kind="units", name=name, allowed=allowed, actual=actual, message=message
            )
