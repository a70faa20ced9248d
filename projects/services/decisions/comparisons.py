"""Two to six designs side by side, across runs, revisions, systems and projects."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from projects.access import load
from projects.models import Run, User
from projects.services.common.errors import Refused
from projects.services.documents.diff import Change, diff_documents
from solvers.analysis.comparison import compare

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
    found = compare([design.result for design in designs], baseline)
    return [
        Alternative(
            design=design,
            dominated_by=[designs[at] for at in figures.pop("dominated_by")],
            input_changes=_input_changes(designs[baseline].run, design.run),
            **figures,
        )
        for design, figures in zip(designs, found, strict=True)
    ]


def _input_changes(base: Run, run: Run) -> list[Change]:
    if (base.revision_id, base.overrides) == (run.revision_id, run.overrides):
        return []
    return diff_documents(base.problem_document, run.problem_document)
