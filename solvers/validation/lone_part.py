"""Checking a part that stands in no system, as in a library."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from solvers.base.errors import Fault
from solvers.documents.parts import MEASURE_FAILURE_KEYS
from solvers.validation import check_draft

_PLACE = ("subsystems", 0, "parts", 0)


def check_part(part: object) -> list[Fault]:
    """Every fault that the part would have in any system. Paths start at the part."""
    if not isinstance(part, dict):
        return [Fault((), "", 'A part is a JSON object with "name" and a way to fail.')]
    own = (measure for key, measure in MEASURE_FAILURE_KEYS.items() if part.get(key) is not None)
    return _faults(part, {"mission_hours": 1, "measure": next(own, "reliability")})


def _faults(part: dict[str, Any], head: dict[str, Any]) -> list[Fault]:
    subsystem = {"name": "Library", "max_units": 1, "parts": [part]}
    if head["measure"] == "pfd":
        subsystem["test_intervals_hours"] = [1]
    faults = []
    for fault in check_draft(head | {"subsystems": [subsystem]}):
        path = fault.path[len(_PLACE) :] if fault.path[: len(_PLACE)] == _PLACE else ()
        faults.append(replace(fault, path=path, place=" › ".join(map(str, path))))
    return faults
