"""Draft, in review, approved: an editor proposes a run, and an owner answers."""

from django.db import transaction
from django.utils import timezone

from projects.models import Review, Run, System, User
from projects.services.common.activity import record
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Conflict
from projects.services.common.locks import require_run
from projects.services.common.text import PROSE_LENGTH, clean_text
from projects.services.systems.saving import lock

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
    return review


@transaction.atomic
def approve(review: Review, actor: User, comment: str = "") -> Review:
    _close(review, actor, Review.State.APPROVED, clean_text(comment, "comment", PROSE_LENGTH))
    _stand_on(review.system, review, System.Status.APPROVED)
    record(review.system.project, actor, "approved the design of", review.system, review.run)
    return review


@transaction.atomic
def request_changes(review: Review, actor: User, comment: str) -> Review:
    comment = clean_text(comment, "comment", PROSE_LENGTH, required=True)
    _close(review, actor, Review.State.CHANGES_REQUESTED, comment)
    _stand_on(review.system, review, System.Status.DRAFT)
    record(review.system.project, actor, "asked for changes to", review.system, review.run)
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
    return review


def _close(review: Review, actor: User, state: Review.State, comment: str) -> None:
    lock(review.system)
    still_open = Review.objects.filter(pk=review.pk, state=Review.State.OPEN)
    answer = {"state": state, "decided_by": actor, "decided_at": timezone.now(), "comment": comment}
    if not still_open.update(**answer):
        raise Conflict("This proposal has been answered, withdrawn or replaced in the meantime.")
    review.refresh_from_db(fields=list(answer))
    _audit(AUDITED_AS[state], review, actor)


def _audit(action: Action, review: Review, actor: User) -> None:
    system, revision = review.system, review.revision
    detail = f"Run {review.run_id} of “{system}”, revision {revision.number}"
    audit(action, actor, detail, system.project)


def _stand_on(system: System, review: Review | None, status: System.Status) -> None:
    system.review, system.status = review, status
    system.save(update_fields=["review", "status"])
