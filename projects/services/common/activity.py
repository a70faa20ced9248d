from projects.models import Activity, Project, Run, System, User

from .text import storable


def record(
    project: Project, actor: User, text: str, system: System | None = None, run: Run | None = None
) -> Activity:
    """Add a line to the feed. It reads: the actor, `text`, then the system's name."""
    return Activity.objects.create(
        project=project,
        actor=actor,
        text=storable(text),
        system=system,
        system_name=system.name if system else "",
        run=run,
    )
