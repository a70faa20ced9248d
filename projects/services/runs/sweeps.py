"""Runs of one revision over a list of limits or of targets."""

from collections.abc import Sequence
from dataclasses import replace

from django.conf import settings
from django.db import transaction

import solvers
from projects.models import RequestKey, Run, Sweep, System, User
from projects.services.common.activity import record
from projects.services.common.errors import Refused
from projects.services.common.text import NAME_LENGTH, clean_text
from projects.services.documents.drafts import Document
from projects.services.queue.wake_up import announce
from projects.services.systems.saving import lock
from solvers.vocabulary import format_amount

from .actions import enqueue
from .checks import check_run

MOST_VALUES = 1000
# What a sweep can go over, with the key that each value takes in the goal.
GOAL_KEYS = {"targets": "reliability", "failure_probabilities": "failure_probability"}
SWEPT = ("limits", *GOAL_KEYS)


def start_sweep(
    system: System,
    actor: User,
    swept: str,
    values: Sequence[float],
    *,
    resource: str = "",
    method: str = "auto",
    time_limit: float | None = None,
    name: str = "",
    request_key: RequestKey | None = None,
) -> Sweep:
    """Queue a run for each value, or none at all.

    `resource` is the one whose limit is swept, or the one minimised under each target.
    """
    if not 1 <= len(values) <= MOST_VALUES:
        raise Refused(f"Give from 1 to {MOST_VALUES:,} values.", swept)
    revision = system.current
    resource = resource or (revision.head.get("goal") or {}).get("minimize") or "cost"
    if resource not in revision.resources:
        named = ", ".join(revision.resources) or "none"
        raise Refused(f"Choose one of this system's resources: {named}.", "resource")
    sweep = Sweep(
        system=system,
        created_by=actor,
        name=clean_text(name, "name", NAME_LENGTH),
        resource=resource if swept == "limits" else "",
        values=list(values),
    )
    runs = [
        Run(
            system=system,
            revision=revision,
            created_by=actor,
            sweep=sweep,
            name=_name(swept, resource, value),
            method=method,
            time_limit=settings.NINEFOLD_DEFAULT_TIME_LIMIT if time_limit is None else time_limit,
            overrides=_overrides(swept, resource, value),
        )
        for value in values
    ]
    # The values that a problem allows form an interval, so its ends speak for the rest.
    for index in {values.index(min(values)), values.index(max(values))}:
        _check(runs[index], swept, index)
    with transaction.atomic():
        sweep.save()
        enqueue(system, actor, runs)
        if request_key:
            request_key.sweep = sweep
            request_key.save()
        record(system.project, actor, f"started a sweep of {len(runs):,} runs on", system)
    announce(len(runs))
    return sweep


@transaction.atomic
def cancel_sweep(sweep: Sweep, actor: User) -> None:
    """Results that are in already stay."""
    lock(sweep.system)
    if sweep.runs.cancel():
        record(sweep.system.project, actor, "cancelled a sweep on", sweep.system)


def swept_value(run: Run) -> float:
    values = run.overrides.get("limits") or run.overrides["goal"]
    return next(value for value in values.values() if not isinstance(value, str))


def _overrides(swept: str, resource: str, value: float) -> Document:
    if swept == "limits":
        return {"limits": {resource: value}}
    return {"goal": {"minimize": resource, GOAL_KEYS[swept]: value}}


def _name(swept: str, resource: str, value: float) -> str:
    if swept == "limits":
        return f"{resource[:150]} limit {format_amount(value)}"[:NAME_LENGTH]
    return f"Target {value}" if swept == "targets" else f"Failure probability {value}"


def _check(run: Run, swept: str, index: int) -> None:
    """A fault in what the sweep laid over the problem is a fault of that value."""
    try:
        check_run(run)
    except solvers.ProblemError as error:
        (key,) = run.overrides
        raise solvers.ProblemError(
            [
                replace(fault, path=(swept, index), place=f"{swept}[{index}]")
                if fault.path[:1] == (key,)
                else fault
                for fault in error.faults
            ]
        ) from None
