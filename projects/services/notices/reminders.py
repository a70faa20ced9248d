"""What the calendar brings: due dates, and the end of old notifications and deliveries."""

from datetime import timedelta

from django.db.models import F
from django.utils import timezone

from projects.models import Delivery, Notification, System

from .notifications import Kind, notify, owners_of

KEPT = timedelta(days=90)


def remind_of_due_dates() -> None:
    """Once from the day before, and once when it has passed. With no assignee, the owners."""
    today = timezone.localdate()
    # Past half the time that notifications are kept, one that was cleared would come again.
    near = (today - KEPT / 2, today + timedelta(days=1))
    systems = System.objects.filter(due_date__range=near, project__archived_at=None).exclude(
        status=System.Status.APPROVED, review__revision__answer_digest=F("revision__answer_digest")
    )
    for system in systems:
        due = system.due_date
        assert due is not None
        state = "was due" if due < today else "is due"
        notify(
            [system.assignee_id] if system.assignee_id else owners_of(system),
            Kind.DUE,
            system,
            f"“{system}” {state} on {due.day} {due:%b %Y}",
            key=f"{system.pk} {state} {due}",
        )


def clear_old() -> None:
    before = timezone.now() - KEPT
    Notification.objects.filter(created_at__lt=before, read_at__isnull=False).delete()
    Delivery.objects.filter(created_at__lt=before).delete()
