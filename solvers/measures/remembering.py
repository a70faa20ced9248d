"""Precise means, kept for when they are asked for again.

One takes a tenth of a second. Ties ask for the same in alike subsystems, and at every point of a
trade-off curve.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast

from solvers.documents.allocation import Allocation
from solvers.documents.problem import Problem
from solvers.reliability.precise import Context

_Method = TypeVar("_Method", bound=Callable[..., Any])
_MOST_KEPT = 10_000
# Any other key counts, so a new one can only make two builds differ.
_NO_BEARING = {"name", "description", "library", "uses", "same_as", "repeat", "parts", "schemes"}
_UNKNOWN = object()
_kept: dict[Hashable, Any] = {}


def remembered_if_doubtful(method: _Method) -> _Method:
    """For a measure's method whose arguments are a context, a problem and an allocation."""

    @wraps(method)
    def remembering(self: object, ctx: Context, problem: Problem, allocation: Allocation) -> Any:
        subsystem = problem.subsystems[allocation.subsystem]
        parts = [subsystem.parts[part] for part, _ in allocation.parts]
        if not any(part.states_doubt for part in parts):
            return method(self, ctx, problem, allocation)
        stated = (subsystem, subsystem.schemes[allocation.scheme], *parts)
        build = tuple(item.model_dump_json(exclude=_NO_BEARING) for item in stated)
        key = (method, ctx, ctx.prec, problem.mission_hours, allocation.choices, build)
        if (found := _kept.get(key, _UNKNOWN)) is _UNKNOWN:
            if len(_kept) >= _MOST_KEPT:
                _kept.clear()
            found = _kept[key] = method(self, ctx, problem, allocation)
        return found

    return cast(_Method, remembering)
