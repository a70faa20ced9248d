from django.db import transaction

from projects.models import Membership, Project, Role, Run, User
from projects.services.common.activity import record
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Conflict, Refused
from projects.services.common.locks import lock_project


def parse_role(role: str) -> Role:
    if role not in Role.values:
        raise Refused("Choose owner, editor or viewer.", "role")
    return Role(role)


@transaction.atomic
def add_member(project: Project, actor: User, user: User, role: str) -> Membership:
    lock_project(project.pk)
    membership, created = Membership.objects.get_or_create(
        project=project, user=user, defaults={"role": parse_role(role)}
    )
    if not created:
        raise Conflict(f"{user} is already in this project.", "user")
    record(project, actor, f"joined as {role}" if actor == user else f"added {user} as {role}")
    audit(Action.ROLE_GRANTED, actor, f"{user.username} as {role}", project)
    return membership


@transaction.atomic
def set_role(membership: Membership, actor: User, role: str) -> Membership:
    new_role = parse_role(role)
    _lock(membership)
    if membership.role == new_role:
        return membership
    _give_up_ownership(membership)
    detail = f"{membership.user.username} from {membership.role} to {new_role}"
    audit(Action.ROLE_CHANGED, actor, detail, membership.project)
    membership.role = new_role
    membership.save(update_fields=["role"])
    if new_role == Role.VIEWER:
        _unassign(membership)
    record(membership.project, actor, f"changed the role of {membership.user} to {new_role}")
    return membership


@transaction.atomic
def transfer_ownership(membership: Membership, actor: User) -> Membership:
    """Make this member an owner, and the actor an editor."""
    if membership.user == actor:
        raise Refused("Choose another member to hand the project to.")
    set_role(membership, actor, Role.OWNER)
    set_role(membership.project.memberships.get(user=actor), actor, Role.EDITOR)
    return membership


@transaction.atomic
def remove_member(membership: Membership, actor: User) -> None:
    """Their work stays, and their waiting runs stop. Sessions and tokens need this row."""
    _lock(membership)
    _give_up_ownership(membership)
    _unassign(membership)
    text = "left the project" if membership.user == actor else f"removed {membership.user}"
    record(membership.project, actor, text)
    detail = f"{membership.user.username} as {membership.role}"
    audit(Action.ROLE_REMOVED, actor, detail, membership.project)
    membership.delete()
    membership.user.notifications.filter(system__project=membership.project_id).delete()
    # A webhook of theirs would go on telling them.
    membership.project.webhooks.filter(created_by=membership.user).update(active=False)
    Run.objects.filter(created_by=membership.user).left_behind().cancel()


def _lock(membership: Membership) -> None:
    """Take turns on the project, so that two owners cannot both leave at the same moment."""
    lock_project(membership.project_id)
    try:
        membership.refresh_from_db()
    except Membership.DoesNotExist:
        raise Conflict("This person is no longer in the project.") from None


def _give_up_ownership(membership: Membership) -> None:
    if membership.role != Role.OWNER:
        return
    project = membership.project
    owners = project.memberships.filter(role=Role.OWNER, user__is_active=True)
    if not owners.exclude(pk=membership.pk).exists():
        raise Conflict("A project needs an owner. Make someone else an owner first.")
    # A link made earlier would let a former owner back in.
    project.invitations.filter(created_by=membership.user, accepted_at=None).delete()


def _unassign(membership: Membership) -> None:
    membership.project.systems.filter(assignee=membership.user).update(assignee=None)
