"""A person's projects, and what waits for them there."""

from dataclasses import dataclass

from django.db.models import Count, F, Max, Q, QuerySet

from projects.access import visible
from projects.models import Project, Review, Role, System, User
from projects.services.systems.current_design import with_details


@dataclass(frozen=True)
class Waiting:
    to_approve: list[Review]
    to_rework: list[System]
    assigned: list[System]

    def __bool__(self) -> bool:
        return bool(self.to_approve or self.to_rework or self.assigned)


def waiting_for(user: User) -> Waiting:
    to_approve = visible(user, Review, Role.OWNER).filter(
        state=Review.State.OPEN, system__project__archived_at=None
    )
    to_approve = to_approve.exclude(approvals__user=user).exclude(
        proposed_by=user, system__project__independent_approval=True
    )
    editable = with_details(visible(user, System, Role.EDITOR).filter(project__archived_at=None))
    sent_back = Q(review__state=Review.State.CHANGES_REQUESTED) & (
        Q(review__proposed_by=user) | Q(assignee=user)
    )
    settled = Q(
        status=System.Status.APPROVED, review__revision__answer_digest=F("revision__answer_digest")
    )
    assigned = editable.filter(assignee=user).exclude(settled).exclude(sent_back)
    return Waiting(
        to_approve=list(to_approve.select_related("system__project", "proposed_by").order_by("id")),
        to_rework=list(editable.filter(sent_back).select_related("review__decided_by")),
        assigned=list(assigned.order_by(F("due_date").asc(nulls_last=True), "name")),
    )


def projects_of(user: User, *, archived: bool = False) -> QuerySet[Project]:
    """With what their cards show, the most recently changed first."""
    projects = visible(user, Project).filter(archived_at__isnull=not archived)
    return projects.annotate(
        system_count=Count("systems"),
        in_review=Count("systems", filter=Q(systems__status=System.Status.IN_REVIEW)),
        approved=Count("systems", filter=Q(systems__status=System.Status.APPROVED)),
        changed_at=Max("systems__updated_at", default=F("created_at")),
    ).order_by("-changed_at", "-id")
