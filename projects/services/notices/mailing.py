"""Mailing notifications, from the sweeper, so that no request or solve waits for the server."""

import logging
from datetime import timedelta
from textwrap import shorten

from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils import timezone

from projects.models import Notification

from .notifications import inbox_of

logger = logging.getLogger(__name__)

RETRY_SECONDS = (60, 300, 1800, 7200)
SUBJECT_LENGTH = 150


def mail_due() -> None:
    due = Notification.objects.select_related("user", "system__project").order_by("mail_due_at")
    while notification := due.filter(mail_due_at__lte=timezone.now()).first():
        if _claim(notification) and (not _still_wanted(notification) or _sent(notification)):
            Notification.objects.filter(pk=notification.pk).update(mail_due_at=None)


def _claim(notification: Notification) -> bool:
    """Book the next try before this one, which then needs nothing if it fails or is killed."""
    tried, again = notification.mail_attempts, None
    if tried < len(RETRY_SECONDS):
        again = timezone.now() + timedelta(seconds=RETRY_SECONDS[tried])
    same = Notification.objects.filter(pk=notification.pk, mail_attempts=tried)
    return bool(same.exclude(mail_due_at=None).update(mail_attempts=tried + 1, mail_due_at=again))


def _still_wanted(notification: Notification) -> bool:
    user = notification.user
    return bool(
        user.is_active and user.email and inbox_of(user).filter(pk=notification.pk).exists()
    )


def _sent(notification: Notification) -> bool:
    try:
        _message(notification).send()
    except (OSError, ValueError) as error:
        logger.error("Notification %d could not be mailed: %s", notification.pk, error)
        return False
    return True


def _message(notification: Notification) -> EmailMessage:
    base, project = settings.NINEFOLD_BASE_URL, notification.system.project
    paragraphs = [
        notification.text,
        notification.quote and f"> {notification.quote}",
        f"Project: {project.name}",
        base + notification.get_absolute_url()
        if base
        else "Open your inbox in Ninefold to see it.",
        "Choose what is mailed to you "
        + (f"at {base}{reverse('mail_choices')}" if base else "under Account › Notifications."),
    ]
    # Shortening also folds line breaks, and a mail reader would decode what follows "=?".
    subject = shorten(f"[Ninefold] {notification.text}", SUBJECT_LENGTH, placeholder=" …")
    return EmailMessage(
        subject.replace("=?", "= ?"),
        "\n\n".join(filter(None, paragraphs)) + "\n",
        to=[notification.user.email],
        headers={"Auto-Submitted": "auto-generated"},
    )
