"""The parameters of each analysis."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, ValidationError

from solvers.base import size_limits
from solvers.base.errors import ProblemError, fault_at, printable, suggestion
from solvers.documents.problem import Document, NonNegative, Problem, Whole
from solvers.evaluation.given_design import read_design
from solvers.evaluation.requirements import Requirements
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


PARAMETERS: dict[str, type[Document]] = {
    "frontier": Frontier,
    "next_best": NextBest,
    "sensitivity": Sensitivity,
    "levers": Document,
    "methods": Document,
    "life": Sensitivity,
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
        raise ProblemError(list(shape_faults(document, ("params",), error))) from None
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
