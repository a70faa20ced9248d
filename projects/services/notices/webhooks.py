"""A project's webhooks, and queuing what they are to carry."""

import re
import secrets
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import SplitResult, urlsplit

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from projects.models import Delivery, Project, User, Webhook
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Conflict, Refused
from projects.services.common.locks import lock_project

MOST_WEBHOOKS = 10
LONGEST_URL = 2000
PORTS = {"http": 80, "https": 443}
PING = "ping"
# Printable ASCII, less the backslash, which parsers disagree about.
_PLAIN_URL = re.compile(r"[!-\[\]-~]+")


def allowed_address(url: str) -> SplitResult:
    """The URL in parts, if the operator has listed its host. Raises Refused."""
    try:
        parts = urlsplit(url)
        port = PORTS[parts.scheme] if parts.port is None else parts.port
        sound = parts.scheme in PORTS and port and _PLAIN_URL.fullmatch(url)
    except (ValueError, KeyError):
        sound = None
    if not sound or not parts.hostname or len(url) > LONGEST_URL:
        raise Refused("Give an address such as https://ci.example.com/hook, in ASCII.", "url")
    if "@" in parts.netloc:
        raise Refused("Leave the name and password out. Deliveries are signed instead.", "url")
    host = f"[{parts.hostname}]" if ":" in parts.hostname else parts.hostname
    if not {host, f"{host}:{port}"} & set(settings.NINEFOLD_WEBHOOK_HOSTS):
        raise Refused(
            f"Webhooks may not go to {parts.netloc}. An operator can list it in "
            "NINEFOLD_WEBHOOK_HOSTS.",
            "url",
        )
    return parts


@transaction.atomic
def create_webhook(project: Project, actor: User, url: str, events: Iterable[str]) -> Webhook:
    host = allowed_address(url).netloc
    lock_project(project.pk)
    if project.webhooks.count() >= MOST_WEBHOOKS:
        raise Conflict(f"A project may have {MOST_WEBHOOKS} webhooks. Delete one first.")
    audit(Action.WEBHOOK_CHANGED, actor, f"Added one to {host}", project)
    return project.webhooks.create(
        url=url, events=_events(events), secret=secrets.token_hex(32), created_by=actor
    )


@transaction.atomic
def edit_webhook(
    webhook: Webhook,
    actor: User,
    *,
    url: str | None = None,
    events: Iterable[str] | None = None,
    active: bool | None = None,
) -> Webhook:
    """Whoever chooses the address, or resumes it, answers for the webhook from then on."""
    _lock(webhook)
    if url not in (None, webhook.url) or (active and not webhook.active):
        webhook.url, webhook.created_by = url or webhook.url, actor
        allowed_address(webhook.url)
    webhook.events = webhook.events if events is None else _events(events)
    webhook.active = webhook.active if active is None else active
    webhook.save(update_fields=["url", "events", "active", "created_by"])
    detail = f"Changed the one to {urlsplit(webhook.url).netloc}"
    audit(Action.WEBHOOK_CHANGED, actor, detail, webhook.project)
    return webhook


@transaction.atomic
def delete_webhook(webhook: Webhook, actor: User) -> None:
    _lock(webhook)
    detail = f"Deleted the one to {urlsplit(webhook.url).netloc}"
    audit(Action.WEBHOOK_CHANGED, actor, detail, webhook.project)
    webhook.delete()


@transaction.atomic
def ping(webhook: Webhook) -> Delivery:
    _lock_active(webhook)
    return webhook.deliveries.create(event=PING, payload=_head(webhook.project, PING))


@transaction.atomic
def redeliver(delivery: Delivery) -> Delivery:
    """A new line of the log, with the same id and payload."""
    _lock_active(delivery.webhook)
    return delivery.webhook.deliveries.create(
        uuid=delivery.uuid, event=delivery.event, payload=delivery.payload
    )


@transaction.atomic(savepoint=False)
def announce(project_id: int, event: str, details: Callable[[], dict[str, Any]]) -> None:
    """`details` is called only if a webhook wants the event."""
    # Held, so that deleting a webhook cannot make the change that is announced fail.
    active = Webhook.objects.filter(project=project_id, active=True).select_for_update(no_key=True)
    if wanting := [webhook for webhook in active if event in webhook.events]:
        payload = _head(wanting[0].project, event) | details()
        Delivery.objects.bulk_create(
            Delivery(webhook=webhook, event=event, payload=payload) for webhook in wanting
        )


def _head(project: Project, event: str) -> dict[str, Any]:
    about = {"id": project.pk, "name": project.name}
    return {"event": str(event), "at": timezone.now().isoformat(), "project": about}


def _events(events: Iterable[str]) -> list[str]:
    chosen = set(events)
    if not chosen or not chosen <= set(Webhook.Event.values):
        raise Refused(f"Choose at least one of {', '.join(Webhook.Event.values)}.", "events")
    return [event for event in Webhook.Event.values if event in chosen]


def _lock(webhook: Webhook) -> None:
    try:
        webhook.refresh_from_db(from_queryset=Webhook.objects.select_for_update(no_key=True))
    except Webhook.DoesNotExist:
        raise Conflict("This webhook has been deleted.") from None


def _lock_active(webhook: Webhook) -> None:
    _lock(webhook)
    if not webhook.active:
        raise Conflict("This webhook is paused. Resume it first.")
