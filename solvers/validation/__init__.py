"""The one place where a problem document is checked."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from pydantic import ValidationError

from solvers.base import size_limits
from solvers.base.collector import collector_paused
from solvers.base.errors import Fault, Path, ProblemError, fault_at
from solvers.documents.goals import GOAL_WORDS
from solvers.documents.parts import Part
from solvers.documents.problem import Document, Goal, Problem, Subsystem
from solvers.documents.twins import TWIN_KEYS
from solvers.validation.blocks import (
    diagram_faults,
    is_twin,
    structure_faults,
    structure_size_faults,
    twin_faults,
    with_twins_filled,
)
from solvers.validation.identical_parts import unlike_subsystem
from solvers.validation.magnitudes import magnitude_faults
from solvers.validation.measure_rules import measure_faults, series_faults
from solvers.validation.messages import shape_faults
from solvers.validation.nodes import entries
from solvers.validation.rules import rule_faults
from solvers.validation.search_size import extent_faults

_MOST_KEYS, _SHALLOW = 100, 7
_NESTING = (dict, list)


@collector_paused()
def validate(document: object) -> Problem:
    """The problem that a document states, or a `ProblemError` with all its faults."""
    if not isinstance(document, dict):
        raise ProblemError('A problem is a JSON object with "subsystems".')
    _refuse(chain(_bulk_faults(document, document, ()), structure_size_faults(document)))
    shapes: list[Fault] = []
    problem = _build(document, shapes)
    structure = problem.structure if problem else None
    blocks = structure_faults(structure, document) if structure else ()
    _refuse(chain(shapes, rule_faults(document), twin_faults(document), blocks))
    assert problem is not None
    _refuse(measure_faults(problem, document))
    _refuse(magnitude_faults(problem, document))
    if problem.structure:
        _refuse(diagram_faults(problem, document))
    _refuse(series_faults(problem, document))
    problem = _with_goal(with_twins_filled(problem))
    if unlike_subsystem(problem):
        _refuse(extent_faults(problem))
    return problem


def _with_goal(problem: Problem) -> Problem:
    """An absent goal maximises the measure, in that measure's word."""
    word = GOAL_WORDS[problem.measure_key].maximize
    if problem.goal.maximize in (None, word):
        return problem
    return problem.model_copy(update={"goal": Goal.model_validate({"maximize": word})})


def check_draft(document: object) -> list[Fault]:
    """Every fault of a document that may be unfinished. Empty when it can be solved."""
    try:
        validate(document)
    except ProblemError as error:
        return error.faults
    return []


def _refuse(found: Iterator[Fault]) -> None:
    faults = list(islice(found, size_limits.MAX_FAULTS + 1))
    if len(faults) > size_limits.MAX_FAULTS:
        faults[-1] = Fault((), "", f"Only the first {size_limits.MAX_FAULTS} faults are listed.")
    if faults:
        raise ProblemError(faults)


def _bulk_faults(document: object, node: object, path: Path) -> Iterator[Fault]:
    """Oversized lists and objects, found before any work is spent on their members."""
    depth = path[4::2].count("components")
    if not isinstance(node, _NESTING) or len(path) > _SHALLOW + 2 * depth or path == ("structure",):
        return
    if depth > size_limits.MAX_COMPONENT_DEPTH:
        limit = size_limits.MAX_COMPONENT_DEPTH
        yield fault_at(document, path, f"lie too deep; the limit is {limit} levels of components")
        return
    if isinstance(node, dict):
        most, what = _MOST_KEYS, f"keys; there is a limit of {size_limits.MAX_RESOURCES} resources"
    elif path == ("subsystems",):
        most, what = (
            size_limits.MAX_SUBSYSTEMS,
            f"entries; the limit is {size_limits.MAX_SUBSYSTEMS:,} subsystems",
        )
    elif path[-1] == "components":
        most, what = (
            size_limits.MAX_COMPONENTS,
            f"entries; the limit is {size_limits.MAX_COMPONENTS:,} components in a list",
        )
    elif path[-1] == "parts":
        most, what = (
            size_limits.MAX_OPTIONS,
            f"entries; the limit is {size_limits.MAX_OPTIONS:,} options",
        )
    else:
        most, what = (
            size_limits.MAX_UNITS,
            f"entries; the limit is {size_limits.MAX_UNITS:,} in a list",
        )
    if len(node) > most:
        yield fault_at(document, path, f"has {len(node):,} {what}")
        return
    for step, child in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(child, _NESTING) and not _is_small(child, _SHALLOW - len(path)):
            yield from _bulk_faults(document, child, (*path, step))


def _is_small(node: Any, levels: int) -> bool:
    """Whether it is clear of every limit. Much quicker than naming the place of a fault."""
    if len(node) > _MOST_KEYS or levels < 0:
        return False
    for child in node.values() if isinstance(node, dict) else node:
        if isinstance(child, _NESTING) and not _is_small(child, levels - 1):
            return False
    return True


def _build(document: dict[str, Any], faults: list[Fault]) -> Problem | None:
    """Check piece by piece, so that a file with a million faults stops at the first few."""

    def check(model: type[Document], node: Any, path: Path) -> Any:
        if len(faults) > size_limits.MAX_FAULTS:
            return None
        try:
            return model.model_validate(node)
        except ValidationError as error:
            faults.extend(shape_faults(document, path, error))
            return None

    def with_members(node: Any, key: str, members: list[Any]) -> Any:
        return {**node, key: members} if members else node

    # A piece that failed is replaced by a sound one, so that its parent does not report it again.
    spare_part = Part(name="part")
    spare_subsystem = Subsystem(name="subsystem", parts=[spare_part])
    subsystems = []
    for i, subsystem in enumerate(entries(document, "subsystems")):
        # A small, sound subsystem takes one call. Only a faulty one is taken apart.
        is_small = len(entries(subsystem, "parts")) < _MOST_KEYS
        if is_small and not faults and not is_twin(subsystem):
            with suppress(ValidationError):
                subsystems.append(Subsystem.model_validate(subsystem))
                continue
        parts = [
            check(Part, part, ("subsystems", i, "parts", j)) or spare_part
            for j, part in enumerate(entries(subsystem, "parts"))
        ]
        if is_twin(subsystem):
            subsystem, parts = {k: subsystem[k] for k in TWIN_KEYS if k in subsystem}, [spare_part]
        built = check(Subsystem, with_members(subsystem, "parts", parts), ("subsystems", i))
        subsystems.append(built or spare_subsystem)
    problem: Problem | None = check(Problem, with_members(document, "subsystems", subsystems), ())
    return problem
