"""Keys that a measure passes over, and designs for which its formulas fall short."""

from __future__ import annotations

from collections.abc import Iterator

from solvers.documents.measure_keys import OPTIONAL_KEYS, unread_keys
from solvers.documents.parts import HOURS_PER_RATE_UNIT
from solvers.documents.problem import Problem
from solvers.evaluation.evaluator import Evaluation
from solvers.evaluation.shared_doubts import shared_doubt_warnings
from solvers.measures import SAFETY
from solvers.measures.safety import effective_interval
from solvers.vocabulary import join_words

_MOST_FAILURES_PER_TEST = 0.1
_SPARES_FOR_SIL = {3: 1, 4: 2}


def measure_warnings(built: Evaluation) -> list[str]:
    safety = _safety_warnings(built) if built.catalog.measure is SAFETY else ()
    return [*unread_key_warnings(built.catalog.problem), *safety, *shared_doubt_warnings(built)]


def unread_key_warnings(problem: Problem) -> list[str]:
    given: set[str] = set()
    for subsystem in problem.subsystems:
        for owner in (subsystem, *subsystem.schemes, *subsystem.parts):
            if keys := owner.model_fields_set & OPTIONAL_KEYS:
                given.update(key for key in keys if getattr(owner, key) is not None)
    if not (unread := sorted(given & unread_keys(problem.measure_key))):
        return []
    them = "them" if len(unread) > 1 else "it"
    return [
        f"The measure is {problem.measure_key}, which does not read {join_words(unread, 20)}. "
        f"The answer is the same without {them}."
    ]


def _safety_warnings(built: Evaluation) -> Iterator[str]:
    catalog, level = built.catalog, built.catalog.problem.goal.sil
    too_long: dict[str, None] = {}
    too_few: dict[str, None] = {}
    for allocation in built.design:
        family = catalog.family_of(allocation)
        (subsystem, _, part), variant = catalog.members[family], catalog.variants[family]
        hours = effective_interval(catalog.problem, part, variant)
        if (part.fit_du or 0) * hours / HOURS_PER_RATE_UNIT["fit"] > _MOST_FAILURES_PER_TEST:
            too_long[subsystem.name] = None
        if allocation.units - variant.required(subsystem) < _SPARES_FOR_SIL.get(level or 0, 0):
            too_few[subsystem.name] = None
    if too_long:
        yield (
            f"In {join_words(list(too_long))}, λDU times the test interval is above "
            f"{_MOST_FAILURES_PER_TEST}, where the simplified formulas lose their validity."
        )
    if too_few and level:
        yield (
            f"SIL {level} usually asks for a hardware fault tolerance of {_SPARES_FOR_SIL[level]}. "
            f"The voting of {join_words(list(too_few))} gives less, so check that the part's "
            "certificate covers it."
        )
