"""What a review report holds, for the page and the API alike."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db.models import Exists, OuterRef, Q

from projects.models import Review, Run
from projects.services.common.errors import Conflict
from solvers import Problem, load_problem
from solvers.measures import measure_of
from solvers.structures import structure_of

from .analyses import finished_analysis, reported_confidence
from .designs import Design, design_of

MOST_ALTERNATIVES = 20


@dataclass(frozen=True)
class Report:
    run: Run
    design: Design | None
    assumptions: list[str]
    frontier: Run | None
    sensitivity: Run | None
    life: Run | None
    approval: Review | None
    alternatives: list[Run] = field(default_factory=list)
    next_best: Run | None = None
    confidence: Run | None = None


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
        alternatives=alternatives_to(run),
        next_best=finished_analysis(run, "next_best"),
        confidence=reported_confidence(run),
    )


def alternatives_to(run: Run) -> list[Run]:
    """The system's other designs: first those that were named, starred, kept or proposed."""
    proposed = Exists(Review.objects.filter(run=OuterRef("pk")))
    marked = ~Q(name="") | Q(starred=True) | Q(kind=Run.EVALUATE) | Q(proposed)
    others = run.system.runs.filter(kind__in=Run.DESIGN_KINDS, failure_probability__isnull=False)
    others = others.exclude(pk=run.pk).filter(marked | Q(sweep=None))
    others = others.annotate(proposed=proposed, marked=marked).order_by("-marked", "-id")
    return list(others.select_related("revision", "created_by")[:MOST_ALTERNATIVES])


def assumptions(problem: Problem) -> Iterator[str]:
    """What the figures rest on, as far as it bears on this problem."""
    yield structure_of(problem).assumption
    yield from measure_of(problem).assumptions(problem)
