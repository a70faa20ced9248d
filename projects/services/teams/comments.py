from django.core.exceptions import PermissionDenied
from django.db import transaction

from projects.models import Comment, Role, Run, System, User
from projects.services.common.activity import record
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Refused
from projects.services.common.locks import require_run
from projects.services.common.text import PROSE_LENGTH, clean_text
from projects.services.systems.saving import lock


@transaction.atomic
def add_comment(system: System, actor: User, body: str, run: Run | None = None) -> Comment:
    if run is not None and run.system_id != system.pk:
        raise Refused("That run belongs to another system.", "run")
    body = clean_text(body, "body", PROSE_LENGTH, required=True)
    lock(system)
    if run is not None:
        require_run(run.pk)
    record(system.project, actor, "commented on a run of" if run else "commented on", system, run)
    return Comment.objects.create(system=system, run=run, author=actor, body=body)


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
