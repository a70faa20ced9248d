"""A project's systems for its lead: what is wrong with each, counted, filtered and sorted."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from projects.models import Project, Run, System
from projects.services.systems.current_design import (
    CurrentDesign,
    current_designs,
    figure_name,
    with_details,
)
from solvers.documents.goals import GOAL_WORDS, is_mission, measure_key

NOBODY = "-"


class Trouble(NamedTuple):
    label: str
    severe: bool


TROUBLES = {
    "infeasible": Trouble("Infeasible", True),
    "missed_target": Trouble("Target missed", True),
    "over_limit": Trouble("Over a limit", True),
    "overdue": Trouble("Overdue", True),
    "out_of_date": Trouble("Out of date", False),
}


@dataclass(frozen=True)
class Standing(CurrentDesign):
    # The latest answer if it is infeasible. It need not be the run that counts.
    latest: Run | None = None

    @cached_property
    def head(self) -> dict[str, Any]:
        """Of the inputs that the figure was found for."""
        return (self.run.revision if self.run else self.system.current).head

    @property
    def measure(self) -> str:
        return measure_key(self.head)

    @property
    def figure(self) -> str:
        return figure_name(self.head)

    @property
    def mission_hours(self) -> float | None:
        return self.head.get("mission_hours") if is_mission(self.measure) else None

    @property
    def failure_probability(self) -> float | None:
        return self.run.failure_probability if self.run and self.has_design else None

    @property
    def infeasible_run(self) -> Run | None:
        """Beside an approved design too, if the present inputs allow none."""
        run = self.latest
        if run is None:
            return None
        return run if run == self.run or run.revision.is_current_for(self.system) else None

    @cached_property
    def troubles(self) -> list[str]:
        margin = self.target_margin
        found = {
            "infeasible": self.infeasible_run is not None,
            "missed_target": margin is not None and margin < 1,
            "over_limit": any(spend.over for spend in self.spends),
            "overdue": self.system.overdue,
            "out_of_date": self.out_of_date,
        }
        return [name for name in TROUBLES if found[name]]

    @property
    def severity(self) -> int:
        return sum(len(TROUBLES) if TROUBLES[name].severe else 1 for name in self.troubles)

    @property
    def severe(self) -> bool:
        return any(TROUBLES[name].severe for name in self.troubles)


def _within(measure: str, failure: float | None) -> tuple[int, float] | None:
    """Failure probabilities rank only within one measure."""
    return None if failure is None else (list(GOAL_WORDS).index(measure), -failure)


# Each order with its label. What needs attention comes first, and rows without a value last.
ORDERS: dict[str, tuple[str, Callable[[Standing], Any]]] = {
    "name": ("Name", lambda row: row.system.name.casefold()),
    "trouble": ("Most trouble", lambda row: -row.severity),
    "status": ("Status", lambda row: System.Status.values.index(row.system.status)),
    "target": ("Target", lambda row: _within(row.system.current.measure, row.allowed_failure)),
    "achieved": ("Achieved", lambda row: _within(row.measure, row.failure_probability)),
    "margin": ("Margin", lambda row: row.target_margin),
    "spend": ("Spend", lambda row: row.tightest and row.tightest[1]),
    "assignee": (
        "Assignee",
        lambda row: row.system.assignee and str(row.system.assignee).casefold(),
    ),
    "due_date": ("Due date", lambda row: row.system.due_date),
}


def standings_of(project: Project) -> list[Standing]:
    systems = list(with_details(project.systems.all()))
    ids = with_details(project.systems.all()).values("latest_run_id")  # type: ignore[misc]
    infeasible = Run.objects.filter(pk__in=ids, status="infeasible").select_related("revision")
    latest = {run.system_id: run for run in infeasible}
    return [Standing(c.system, c.run, latest.get(c.system.pk)) for c in current_designs(systems)]


def counts_of(rows: list[Standing]) -> dict[str, int]:
    statuses = {s: sum(row.system.status == s for row in rows) for s in System.Status.values}
    return statuses | {name: sum(name in row.troubles for row in rows) for name in TROUBLES}


def selected(
    rows: list[Standing],
    *,
    search: str = "",
    status: str = "",
    assignee: str = "",
    trouble: str = "",
    ordering: str = "",
) -> list[Standing]:
    """`assignee` is a username or NOBODY. A minus before `ordering` reverses it."""
    rows = [
        row
        for row in rows
        if search.casefold() in row.system.name.casefold()
        and status in ("", row.system.status)
        and assignee in ("", row.system.assignee.username if row.system.assignee else NOBODY)
        and trouble in ("", *row.troubles)
    ]
    _, key = ORDERS.get(ordering.removeprefix("-"), ORDERS["name"])
    valued = [row for row in rows if key(row) is not None]
    valued.sort(key=key, reverse=ordering.startswith("-"))
    return valued + [row for row in rows if key(row) is None]
