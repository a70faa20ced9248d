"""The inbox. A notification is stored in the transaction of the change that it tells of."""

from collections.abc import Iterable
from textwrap import shorten

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from projects.access import visible
from projects.models import Comment, Notification, Role, Run, System, UnwantedMail, User
from projects.services.common.text import storable

Kind = Notification.Kind

QUOTE_LENGTH = 300


def notify(
    user_ids: Iterable[int | None],
    kind: Kind,
    system: System,
    text: str,
    *,
    actor: User | None = None,
    run: Run | None = None,
    comment: Comment | None = None,
    quote: str = "",
    key: str = "",
) -> None:
    """Tell those of these people who are in the project, but never the actor.

    With a `key`, nobody is told the same thing twice.
    """
    wanted = {pk for pk in user_ids if pk and not (actor and pk == actor.pk)}
    people = User.objects.filter(
        pk__in=wanted, is_active=True, memberships__project=system.project_id
    ).annotate(unwanted=Exists(UnwantedMail.objects.filter(user=OuterRef("pk"), kind=kind)))
    if key:
        people = people.exclude(notifications__key=key)
    now = timezone.now()
    rows = [
        Notification(
            user=person,
            kind=kind,
            system=system,
            run=run,
            comment=comment,
            actor=actor,
            text=storable(text),
            quote=excerpt(quote),
            key=key,
            mail_due_at=now
            if settings.MAIL_ENABLED and person.email and not person.unwanted
            else None,
        )
        for person in people
    ]
    Notification.objects.bulk_create(rows, ignore_conflicts=True)


def excerpt(text: str) -> str:
    return shorten(text, QUOTE_LENGTH, placeholder=" …")


def owners_of(system: System) -> list[int]:
    owners = User.objects.filter(
        memberships__project=system.project_id, memberships__role=Role.OWNER
    )
    return list(owners.values_list("pk", flat=True))


def inbox_of(user: User) -> QuerySet[Notification]:
    return visible(user, Notification).filter(user=user).select_related("system__project", "actor")


def unread_count(user: User) -> int:
    return inbox_of(user).filter(read_at=None).count()


def mark_read(user: User, ids: Iterable[int] | None = None) -> None:
    """Without `ids`, all of them."""
    unread = user.notifications.filter(read_at=None)
    (unread if ids is None else unread.filter(pk__in=ids)).update(read_at=timezone.now())


def mailed_kinds(user: User) -> list[str]:
    unwanted = set(user.unwanted_mail.values_list("kind", flat=True))
    return [kind for kind in Kind.values if kind not in unwanted]


@transaction.atomic
def choose_mail(user: User, kinds: Iterable[str]) -> None:
    unwanted = sorted(set(Kind.values) - set(kinds))
    user.unwanted_mail.all().delete()
    rows = [UnwantedMail(user=user, kind=kind) for kind in unwanted]
    UnwantedMail.objects.bulk_create(rows, ignore_conflicts=True)
    user.notifications.filter(kind__in=unwanted).exclude(mail_due_at=None).update(mail_due_at=None)
