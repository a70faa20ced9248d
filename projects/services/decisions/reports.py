"""What a review report holds, for the page and the API alike."""

from collections.abc import Iterator
from dataclasses import dataclass

from projects.models import Review, Run
from projects.services.common.errors import Conflict
from solvers import Problem, load_problem
from solvers.documents.problem import RATE_KEYS, VOTING_SCHEMES
from solvers.vocabulary import format_amount

from .analyses import finished_analysis
from .designs import Design, design_of


@dataclass(frozen=True)
class Report:
    run: Run
    design: Design | None
    assumptions: list[str]
    frontier: Run | None
    sensitivity: Run | None
    life: Run | None
    approval: Review | None


def report_of(run: Run) -> Report:
    if run.kind not in Run.DESIGN_KINDS or run.result is None:
        raise Conflict("Only a solved or a kept design that has finished has a report.")
    design = design_of(run) if run.has_design else None
    return Report(
        run=run,
        design=design,
        assumptions=list(
            assumptions(design.problem if design else load_problem(run.problem_document))
        ),
        frontier=finished_analysis(run, "frontier"),
        sensitivity=finished_analysis(run, "sensitivity"),
        life=finished_analysis(run, "life"),
        approval=run.reviews.select_related("proposed_by", "decided_by", "revision").first(),
    )


def assumptions(problem: Problem) -> Iterator[str]:
    """What the figures rest on, as far as it bears on this problem."""
    parts = [part for subsystem in problem.subsystems for part in subsystem.parts]
    schemes = [scheme for subsystem in problem.subsystems for scheme in subsystem.schemes]
    types = {scheme.type for scheme in schemes}
    hours = problem.mission_hours
    yield "The subsystems are in series: the system fails when any one of them fails."
    yield (
        "Every unit works at the start, and nothing is repaired during the mission"
        + (f" of {format_amount(hours)} hours." if hours else ".")
    )
    if any(subsystem.common_cause for subsystem in problem.subsystems):
        yield "Units fail independently, but for the stated common-cause share (β) in a subsystem."
    else:
        yield "Units fail independently. No common cause is modelled."
    yield "The parts' figures are taken as stated. No uncertainty in them is modelled."
    if any(getattr(part, key) is not None for part in parts for key in RATE_KEYS):
        yield "A part given by an MTBF or a failure rate fails at a constant rate."
    if types - {"active", "majority"}:
        yield (
            "A cold spare does not age, and a spare takes over at once. A part with no life law "
            "is taken to fail at a constant rate."
        )
        yield "Switching to a spare never fails, unless a switch reliability is stated."
    if types & VOTING_SCHEMES:
        yield "A voter never fails, unless a voter factor is stated."
    if any(part.upgrade and part.upgrade.max_steps for part in parts):
        yield "Each upgrade step halves a unit's failure probability, and raises only its cost."
    if problem.has_ranges:
        yield "Any reliability in a part's range can be bought, at the use that its curves give."
