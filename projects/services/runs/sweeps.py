"""Runs of one revision over a list of limits or of targets."""

from collections.abc import Sequence
from dataclasses import replace

from django.conf import settings
from django.db import transaction

import solvers
from projects.models import RequestKey, Revision, Run, Sweep, System, User
from projects.services.common.activity import record
from projects.services.common.amounts import limitable, name_of
from projects.services.common.errors import Refused
from projects.services.common.text import NAME_LENGTH, clean_text
from projects.services.documents.drafts import Document
from projects.services.queue.wake_up import announce
from projects.services.systems.saving import lock
from solvers.documents.goals import LIFE_CYCLE_COST
from solvers.vocabulary import MEASURES, format_amount

from .actions import enqueue
from .checks import check_run

MOST_VALUES = 1000
# What a sweep can go over, with the key that each value takes in the goal.
GOAL_KEYS = {"targets": "reliability", "failure_probabilities": "failure_probability"}
GOAL_KEYS_BY_MEASURE = {
    "availability": {
        "targets": "availability",
        "failure_probabilities": "unavailability",
        "downtimes_minutes_per_year": "downtime_minutes_per_year",
    },
    "pfd": {"failure_probabilities": "pfd", "sils": "sil"},
}
SWEPT = ("limits", *GOAL_KEYS, "downtimes_minutes_per_year", "sils")
RUN_NAMES = {
    "reliability": "Target {}",
    "failure_probability": "Failure probability {}",
    "availability": "Availability {}",
    "unavailability": "Unavailability {}",
    "downtime_minutes_per_year": "Down {} min a year",
    "pfd": "PFD {}",
    "sil": "SIL {}",
}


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
    key = _goal_key(revision.measure, swept)
    resource = _resource(revision, resource, to_minimize=key is not None)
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
            name=_name(key, resource, value),
            method=method,
            time_limit=settings.NINEFOLD_DEFAULT_TIME_LIMIT if time_limit is None else time_limit,
            overrides=_overrides(key, resource, value),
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


def _goal_key(measure: str, swept: str) -> str | None:
    """None for a sweep of limits, which keeps the goal."""
    keys = GOAL_KEYS_BY_MEASURE.get(measure, GOAL_KEYS)
    if swept != "limits" and swept not in keys:
        purpose, allowed = MEASURES[measure].label.lower(), ", ".join(["limits", *keys])
        raise Refused(f"This system is for {purpose}, so give one of {allowed}.", swept)
    return keys.get(swept)


def _resource(revision: Revision, wanted: str, *, to_minimize: bool) -> str:
    choices = limitable(revision.resources, revision.measure)
    if to_minimize and revision.head.get("life_cycle"):
        choices.append(LIFE_CYCLE_COST)
    minimized = (revision.head.get("goal") or {}).get("minimize")
    resource = wanted or (minimized if minimized in choices else "cost")
    if resource not in choices:
        named = ", ".join(choices) or "none"
        raise Refused(f"Choose one of this system's resources: {named}.", "resource")
    return resource


def _overrides(key: str | None, resource: str, value: float) -> Document:
    if key is None:
        return {"limits": {resource: value}}
    return {"goal": {"minimize": resource, key: value}}


def _name(key: str | None, resource: str, value: float) -> str:
    if key is None:
        return f"{name_of(resource)[:150]} limit {format_amount(value)}"[:NAME_LENGTH]
    return RUN_NAMES[key].format(value)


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
