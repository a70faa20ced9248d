"""Two to six designs side by side, across runs, revisions, systems and projects."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from projects.access import load
from projects.models import Run, User
from projects.services.common.errors import Refused
from projects.services.documents.diff import Change, diff_documents
from projects.services.documents.drafts import Document
from solvers.analysis.comparison import compare
from solvers.documents.goals import LIFE_CYCLE_COST
from solvers.vocabulary import MEASURES

from .designs import Design, design_of

FEWEST, MOST = 2, 6
REFERENCE = r"[0-9]{1,18}(?:\.[1-9][0-9]{0,5})?"


@dataclass(frozen=True)
class Alternative:
    design: Design
    failure_probability_difference: float
    failure_probability_ratio: float | None
    total_differences: dict[str, float]
    dominated_by: list[Design]
    differing_subsystems: list[str]
    input_changes: list[Change]
    life_cycle_cost_difference: float | None = None


def load_design(user: User, reference: str) -> Design:
    """The design that `Design.reference` names. Raises Refused or Http404."""
    if not re.fullmatch(REFERENCE, reference):
        raise Refused("Name each design by the number of its run, as in 12,15.", "ids")
    pk, _, number = reference.partition(".")
    return design_of(load(user, Run, int(pk)), int(number) if number else None)


def compare_designs(designs: Sequence[Design], baseline: int = 0) -> list[Alternative]:
    """`baseline` is a position in `designs`."""
    if not FEWEST <= len({design.reference for design in designs}) == len(designs) <= MOST:
        raise Refused(f"Give {FEWEST} to {MOST} different designs.", "ids")
    for design in designs:
        require_same_measure(designs[baseline], design)
    found = compare([design.result for design in designs], baseline)
    return [
        Alternative(
            design=design,
            dominated_by=[designs[at] for at in figures.pop("dominated_by")],
            input_changes=_input_changes(designs[baseline].run, design.run),
            life_cycle_cost_difference=_dearer_by(design.result, designs[baseline].result),
            **figures,
        )
        for design, figures in zip(designs, found, strict=True)
    ]


def require_same_measure(first: Design, other: Design) -> None:
    """An unavailability and a PFD are both probabilities, but neither is better than the other."""
    if first.run.measure != other.run.measure:
        one, two = (
            f"“{d.name}” of {d.run.system.name} is for {MEASURES[d.run.measure].label.lower()}"
            for d in (first, other)
        )
        raise Refused(f"Designs of different measures cannot be compared: {one}; {two}.", "ids")


def _dearer_by(result: Document, base: Document) -> float | None:
    own, other = result.get(LIFE_CYCLE_COST), base.get(LIFE_CYCLE_COST)
    return None if own is None or other is None else own - other


def _input_changes(base: Run, run: Run) -> list[Change]:
    if (base.revision_id, base.overrides) == (run.revision_id, run.overrides):
        return []
    return diff_documents(base.problem_document, run.problem_document)
