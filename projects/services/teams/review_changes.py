"""What a reviewer must see: how a design differs from the last one that was approved."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from projects.models import Review, Run
from projects.services.common.amounts import priced_alike, unit_of
from projects.services.documents.diff import Change, diff_documents
from projects.services.documents.drafts import Document, without
from solvers.analysis.comparison import changes_of_design, differences
from solvers.base.decimals import as_written
from solvers.documents.goals import measure_key
from solvers.evaluation.requirements import target_of
from solvers.formats.resource_units import converted, unit_or_label

# The keys of a problem that say what it is built from, or only label it. The rest are asked of it.
INPUT_KEYS = ("format", "name", "description", "subsystems", "structure")
# Listed last, so that they never push a changed figure off the page.
ONLY_LABELS = ("Name", "Description", "Library entry", "Position")
# Of a subsystem: the side on which a change asks less of the design, and the value when unstated.
EASED_BY = {"required": (-1, 1), "min_units": (-1, 0), "max_units": (1, float("inf"))}


@dataclass(frozen=True)
class Requirement(Change):
    loosened: bool = False


@dataclass(frozen=True)
class Total:
    resource: str
    before: float | None
    after: float | None
    unit_before: str
    unit_after: str
    # None where the units differ.
    difference: float | None


@dataclass(frozen=True)
class ReviewChanges:
    run: Run
    # None for a first proposal, which has nothing to differ from.
    since: Review | None
    requirements: list[Requirement]
    inputs: list[Change]
    design: list[Document]
    totals: list[Total]
    # None too where the two designs are judged by different measures.
    failure_probability_ratio: float | None = None

    @property
    def loosened(self) -> int:
        return sum(change.loosened for change in self.requirements)


def last_approved(run: Run, before: Review | None = None) -> Review | None:
    approved = run.system.reviews.filter(state=Review.State.APPROVED)
    approved = approved.filter(pk__lt=before.pk) if before else approved
    return approved.select_related("run__revision", "decided_by").first()


def changes_of(run: Run, review: Review | None = None) -> ReviewChanges:
    """Since the last approval before `review`; or, for a run not yet proposed, the last of all."""
    since = last_approved(run, review)
    if since is None:
        return ReviewChanges(run, None, [], [], [], [])
    old, new = since.run.problem_document, run.problem_document
    was, now = since.run.result or {}, run.result or {}
    found = differences(*priced_alike(now, was))
    asked = [*_requirements(old, new), *_unit_counts(old, new)]
    listed = {(change.place, change.field) for change in asked}
    inputs = diff_documents(_only(old, *INPUT_KEYS), _only(new, *INPUT_KEYS))
    alike = since.run.measure == run.measure
    inputs.sort(key=lambda change: change.field in ONLY_LABELS)
    return ReviewChanges(
        run,
        since,
        requirements=sorted(asked, key=lambda change: not change.loosened),
        inputs=[change for change in inputs if (change.place, change.field) not in listed],
        design=changes_of_design(was["design"], now["design"]),
        totals=list(_totals(since.run, run, found["total_differences"])),
        failure_probability_ratio=found["failure_probability_ratio"] if alike else None,
    )


def _only(document: Document, *keys: str) -> Document:
    return {key: document[key] for key in keys if document.get(key) is not None}


def _marked(old: Document, new: Document, loosened: bool) -> Iterator[Requirement]:
    for change in diff_documents(old, new):
        yield Requirement(**vars(change), loosened=loosened)


def _requirements(old: Document, new: Document) -> Iterator[Requirement]:
    aims = ("minimize", "maximize")
    goal_was, goal = old.get("goal") or {}, new.get("goal") or {}
    allowed_was, allowed = target_of(goal_was), target_of(goal)
    # A target in another measure does not keep the old one, however strict it is.
    alike = measure_key(old) == measure_key(new)
    eased = allowed_was is not None and (allowed is None or allowed > allowed_was or not alike)
    if allowed != allowed_was or not alike:
        yield from _marked(
            {"goal": without(goal_was, *aims)}, {"goal": without(goal, *aims)}, eased
        )
    yield from _marked({"goal": _only(goal_was, *aims)}, {"goal": _only(goal, *aims)}, False)

    limits_were, limits = old.get("limits") or {}, new.get("limits") or {}
    units_were, units = old.get("resource_units") or {}, new.get("resource_units") or {}
    for name in limits_were | limits | units_were | units:
        was, now = limits_were.get(name), limits.get(name)
        labels = units_were.get(name), units.get(name)
        eased = was is not None and (now is None or as_written(now) > _in_new_unit(was, *labels))
        yield from _marked({"limits": {name: was}}, {"limits": {name: now}}, eased)
        relabelled = ({"resource_units": {name: label}} for label in labels)
        yield from _marked(next(relabelled), next(relabelled), eased and was == now)

    was, now = old.get("mission_hours"), new.get("mission_hours")
    eased = was is not None and (now is None or now < was)
    yield from _marked({"mission_hours": was}, {"mission_hours": now}, eased)
    told = (*INPUT_KEYS, "goal", "limits", "resource_units", "mission_hours")
    yield from _marked(without(old, *told), without(new, *told), False)


def _in_new_unit(limit: float, old: str | None, new: str | None) -> Decimal:
    """As written, where no definition relates the two units."""
    amount = as_written(limit)
    return (old and new and converted(amount, unit_or_label(old), unit_or_label(new))) or amount


def _unit_counts(old: Document, new: Document) -> Iterator[Requirement]:
    """How many units must work, or may be fitted, is asked of a design just as a limit is."""
    earlier = {subsystem["name"]: subsystem for subsystem in old["subsystems"]}
    for subsystem in new["subsystems"]:
        before = earlier.get(subsystem["name"], subsystem)
        for key, (side, unstated) in EASED_BY.items():
            was, now = before.get(key) or unstated, subsystem.get(key) or unstated
            if was != now:
                sides = ({"subsystems": [_only(s, "name", key)]} for s in (before, subsystem))
                yield from _marked(next(sides), next(sides), side * (now - was) > 0)


def _totals(old: Run, new: Run, found: dict[str, Any]) -> Iterator[Total]:
    for name, difference in found.items():
        was, now = unit_of(name, old.units), unit_of(name, new.units)
        comparable = was == now or not (was and now)
        amounts = old.totals.get(name), new.totals.get(name)
        yield Total(name, *amounts, was, now, difference if comparable else None)
