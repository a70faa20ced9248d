"""Draft, in review, approved: an editor proposes a run, and an owner answers."""

from django.db import transaction
from django.utils import timezone

from projects.models import Project, Review, Role, Run, System, User
from projects.services.common.activity import record
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Conflict, Refused
from projects.services.common.locks import lock_project, require_run
from projects.services.common.text import PROSE_LENGTH, clean_text
from projects.services.notices import events
from projects.services.systems.saving import lock

MOST_APPROVALS = 10
ANSWERED = "This proposal has been answered, withdrawn or replaced in the meantime."
AUDITED_AS = {
    Review.State.APPROVED: Action.APPROVED,
    Review.State.CHANGES_REQUESTED: Action.CHANGES_REQUESTED,
    Review.State.WITHDRAWN: Action.PROPOSAL_WITHDRAWN,
}


def obstacle_to_proposing(run: Run) -> str | None:
    """Why this run cannot be proposed as its system's design, if it cannot."""
    if run.kind not in Run.DESIGN_KINDS or run.status not in ("optimal", "feasible"):
        return "Only a finished run whose design meets the limits and the target can be proposed."
    if run.other_requirements:
        return "This run tried other limits or another target. Save those and solve again first."
    if not run.revision.is_current_for(run.system):
        return "The system has changed since this run. Solve it again and propose the new run."
    review = run.system.review
    if review and review.run_id == run.pk and run.system.status != System.Status.DRAFT:
        return f"This run is already {run.system.get_status_display().lower()}."
    return None


@transaction.atomic
def propose(run: Run, actor: User, note: str = "") -> Review:
    """A proposal that is still open gives way to this one."""
    note = clean_text(note, "note", PROSE_LENGTH)
    system = run.system
    lock(system)
    require_run(run.pk)
    if obstacle := obstacle_to_proposing(run):
        raise Conflict(obstacle)
    system.reviews.filter(state=Review.State.OPEN).update(
        state=Review.State.WITHDRAWN, decided_by=actor, decided_at=timezone.now()
    )
    review = Review.objects.create(
        system=system, run=run, revision=run.revision, proposed_by=actor, note=note
    )
    _stand_on(system, review, System.Status.IN_REVIEW)
    record(system.project, actor, "proposed a design for", system, run)
    _audit(Action.PROPOSED, review, actor)
    events.proposed(review)
    return review


@transaction.atomic
def set_rules(
    project: Project,
    actor: User,
    *,
    approvals_needed: int | None = None,
    independent_approval: bool | None = None,
) -> Project:
    """They hold for proposals that are open too. Designs that are approved stay so."""
    lock_project(project.pk)
    project.refresh_from_db(fields=["approvals_needed", "independent_approval"])
    before = project.approvals_needed, project.independent_approval
    needed = before[0] if approvals_needed is None else approvals_needed
    independent = before[1] if independent_approval is None else independent_approval
    if not 1 <= needed <= MOST_APPROVALS:
        raise Refused(f"Give a whole number from 1 to {MOST_APPROVALS}.", "approvals_needed")
    if (needed, independent) != before:
        project.approvals_needed, project.independent_approval = needed, independent
        project.save(update_fields=["approvals_needed", "independent_approval"])
        whose = "not counting" if independent else "counting"
        rule = f"{needed} approval{'s' * (needed > 1)}, {whose} the proposer's"
        record(project, actor, f"set designs to need {rule}")
        audit(Action.RULES_CHANGED, actor, rule, project)
    return project


def counted_approvers(review: Review) -> set[int]:
    """Those who approved, and may under the project's present rules and roles."""
    given = set(review.approvals.values_list("user", flat=True))
    return given & possible_approvers(review)


def possible_approvers(review: Review) -> set[int]:
    project = review.system.project
    owners = project.memberships.filter(role=Role.OWNER, user__is_active=True)
    barred = {review.proposed_by_id} if project.independent_approval else set()
    return set(owners.values_list("user", flat=True)) - barred


def obstacle_to_approving(review: Review, actor: User) -> str | None:
    """If the rules have been eased, one who has approved already may conclude the review."""
    project, counted = review.system.project, counted_approvers(review)
    if project.independent_approval and actor.pk == review.proposed_by_id:
        return "You proposed this design, and the project requires that others approve it."
    if actor.pk in counted and len(counted) < project.approvals_needed:
        return "You have approved this design. It waits for another owner."
    return None


@transaction.atomic
def approve(review: Review, actor: User, comment: str = "") -> Review:
    """The proposal stays open until it has as many approvals as the project needs."""
    comment, system = clean_text(comment, "comment", PROSE_LENGTH), review.system
    lock(system)
    if not Review.objects.filter(pk=review.pk, state=Review.State.OPEN).exists():
        raise Conflict(ANSWERED)
    system.project.refresh_from_db(fields=["approvals_needed", "independent_approval"])
    if obstacle := obstacle_to_approving(review, actor):
        raise Conflict(obstacle)
    review.approvals.get_or_create(user=actor, defaults={"comment": comment})
    counted, needed = counted_approvers(review) | {actor.pk}, system.project.approvals_needed
    if len(counted) < needed:
        deed = f"gave approval {len(counted)} of {needed} to the design of"
        _audit(Action.APPROVED, review, actor, f": approval {len(counted)} of {needed}")
    else:
        deed = "approved the design of"
        review.approvals.exclude(user__in=counted).delete()
        _close(review, actor, Review.State.APPROVED, comment)
        _stand_on(system, review, System.Status.APPROVED)
    record(system.project, actor, deed, system, review.run)
    events.answered(review, actor, f"{deed} “{system}”", comment)
    return review


@transaction.atomic
def request_changes(review: Review, actor: User, comment: str) -> Review:
    comment = clean_text(comment, "comment", PROSE_LENGTH, required=True)
    _close(review, actor, Review.State.CHANGES_REQUESTED, comment)
    _stand_on(review.system, review, System.Status.DRAFT)
    record(review.system.project, actor, "asked for changes to", review.system, review.run)
    events.answered(review, actor, f"asked for changes to “{review.system}”", comment)
    return review


@transaction.atomic
def withdraw(review: Review, actor: User) -> Review:
    """The system goes back to the owners' last answer, if they gave one."""
    _close(review, actor, Review.State.WITHDRAWN, "")
    system = review.system
    last = system.reviews.exclude(state=Review.State.WITHDRAWN).first()
    approved = last is not None and last.state == Review.State.APPROVED
    _stand_on(system, last, System.Status.APPROVED if approved else System.Status.DRAFT)
    record(system.project, actor, "withdrew the proposal for", system, review.run)
    events.answered(review, actor, f"withdrew the proposal for “{system}”")
    return review


def _close(review: Review, actor: User, state: Review.State, comment: str) -> None:
    lock(review.system)
    still_open = Review.objects.filter(pk=review.pk, state=Review.State.OPEN)
    answer = {"state": state, "decided_by": actor, "decided_at": timezone.now(), "comment": comment}
    if not still_open.update(**answer):
        raise Conflict(ANSWERED)
    review.refresh_from_db(fields=list(answer))
    _audit(AUDITED_AS[state], review, actor)


def _audit(action: Action, review: Review, actor: User, remark: str = "") -> None:
    system, revision = review.system, review.revision
    detail = f"Run {review.run_id} of “{system}”, revision {revision.number}{remark}"
    audit(action, actor, detail, system.project)


def _stand_on(system: System, review: Review | None, status: System.Status) -> None:
    system.review, system.status = review, status
    system.save(update_fields=["review", "status"])
