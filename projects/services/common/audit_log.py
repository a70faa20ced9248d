"""Writing the audit log. An event is stored in the transaction of the change that it records."""

from contextlib import suppress

from allauth.account.adapter import get_adapter
from allauth.core import context
from django.core.cache import cache
from django.core.exceptions import PermissionDenied

from projects.models import AuditEvent, Project, User

from .text import storable

Action = AuditEvent.Action

LONGEST_DETAIL = 1000
REPEAT_SECONDS = 60


def audit(
    action: Action, actor: User | None, detail: str = "", project: Project | None = None
) -> None:
    AuditEvent.objects.create(
        action=action,
        actor=actor.username if actor else "",
        detail=storable(detail[:LONGEST_DETAIL]),
        project_id=project.pk if project else None,
        project_name=project.name if project else "",
        address=_address(),
        request_id=getattr(context.request, "id", ""),
    )


def audit_sparingly(action: Action, actor: User | None, detail: str) -> None:
    """For what no rate limit holds back: once a minute for each person and address."""
    if cache.add(f"audited:{action}:{actor and actor.pk}:{_address()}", True, REPEAT_SECONDS):
        audit(action, actor, detail)


def _address() -> str:
    if context.request is not None:
        with suppress(PermissionDenied):
            return str(get_adapter().get_client_ip(context.request))
    return ""
