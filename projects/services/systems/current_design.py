"""Where systems stand: the design that counts for each, against its target and limits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery

from projects.models import Run, System
from projects.services.common import amounts
from projects.services.documents.drafts import Document
from solvers.documents.goals import LIFE_CYCLE_COST, measure_key
from solvers.evaluation.requirements import target_margin, target_of
from solvers.vocabulary import MEASURES


@dataclass(frozen=True)
class Spend:
    resource: str
    used: float | None
    limit: float | None
    unit: str = ""

    @property
    def label(self) -> str:
        return amounts.heading_of(self.resource, {self.resource: self.unit})

    @property
    def is_present_value(self) -> bool:
        return self.resource == LIFE_CYCLE_COST

    @property
    def share(self) -> float | None:
        return self.used / self.limit if self.used is not None and self.limit else None

    @property
    def over(self) -> bool:
        return self.used is not None and self.limit is not None and self.used > self.limit


def allowed_failure(head: Document) -> float | None:
    """The target as a failure probability, if the goal has one."""
    target = target_of(head.get("goal") or {})
    return None if target is None else float(target)


def margin_under(goal: Document, failure: float) -> float | None:
    """The failure probability that the goal allows over a design's; under 1 when it is missed."""
    if not (allowed := target_of(goal)):
        return None
    margin = target_margin(failure, float(allowed))
    # A SIL needs a PFD strictly under its bound.
    return math.nextafter(1, 0) if margin == 1 and goal.get("sil") else margin


def figure_name(head: Document) -> str:
    """The measure's main figure. The head says which, so no subsystem is read."""
    words = MEASURES[measure_key(head)]
    return words.fails if words.key == "pfd" else words.works


def spending(head: Document, totals: dict[str, Any], resources: Iterable[str] = ()) -> list[Spend]:
    limits = head.get("limits") or {}
    minimized = (head.get("goal") or {}).get("minimize")
    used = amounts.worth_showing([totals], {minimized or ""})
    names = sorted(dict.fromkeys([*resources, *limits, *used]), key=lambda n: n != minimized)
    units = head.get("resource_units") or {}
    return [
        Spend(name, totals.get(name), limits.get(name), amounts.unit_of(name, units))
        for name in names
    ]


@dataclass(frozen=True)
class CurrentDesign:
    system: System
    run: Run | None

    @property
    def allowed_failure(self) -> float | None:
        return allowed_failure(self.system.current.head)

    @property
    def has_design(self) -> bool:
        return self.run is not None and self.run.status in ("optimal", "feasible")

    @property
    def out_of_date(self) -> bool:
        return self.run is not None and not self.run.revision.is_current_for(self.system)

    @property
    def of_another_measure(self) -> bool:
        """Its figure then says nothing of the present target."""
        return self.run is not None and self.run.measure != self.system.current.measure

    @property
    def spends(self) -> list[Spend]:
        totals = self.run.totals if self.run and self.has_design else {}
        head = self.system.current.head
        # Totals from before a change of unit cannot be held against today's limits.
        then = (self.run.revision.head.get("resource_units") or {}) if self.run else {}
        now = head.get("resource_units") or {}
        totals = {
            k: v for k, v in totals.items() if then.get(k, now.get(k)) == now.get(k, then.get(k))
        }
        return spending(head, totals)

    @property
    def target_margin(self) -> float | None:
        """The allowed failure probability over the design's; under 1 when the target is missed."""
        if not (self.run and self.has_design) or self.of_another_measure:
            return None
        goal = self.system.current.head.get("goal") or {}
        return margin_under(goal, self.run.failure_probability or 0.0)

    @property
    def tightest(self) -> tuple[str, float] | None:
        """The limit with the least room, and the share of it that is left."""
        left = [(s.resource, 1 - s.share) for s in self.spends if s.share is not None]
        return min(left, key=lambda pair: pair[1], default=None)


def with_details(systems: QuerySet[System]) -> QuerySet[System]:
    """Everything that a list of systems shows, in one query."""
    answers = _answers().filter(system=OuterRef("pk"))
    # Found by their state, since few are active and a system may have very many.
    active = Run.objects.filter(kind=Run.SOLVE, state__in=Run.ACTIVE_STATES)
    return systems.select_related("project", "revision", "assignee", "review__revision").annotate(
        latest_run_id=Subquery(answers.order_by("-id").values("pk")[:1]),
        is_being_solved=Q(pk__in=active.values("system")),
    )


def current_designs(systems: Iterable[System]) -> list[CurrentDesign]:
    """The run under review or approved counts; else the latest answer. Takes `with_details`."""
    chosen = {system: _run_that_counts(system) for system in systems}
    runs = Run.objects.select_related("revision").in_bulk(filter(None, chosen.values()))
    return [CurrentDesign(system, runs.get(run_id)) for system, run_id in chosen.items()]


def current_design_of(system: System, *, latest: bool = False) -> CurrentDesign:
    """With `latest`, the latest answer counts even if another run is approved."""
    if system.review is not None and system.status != System.Status.DRAFT and not latest:
        return CurrentDesign(system, system.review.run)
    return CurrentDesign(
        system, _answers().filter(system=system).select_related("revision").first()
    )


def _answers() -> QuerySet[Run]:
    return Run.objects.filter(kind=Run.SOLVE, state=Run.State.SUCCEEDED, overrides={})


def _run_that_counts(system: System) -> int | None:
    if system.review is not None and system.status != System.Status.DRAFT:
        return system.review.run_id
    return system.latest_run_id  # type: ignore[attr-defined]
