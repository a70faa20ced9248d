"""Solving again from a result, with some subsystems locked or other limits, and no new revision."""

from collections.abc import Collection, Mapping

from django.conf import settings

from projects.models import Run, User
from projects.services.common.errors import Refused
from projects.services.runs.actions import start_run

from .designs import choices_of, design_of


def solve_again(run: Run, actor: User, keep: Collection[str], limits: Mapping[str, float]) -> Run:
    """`keep` names the subsystems that stay as `run` has them. Raises Refused or ProblemError."""
    rows = design_of(run).result["design"]
    if unknown := set(keep) - {row["subsystem"] for row in rows}:
        raise Refused(f"This design has no subsystem “{min(unknown)[:200]}”.")
    saved = run.revision.head.get("limits") or {}
    tried = run.overrides.get("limits", {}) | dict(limits)
    overrides = run.overrides | {
        "limits": {name: limit for name, limit in tried.items() if limit != saved.get(name)},
        "locks": choices_of([row for row in rows if row["subsystem"] in keep]),
    }
    return start_run(
        run.system,
        actor,
        revision=run.revision,
        time_limit=run.time_limit and min(run.time_limit, settings.NINEFOLD_MAX_TIME_LIMIT),
        overrides={key: value for key, value in overrides.items() if value},
    )
