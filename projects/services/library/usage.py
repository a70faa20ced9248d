"""Where an entry is used, and what the library's figures would do to approved designs."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Max, Q, QuerySet

import solvers
from projects.models import LibraryEntry, Part, Review, Run, System
from projects.services.common import evaluating
from projects.services.common.errors import Refused
from projects.services.decisions.designs import choices_of
from projects.services.systems.current_design import allowed_failure, figure_name, spending
from projects.services.systems.fault_labels import plain_text
from solvers.evaluation.requirements import meets_target

from .updating import Entries, Links, by_name, differs, updated

MOST_CHECKED = 100


@dataclass(frozen=True)
class Check:
    """The last approved design with every entry's figures, against its own requirements."""

    run: Run
    figure: str
    allowed_failure: float | None
    failure_probability: float | None = None
    # None when it has no target, or could not be evaluated.
    meets_target: bool | None = None
    meets_requirements: bool | None = None
    over_limits: list[str] = field(default_factory=list)
    obstacle: str = ""


@dataclass
class Use:
    system: System
    subsystems: list[str] = field(default_factory=list)
    out_of_date: int = 0
    # Parts that have the entry's name, but name no entry.
    unlinked: int = 0
    approved: Check | None = None


def _parts(project_id: int) -> QuerySet[Part]:
    return Part.objects.filter(subsystem__system__project=project_id)


def counts_of(project_id: int, entries: Iterable[LibraryEntry]) -> dict[str, tuple[int, int]]:
    """By entry: its copies, and how many of them differ from it."""
    named = by_name(entries)
    counts = dict.fromkeys(named, (0, 0))
    for name, spec in _parts(project_id).filter(library__in=named).values_list("library", "spec"):
        counts[name] = counts[name][0] + 1, counts[name][1] + differs(spec, named[name])
    return counts


def uses_of(entry: LibraryEntry) -> list[Use]:
    """The systems whose present inputs have the part, in the same few queries for any number."""
    parts = _parts(entry.project_id).filter(Q(library=entry.name) | Q(library="", name=entry.name))
    owners = parts.values("subsystem__system")
    uses = {s.pk: Use(s) for s in System.objects.filter(pk__in=owners).select_related("revision")}
    links = _links(entry.project_id, owners)
    rows = parts.order_by("subsystem__position")
    for pk, subsystem, spec in rows.values_list("subsystem__system", "subsystem__name", "spec"):
        if use := uses.get(pk):
            use.subsystems.append(subsystem)
            use.unlinked += not spec.get("library")
            use.out_of_date += differs(spec, entry)
            links[pk][subsystem, spec.get("name")] = entry.name
    entries = by_name(entry.project.library.all())
    for at, review in enumerate(_last_approvals(owners)):
        if use := uses.get(review.system_id):
            use.approved = _check(review.run, entries, links[review.system_id], at < MOST_CHECKED)
    return list(uses.values())


def _links(project_id: int, systems: QuerySet[Part, Any]) -> dict[int, dict[tuple[str, str], str]]:
    """A design may have been approved before its parts were linked."""
    links: dict[int, dict[tuple[str, str], str]] = defaultdict(dict)
    linked = _parts(project_id).filter(subsystem__system__in=systems).exclude(library="")
    for pk, subsystem, part, name in linked.values_list(
        "subsystem__system", "subsystem__name", "name", "library"
    ):
        links[pk][subsystem, part] = name
    return links


def _last_approvals(systems: QuerySet[Part, Any]) -> QuerySet[Review]:
    approved = Review.objects.filter(system__in=systems, state=Review.State.APPROVED)
    last = approved.order_by().values("system").annotate(last=Max("pk")).values("last")
    whole = ("run__revision__body__base", "run__stored_result")
    return Review.objects.filter(pk__in=last).select_related(*whole)


def _check(run: Run, entries: Entries, links: Links, affordable: bool) -> Check:
    head, result = run.revision.head, run.result or {}
    allowed = allowed_failure(head)
    about = run, figure_name(head), allowed
    # From the body that came with the row: `revision.document` would query for it again.
    update = updated(json.loads(run.revision.body.text), entries, links=links)
    if update.clashes:
        return Check(*about, obstacle=update.clashes[0])
    if update.entries and not affordable:
        return Check(*about, obstacle=f"Only the {MOST_CHECKED} latest approvals are checked.")
    if update.entries:
        try:
            problem = solvers.load_problem(update.document)
            result = evaluating.evaluate(problem, choices_of(result["design"]))
        except solvers.ProblemError as error:
            return Check(*about, obstacle=plain_text(str(error.faults[0])))
        except Refused as refusal:
            return Check(*about, obstacle=refusal.message)
    failure, sound = result["failure_probability"], result["status"] != "infeasible"
    over = [] if sound else [s.resource for s in spending(head, result["totals"]) if s.over]
    # The engine's verdict is exact. Floats are asked only when a limit is broken as well.
    meets = None if allowed is None else sound or (bool(over) and meets_target(failure, allowed))
    return Check(*about, failure, meets, sound, over)
