"""The parameters of each analysis."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import product
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from solvers.analysis.confidence import with_error_factor
from solvers.base import size_limits
from solvers.base.errors import Fault, ProblemError, fault_at, printable, suggestion
from solvers.documents.measure_keys import DOUBTING_MEASURES
from solvers.documents.problem import Document, NonNegative, Problem, Whole
from solvers.evaluation.given_design import read_design
from solvers.evaluation.requirements import Requirements, target_of
from solvers.structures import SERIES, structure_of
from solvers.validation.messages import shape_faults
from solvers.validation.search_size import extent_faults
from solvers.vocabulary import join_words


class Frontier(Document):
    resource: str | None = Field(None, description="The minimised resource, else cost")
    up_to: NonNegative | None = Field(None, description="Twice the limit when absent")
    within_limits: bool = Field(False, description="Stop at the resource's own limit")
    other_limits: dict[str, NonNegative] | None = Field(
        None, description="Limits on other resources, in place of the problem's"
    )
    points: Annotated[int, Field(ge=2, le=2000), Whole] = Field(
        100, description="The size of the sample, where the curve has too many points"
    )


class NextBest(Document):
    count: Annotated[int, Field(ge=1, le=20), Whole] = 5


class Sensitivity(Document):
    design: list[Any] | None = Field(None, description="The design to stress; else the optimum")


class Confidence(Sensitivity):
    error_factor: Annotated[float, Field(ge=1, le=size_limits.MAX_ERROR_FACTOR)] | None = Field(
        None, description="To try on every part that states no doubt"
    )
    samples: Annotated[int, Field(ge=100, le=10**7), Whole] | None = None
    seed: Annotated[int, Field(ge=0, le=2**32), Whole] = 0


_OneToTen = Annotated[float, Field(ge=1, le=10)]


class Rating(Document):
    """Of one copy of a subsystem. A higher figure earns a greater share, but for importance."""

    intricacy: _OneToTen | None = None
    state_of_the_art: _OneToTen | None = None
    operating_time: _OneToTen | None = None
    environment: _OneToTen | None = None
    modules: Annotated[int, Field(ge=1, le=10**9), Whole] | None = None
    importance: Annotated[float, Field(ge=1e-9, le=1)] | None = None


RATINGS_NEEDED = {
    "feasibility": ("intricacy", "state_of_the_art", "operating_time", "environment"),
    "agree": ("modules", "importance"),
}


class Apportion(Sensitivity):
    by: Literal["design", "equal", "arinc", "feasibility", "agree"] = "design"
    target: Annotated[float, Field(gt=0, lt=1)] | None = Field(
        None, description="The reliability or availability to reach; else the goal's target"
    )
    target_failure_probability: Annotated[float, Field(gt=0, lt=1)] | None = None
    ratings: dict[str, Rating] = Field(default_factory=dict, description="By subsystem")


PARAMETERS: dict[str, type[Document]] = {
    "frontier": Frontier,
    "next_best": NextBest,
    "sensitivity": Sensitivity,
    "levers": Document,
    "methods": Document,
    "life": Sensitivity,
    "confidence": Confidence,
    "apportion": Apportion,
}


def check_params(kind: str, problem: Problem, params: Mapping[str, Any] | None) -> dict[str, Any]:
    """The parameters with their defaults filled in. Raises `ProblemError`."""
    if kind not in PARAMETERS:
        raise ProblemError(
            f'There is no analysis "{printable(kind)}"{suggestion(kind, PARAMETERS)}'
        )
    document = {"params": {} if params is None else params}
    try:
        checked = PARAMETERS[kind].model_validate(document["params"]).model_dump()
    except ValidationError as error:
        rated = document["params"].get("ratings") if isinstance(document["params"], dict) else None
        models: dict[str, Any] = dict.fromkeys(rated if isinstance(rated, dict) else (), Rating)
        models |= {"params": PARAMETERS[kind]}
        raise ProblemError(list(shape_faults(document, ("params",), error, models))) from None
    if kind == "confidence":
        _check_confidence(problem, checked["error_factor"])
    if kind == "apportion" and (faults := list(_apportion_faults(problem, checked, document))):
        raise ProblemError(faults[: size_limits.MAX_FAULTS])
    if kind == "frontier":
        checked["resource"] = _resource(problem, checked["resource"], document)
        for name in checked["other_limits"] or {}:
            _resource(problem, name or " ", document, "other_limits")
        if checked["other_limits"] is None:
            del checked["other_limits"]
    if checked.get("design") is not None:
        read_design(problem, checked["design"])
    if kind == "next_best":
        if (count := sum(s.repeat for s in problem.subsystems)) > size_limits.MAX_SUBSYSTEMS:
            raise ProblemError(
                f"The subsystems come to {count:,} once repeat is expanded. For next-best designs "
                f"the limit is {size_limits.MAX_SUBSYSTEMS:,}."
            )
        if faults := list(extent_faults(problem)):
            raise ProblemError(faults)
        if problem.has_ranges and any(subsystem.repeat > 1 for subsystem in problem.subsystems):
            raise ProblemError(
                "Next-best designs cannot be ranked with both a reliability range and repeat. "
                "List the repeated subsystems one by one."
            )
    return checked


def _check_confidence(problem: Problem, error_factor: float | None) -> None:
    if (measure := problem.measure_key) not in DOUBTING_MEASURES:
        raise ProblemError(
            f"Confidence is worked out for {join_words(list(DOUBTING_MEASURES))}, and not under "
            f"{measure}, whose parts take no doubtful data."
        )
    with_error_factor(problem, error_factor)


def target_among(problem: Problem, params: Mapping[str, Any]) -> Decimal:
    """The failure probability to apportion. It is 0 where none is given."""
    given = {"reliability": params["target"]}
    given["failure_probability"] = params["target_failure_probability"]
    return target_of(given) or target_of(vars(problem.goal)) or Decimal(0)


def _apportion_faults(
    problem: Problem, params: dict[str, Any], document: object
) -> Iterator[Fault]:
    if problem.measure_key == "pfd":
        raise ProblemError(
            "A safety function is not apportioned here: a unit's PFD depends on how its failures "
            "divide and on its tests, so no one figure would bind a supplier."
        )
    by, ratings, names = params["by"], params["ratings"], [s.name for s in problem.subsystems]

    def fault(message: str, *path: str) -> Fault:
        return fault_at(document, ("params", *path), message)

    if params["target"] and params["target_failure_probability"]:
        yield fault('cannot be given together with "target_failure_probability"', "target")
    if not target_among(problem, params):
        yield fault("is needed, since the goal has no target that allows any failure", "target")
    if by != "design" and structure_of(problem) is not SERIES:
        yield fault(f'must be "design" in a block diagram, since "{by}" needs a series', "by")
        return
    for name in sorted(ratings.keys() - set(names)):
        yield fault(f"is no subsystem{suggestion(name, names)}", "ratings", name)
    for name, key in product(names, RATINGS_NEEDED.get(by, ())):
        if ratings.get(name, {}).get(key) is None:
            yield fault("is needed for this method", "ratings", name, key)


def _resource(problem: Problem, name: str | None, document: object, key: str = "resource") -> str:
    resources, aim = problem.resources, Requirements.of(problem)
    if not resources:
        raise ProblemError("No part uses any resource, so there is nothing to trade against.")
    name = name or (aim.minimize if aim.minimize in resources else aim.tie) or resources[0]
    if name not in resources:
        hint = suggestion(name, resources) or f"; the resources are {join_words(resources, 12)}"
        message = f'nothing uses "{printable(name)}"{hint}'
        raise ProblemError([fault_at(document, ("params", key), message)])
    return name
