"""Posting webhooks, from the sweeper. A slow receiver holds one sender, for a bounded time."""

import hmac
import socket
import threading
from contextlib import closing, suppress
from datetime import timedelta
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import SplitResult

from django.db.models import Q
from django.utils import timezone

from projects.models import Delivery, Webhook
from projects.models.fields import dump_document
from projects.services.common.errors import Refused
from projects.services.common.text import NAME_LENGTH, storable

from .webhooks import PORTS, allowed_address

SENDERS = 4
TIMEOUT_SECONDS = 10.0
RETRY_SECONDS = (5, 30, 300, 1800, 7200, 21_600)
# After this, the webhook of a sender that was killed is free again.
HELD = timedelta(seconds=60)


def deliver_due() -> None:
    while delivery := _claim_next():
        _attempt(delivery)
        Webhook.objects.filter(pk=delivery.webhook_id).update(busy_until=None)


def signature(secret: str, timestamp: str, body: bytes) -> str:
    """The time is signed too, so that a receiver can refuse a replay."""
    signed = timestamp.encode() + b"." + body
    return "sha256=" + hmac.new(secret.encode(), signed, "sha256").hexdigest()


def _claim_next() -> Delivery | None:
    now = timezone.now()
    free = Webhook.objects.filter(Q(busy_until=None) | Q(busy_until__lt=now))
    due = (
        Delivery.objects.filter(due_at__lte=now).select_related("webhook").order_by("due_at", "pk")
    )
    while webhook_id := due.filter(webhook__in=free).values_list("webhook", flat=True).first():
        if free.filter(pk=webhook_id).update(busy_until=now + HELD):
            # Read again: another sender may have finished with it between the two queries.
            if delivery := due.filter(webhook=webhook_id).first():
                return delivery
            Webhook.objects.filter(pk=webhook_id).update(busy_until=None)
    return None


def _attempt(delivery: Delivery) -> None:
    status, retry = None, len(delivery.attempts) < len(RETRY_SECONDS)
    try:
        if not delivery.webhook.active:
            raise Refused("The webhook is paused.")
        # Checked again, since the operator may have taken the host off the list.
        status = _post(allowed_address(delivery.webhook.url), delivery)
        error = _objection(status)
    except Refused as refusal:
        error, retry = refusal.message, False
    except TimeoutError:
        error = f"No answer within {TIMEOUT_SECONDS:g} s."
    except HTTPException:
        error = "The receiver gave no HTTP answer."
    except (OSError, ValueError) as failure:
        error = f"The connection failed: {storable(failure)[:NAME_LENGTH]}"
    now, due_at = timezone.now(), None
    state = Delivery.State.FAILED if error else Delivery.State.DELIVERED
    if error and retry:
        state = Delivery.State.WAITING
        due_at = now + timedelta(seconds=RETRY_SECONDS[len(delivery.attempts)])
    attempts = [*delivery.attempts, {"at": now.isoformat(), "status": status, "error": error}]
    Delivery.objects.filter(pk=delivery.pk).update(state=state, due_at=due_at, attempts=attempts)


def _objection(status: int) -> str:
    if 300 <= status < 400:
        return f"The receiver answered {status}. Redirects are not followed."
    return "" if 200 <= status < 300 else f"The receiver answered {status}."


def _post(address: SplitResult, delivery: Delivery) -> int:
    """By http.client, which knows no redirects or proxies. The answer's body is never read."""
    body, now = dump_document(delivery.payload).encode(), str(int(timezone.now().timestamp()))
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Ninefold",
        "X-Ninefold-Event": delivery.event,
        "X-Ninefold-Delivery": str(delivery.uuid),
        "X-Ninefold-Timestamp": now,
        "X-Ninefold-Signature": signature(delivery.webhook.secret, now, body),
    }
    kind = HTTPSConnection if address.scheme == "https" else HTTPConnection
    port = address.port or PORTS[address.scheme]
    target = (address.path or "/") + (f"?{address.query}" if address.query else "")
    with closing(kind(str(address.hostname), port, timeout=TIMEOUT_SECONDS)) as connection:
        connection.connect()
        # The socket's own timeout starts afresh with each byte that trickles in.
        late = threading.Event()
        deadline = threading.Timer(TIMEOUT_SECONDS, _hang_up, [connection.sock, late])
        deadline.daemon = True
        deadline.start()
        try:
            connection.request("POST", target, body, headers)
            with connection.getresponse() as response:
                return response.status
        finally:
            deadline.cancel()
            if late.is_set():
                raise TimeoutError


def _hang_up(connection: socket.socket, late: threading.Event) -> None:
    late.set()
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
