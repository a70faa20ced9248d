from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from projects.models import Comment, Role, Run, System, User
from projects.services.common.activity import record
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Conflict, Refused
from projects.services.common.locks import require_run
from projects.services.common.text import NAME_LENGTH, PROSE_LENGTH, clean_text
from projects.services.notices.notifications import Kind, excerpt, notify
from projects.services.systems.saving import lock

from . import markup


@transaction.atomic
def add_comment(
    system: System, actor: User, body: str, run: Run | None = None, subsystem: str = ""
) -> Comment:
    if run is not None and run.system_id != system.pk:
        raise Refused("That run belongs to another system.", "run")
    body = clean_text(body, "body", PROSE_LENGTH, required=True)
    lock(system)
    if run is not None:
        require_run(run.pk)
    subsystem = _subsystem(system, run, subsystem)
    record(system.project, actor, "commented on a run of" if run else "commented on", system, run)
    comment = Comment.objects.create(
        system=system, run=run, author=actor, body=body, subsystem=subsystem
    )
    _tell_mentioned(comment)
    return comment


@transaction.atomic
def edit_comment(
    comment: Comment, actor: User, body: str | None = None, subsystem: str | None = None
) -> Comment:
    """Only those who were not mentioned before are told."""
    if comment.author != actor:
        raise PermissionDenied("Only its author may edit a comment.")
    lock(comment.system)
    try:
        comment.refresh_from_db(fields=["body", "subsystem"])
    except Comment.DoesNotExist:
        raise Conflict("This comment has been deleted.") from None
    before = comment.body, comment.subsystem
    body = before[0] if body is None else clean_text(body, "body", PROSE_LENGTH, required=True)
    if subsystem is not None and subsystem != comment.subsystem:
        comment.subsystem = _subsystem(comment.system, comment.run, subsystem)
    if (body, comment.subsystem) != before:
        comment.body, comment.edited_at = body, timezone.now()
        comment.save(update_fields=["body", "subsystem", "edited_at"])
        comment.notifications.update(quote=excerpt(body))
        _tell_mentioned(comment)
    return comment


@transaction.atomic
def delete_comment(comment: Comment, actor: User) -> None:
    lock(comment.system)
    project = comment.system.project
    owns = project.memberships.filter(user=actor, role=Role.OWNER).exists()
    if comment.author != actor and not owns:
        raise PermissionDenied("Only its author or an owner of the project may delete a comment.")
    record(project, actor, "deleted a comment on", comment.system, comment.run)
    detail = f"By {comment.author.username}, on “{comment.system}”"
    audit(Action.COMMENT_DELETED, actor, detail, project)
    comment.delete()


def colleagues(system: System) -> markup.People:
    """Those who can be mentioned."""
    members = User.objects.filter(memberships__project=system.project_id, is_active=True)
    return {member.username.casefold(): member for member in members.order_by("username")}


def _subsystem(system: System, run: Run | None, name: str) -> str:
    """A run's subsystem may have been renamed or removed since."""
    if not clean_text(name, "subsystem", NAME_LENGTH):
        return ""
    if system.subsystems.filter(name=name).exists():
        return name
    if run and any(each.get("name") == name for each in run.revision.document["subsystems"]):
        return name
    raise Refused(f"This system has no subsystem named “{name}”.", "subsystem")


def _tell_mentioned(comment: Comment) -> None:
    system, author = comment.system, comment.author
    place = f"{system} › {comment.subsystem}" if comment.subsystem else system
    notify(
        markup.mentioned(comment.body, colleagues(system)),
        Kind.MENTION,
        system,
        f"{author} mentioned you on “{place}”",
        actor=author,
        run=comment.run,
        comment=comment,
        quote=comment.body,
        key=f"comment {comment.pk}",
    )
