"""The nearest inputs that work, when a run has proved its problem infeasible."""

from dataclasses import dataclass, field, replace

from django.db import transaction

from projects.models import RequestKey, Run, User
from projects.services.common.amounts import name_of
from projects.services.common.errors import Conflict, Refused
from projects.services.documents.drafts import Document, without
from projects.services.documents.references import leader_of
from projects.services.runs.actions import start_run
from projects.services.systems.saving import save_system
from solvers.documents.goals import GOAL_WORDS
from solvers.vocabulary import (
    format_amount,
    format_downtime,
    format_probability,
    format_reliability,
    join_words,
)


@dataclass(frozen=True)
class Remedy:
    number: int
    description: str
    overrides: Document
    # A run cannot override these, so a remedy that has any is saved as a new revision.
    max_units: dict[str, int] = field(default_factory=dict)
    # The figures of the best design that it allows, where those were found in time.
    outcome: Document | None = None


def remedies_for(run: Run) -> list[Remedy]:
    if run.kind != Run.SOLVE or run.status != "infeasible" or run.result is None:
        return []
    conflict = run.result["details"].get("conflict", {})
    units = conflict.get("max_units", {})
    remedies: list[Remedy] = []
    for limits in conflict.get("remedies", []):
        overrides = run.overrides | {"limits": run.overrides.get("limits", {}) | limits}
        remedies.append(Remedy(len(remedies) + 1, _allowing(limits, units), overrides, units))
    if (failure := conflict.get("best_failure_probability")) is not None:
        goal = {"minimize": run.problem_document["goal"]["minimize"]}
        overrides = run.overrides | {
            "goal": goal | {GOAL_WORDS[run.measure].failure_target: failure}
        }
        description = _easing(run.measure, failure)
        remedies.append(Remedy(len(remedies) + 1, description, overrides))
    outcomes = run.result["details"].get("remedy_outcomes") or [None] * len(remedies)
    return [replace(r, outcome=outcome) for r, outcome in zip(remedies, outcomes, strict=True)]


def telling_curve(run: Run) -> Document:
    """Parameters for a curve that reaches a remedy. Within the limit at fault it may be empty."""
    for raised in _raised_limits(run):
        resource, needed = next(iter(raised.items()))
        return {"resource": resource, "up_to": 2 * needed} | room_for_curve(run, resource)
    return {}


def room_for_curve(run: Run, resource: str) -> Document:
    """Where more of the resource alone mends nothing, the other limits must be a remedy's."""
    remedies = _raised_limits(run)
    if not remedies or any(list(raised) == [resource] for raised in remedies):
        return {}
    others = without(remedies[0], resource)
    return {"other_limits": others} if run.result and _limits_conflict(run.result, remedies) else {}


def _limits_conflict(result: Document, remedies: list[Document]) -> bool:
    """Otherwise only the target is out of reach, and the curve within the limits says enough."""
    return "limits" in result["details"]["conflict"] or len(remedies[0]) > 1


def _raised_limits(run: Run) -> list[Document]:
    tried = run.overrides.get("limits", {})
    limits = (remedy.overrides.get("limits", {}) for remedy in remedies_for(run))
    raised = ({name: n for name, n in own.items() if n != tried.get(name)} for own in limits)
    return list(filter(None, raised))


def _easing(measure: str, failure: float) -> str:
    if measure == "pfd":
        return f"Allow a PFD of {format_probability(failure)}"
    downtime = f" (down {format_downtime(failure)})" if measure == "availability" else ""
    return f"Lower the target to {format_reliability(failure)}{downtime}"


def _allowing(limits: dict[str, float], units: dict[str, int]) -> str:
    allowed = [f"{name_of(name)} {format_amount(limit)}" for name, limit in limits.items()]
    allowed += [f"{count:,} units of {name}" for name, count in units.items()]
    return f"Allow {join_words(allowed)}"


def apply_remedy(run: Run, actor: User, number: int, request_key: RequestKey | None = None) -> Run:
    """Solve again with the remedy. Raises Refused or ProblemError."""
    remedy = next((found for found in remedies_for(run) if found.number == number), None)
    if remedy is None:
        raise Refused("This run has no such remedy.", "number")
    if not remedy.max_units:
        return start_run(
            run.system,
            actor,
            name=remedy.description[:200],
            revision=run.revision,
            overrides=remedy.overrides,
            request_key=request_key,
        )
    document = Run(revision=run.revision, overrides=remedy.overrides).problem_document
    for name, count in sorted(remedy.max_units.items(), key=lambda pair: pair[1]):
        leader_of(document, name)["max_units"] = count
    return _save_and_solve(run, actor, document, remedy.description, request_key)


def adopt_overrides(run: Run, actor: User) -> Run:
    """Make the limits and the target that a run tried the system's own, and solve that."""
    if not run.other_requirements:
        raise Conflict("This run used the saved limits and target.")
    return _save_and_solve(run, actor, run.problem_document, f"Took the inputs of “{run}”")


def _save_and_solve(
    run: Run, actor: User, document: Document, note: str, request_key: RequestKey | None = None
) -> Run:
    system = run.system
    if not run.revision.is_current_for(system):
        raise Conflict("The system has changed since this run. Solve it again first.")
    with transaction.atomic():
        revision = save_system(system, actor, document, base=system.current.number, note=note)
        locks = {"locks": run.locks} if run.locks else {}
        return start_run(system, actor, revision=revision, overrides=locks, request_key=request_key)
