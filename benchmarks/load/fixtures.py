"""What would be slow or impossible to set up from outside. Runs inside `ninefold shell`."""

from typing import Any

from django.db import transaction
from django.test import Client
from django.urls import reverse

from projects.models import Activity, Role, Run, RunResult, User
from projects.services.accounts import tokens
from projects.services.teams import members, projects

AT_ONCE = 500


def make_people(count: int) -> dict[str, Any]:
    people = [User.objects.create_user(f"client{number}") for number in range(count)]
    project = projects.create_project(people[0], "Load")
    for person in people[1:]:
        members.add_member(project, people[0], person, Role.EDITOR)
    browser = Client()
    browser.force_login(people[0])
    return {
        "tokens": [tokens.create_token(person, "Load")[1] for person in people],
        "session_key": browser.session.session_key,
        "project": project.pk,
    }


def fill_history(total: int) -> int:
    """Copy solved runs, each with its result and its line in the feed, until there are `total`."""
    while (missing := total - Run.objects.count()) > 0:
        solved = Run.objects.filter(state=Run.State.SUCCEEDED).select_related("system")
        runs = list(solved[: min(missing, AT_ONCE)])
        result = runs[0].result
        for run in runs:
            run.pk = None
        with transaction.atomic():
            Run.objects.bulk_create(runs)
            RunResult.objects.bulk_create(RunResult(run_id=run.pk, document=result) for run in runs)
            Activity.objects.bulk_create(map(_feed_line, runs))
    return Run.objects.count()


def page_paths(project: int, system: int, run: int) -> list[str]:
    return [
        reverse("home"),
        reverse("projects"),
        reverse("project", args=[project]),
        reverse("system", args=[system]),
        reverse("system_runs", args=[system]),
        reverse("project_runs", args=[project]),
        reverse("run", args=[run]),
    ]


def _feed_line(run: Run) -> Activity:
    return Activity(
        project_id=run.system.project_id,
        actor_id=run.created_by_id or 0,
        text="started a run of",
        system=run.system,
        system_name=run.system.name,
        run=run,
    )
