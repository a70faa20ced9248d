"""The nearest inputs that work, when a run has proved its problem infeasible."""

from dataclasses import dataclass, field

from django.db import transaction

from projects.models import RequestKey, Run, User
from projects.services.common.errors import Conflict, Refused
from projects.services.documents.drafts import Document
from projects.services.runs.actions import start_run
from projects.services.systems.saving import save_system
from solvers.vocabulary import format_amount, format_reliability, join_words


@dataclass(frozen=True)
class Remedy:
    number: int
    description: str
    overrides: Document
    # A run cannot override these, so a remedy that has any is saved as a new revision.
    max_units: dict[str, int] = field(default_factory=dict)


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
        overrides = run.overrides | {"goal": goal | {"failure_probability": failure}}
        description = f"Lower the target to {format_reliability(failure)}"
        remedies.append(Remedy(len(remedies) + 1, description, overrides))
    return remedies


def telling_curve(run: Run) -> Document:
    """Parameters for a curve that reaches a remedy. Within the limit at fault it may be empty."""
    for remedy in remedies_for(run):
        tried = run.overrides.get("limits", {}).items()
        raised = remedy.overrides.get("limits", {}).items() - tried
        if len(raised) == 1:
            ((resource, needed),) = raised
            return {"resource": resource, "up_to": 2 * needed}
    return {}


def _allowing(limits: dict[str, float], units: dict[str, int]) -> str:
    allowed = [f"{name} {format_amount(limit)}" for name, limit in limits.items()]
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
    for subsystem in document["subsystems"]:
        if subsystem["name"] in remedy.max_units:
            subsystem["max_units"] = remedy.max_units[subsystem["name"]]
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
