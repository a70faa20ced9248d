"""Row locks that keep a write from crossing a delete.

Whoever adds to a project or a system holds its row, as whoever deletes it does. To rule out
deadlock they are taken in one order: project, system, a person's usage, runs.
"""

from projects.models import Project, Run

from .errors import Conflict


def lock_project(project_id: int) -> None:
    if not Project.objects.select_for_update(no_key=True).filter(pk=project_id).first():
        raise Conflict("This project has been deleted.")


def require_run(run_id: int) -> None:
    """Call it while holding the run's system."""
    if not Run.objects.filter(pk=run_id).exists():
        raise Conflict("This run has been deleted.")
