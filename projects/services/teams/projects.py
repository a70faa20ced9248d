from contextlib import suppress

from django.db import transaction
from django.utils import timezone

from projects.models import Membership, Project, Role, Run, User
from projects.services.common.activity import record
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Refused
from projects.services.common.locks import lock_project
from projects.services.common.text import NAME_LENGTH, PROSE_LENGTH, clean_text
from projects.services.runs.actions import start_run
from projects.services.systems.saving import create_system
from solvers.examples import load_examples

# One in each measure.
SOLVED_EXAMPLES = ("dual-feed", "voyage", "data-centre", "trip-loop")


@transaction.atomic
def create_project(actor: User, name: str, description: str = "") -> Project:
    project = Project.objects.create(
        name=clean_text(name, "name", NAME_LENGTH, required=True),
        description=clean_text(description, "description", PROSE_LENGTH),
        created_by=actor,
    )
    Membership.objects.create(project=project, user=actor, role=Role.OWNER)
    record(project, actor, "created the project")
    audit(Action.ROLE_GRANTED, actor, f"{actor.username} as owner of a new project", project)
    return project


@transaction.atomic
def create_example_project(actor: User) -> Project:
    description = (
        "One of each kind is solved for you: follow the link under Achieved. "
        "Open any other and press Solve. Help has a tutorial."
    )
    project = create_project(actor, "Examples", description)
    for key, document in load_examples().items():
        system = create_system(project, actor, document, note="Created from an example")
        if key in SOLVED_EXAMPLES:
            with suppress(Refused):  # A tight quota must not cost the account.
                start_run(system, actor)
    return project


@transaction.atomic
def update_project(
    project: Project, actor: User, *, name: str | None = None, description: str | None = None
) -> Project:
    lock_project(project.pk)
    before = (project.name, project.description)
    if name is not None:
        name = clean_text(name, "name", NAME_LENGTH, required=True)
    if description is not None:
        project.description = clean_text(description, "description", PROSE_LENGTH)
    project.name = name or project.name
    project.save(update_fields=["name", "description"])
    if project.name != before[0]:
        record(project, actor, f"renamed the project from “{before[0]}” to “{project.name}”")
    if project.description != before[1]:
        record(project, actor, "changed the project's description")
    return project


@transaction.atomic
def set_archived(project: Project, actor: User, archived: bool) -> Project:
    """An archived project can be read but not changed."""
    lock_project(project.pk)
    if archived != (project.archived_at is not None):
        project.archived_at = timezone.now() if archived else None
        project.save(update_fields=["archived_at"])
        record(project, actor, "archived the project" if archived else "restored the project")
    return project


@transaction.atomic
def delete_project(project: Project, actor: User | None = None) -> None:
    lock_project(project.pk)
    systems = list(project.systems.select_for_update(no_key=True).order_by("pk"))
    detail = "With its systems: " + (", ".join(f"“{system}”" for system in systems) or "none")
    audit(Action.PROJECT_DELETED, actor, detail, project)
    Run.objects.filter(system__project=project).cancel()
    project.delete()
