"""Expiring single-use links. Only a hash is stored, so a link can be shown just once."""

import hashlib
import logging
import secrets
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.core.validators import validate_email
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from projects.models import Invitation, Project, Role, User
from projects.services.common.activity import record
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Conflict, Refused
from projects.services.common.locks import lock_project
from projects.services.common.text import clean_text

from .members import add_member, parse_role
from .projects import create_example_project

logger = logging.getLogger(__name__)

LINK_IS_DEAD = "This link has expired, was withdrawn or has been used already."


class Invited(NamedTuple):
    invitation: Invitation
    link: str
    mailed: bool


def join_path(token: str) -> str:
    return reverse("join", args=[token])


def invite(
    project: Project,
    actor: User,
    role: str,
    email: str = "",
    link_for: Callable[[str], str] = join_path,
) -> Invited:
    """`link_for` turns the token into the address that the invited person opens."""
    email = clean_text(email, "email", 254)
    if email:
        try:
            validate_email(email)
        except ValidationError:
            raise Refused("Enter a valid email address, or none.", "email") from None
    with transaction.atomic():
        lock_project(project.pk)
        invitation, token = _issue(project, actor, parse_role(role), email)
        record(project, actor, f"invited someone as {role}")
        audit(Action.INVITED, actor, _describe(invitation), project)
    link = link_for(token)
    return Invited(invitation, link, _mail(invitation, link))


@transaction.atomic
def revoke(invitation: Invitation, actor: User) -> None:
    if invitation.project and invitation.accepted_at is None:
        lock_project(invitation.project.pk)
        record(invitation.project, actor, "withdrew an invitation")
        audit(Action.INVITATION_WITHDRAWN, actor, _describe(invitation), invitation.project)
    invitation.delete()


def first_account_path() -> str | None:
    """A new one-time path that creates the first account, or None once there is an account."""
    if User.objects.exists():
        return None
    return join_path(_issue(None, None, Role.OWNER, "")[1])


def find(token: str) -> Invitation | None:
    """The invitation behind a link that can still be used."""
    invitation = Invitation.objects.pending().filter(token_hash=_hash(token)).first()
    if invitation is None:
        return None
    if invitation.project is None:
        return None if User.objects.exists() else invitation
    inviter = invitation.created_by
    usable = invitation.project.archived_at is None and inviter is not None and inviter.is_active
    return invitation if usable else None


@transaction.atomic
def accept(invitation: Invitation, user: User) -> Project:
    """Use the link up, and return the project that it leads to."""
    if invitation.project_id is not None:
        lock_project(invitation.project_id)
    unused = Invitation.objects.pending().filter(pk=invitation.pk)
    if not unused.update(accepted_at=timezone.now()):
        raise Conflict(LINK_IS_DEAD)
    if invitation.project is not None:
        add_member(invitation.project, user, user, invitation.role)
        return invitation.project
    Invitation.objects.filter(project=None, accepted_at=None).delete()
    user.is_staff = user.is_superuser = True
    user.save(update_fields=["is_staff", "is_superuser"])
    audit(Action.ROLE_GRANTED, user, f"{user.username} as operator, by the first account’s link")
    return create_example_project(user)


def _issue(
    project: Project | None, actor: User | None, role: Role, email: str
) -> tuple[Invitation, str]:
    token = secrets.token_urlsafe(24)
    invitation = Invitation.objects.create(
        project=project,
        role=role,
        email=email,
        token_hash=_hash(token),
        created_by=actor,
        expires_at=timezone.now() + timedelta(days=settings.INVITATION_DAYS),
    )
    return invitation, token


def _describe(invitation: Invitation) -> str:
    return f"Link {invitation.pk} for {invitation.email or 'anyone'}, as {invitation.role}"


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _mail(invitation: Invitation, link: str) -> bool:
    if not (invitation.email and settings.MAIL_ENABLED):
        return False
    subject = " ".join(f"{invitation.created_by} invites you to {invitation.project}".split())
    body = render_to_string("people/invitation.txt", {"invitation": invitation, "link": link})
    try:
        send_mail(settings.ACCOUNT_EMAIL_SUBJECT_PREFIX + subject, body, None, [invitation.email])
    except (OSError, ValueError) as error:
        logger.warning("Invitation %s could not be mailed: %s", invitation.pk, error)
        return False
    return True
