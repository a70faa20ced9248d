from functools import cached_property
from typing import Any, ClassVar

from django.conf import settings
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from projects.models.fields import DocumentField, PackedDocumentField
from projects.models.projects import Membership
from projects.models.workers import RunTally
from solvers.documents.goals import LIFE_CYCLE_COST, is_mission, measure_key


class Sweep(models.Model):
    """Runs of one revision that differ in one limit or in the target."""

    project_path: ClassVar[str] = "system__project"

    system = models.ForeignKey("projects.System", models.CASCADE, related_name="sweeps")
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="sweeps"
    )
    name = models.CharField(max_length=200, blank=True)
    resource = models.TextField(blank=True, help_text="The limit swept; empty for the target.")
    values = DocumentField(default=list)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name or f"Sweep of {self.resource or 'the target'}"


class RunQuerySet(models.QuerySet["Run"]):
    def cancel(self) -> int:
        """End those that have not ended. Do it before deleting runs, or a result could arrive."""
        count = self.filter(state__in=Run.ACTIVE_STATES).update(
            state=Run.State.CANCELLED, finished_at=timezone.now(), progress={}
        )
        RunTally.add(Run.State.CANCELLED, count=count)
        return count

    def left_behind(self) -> "RunQuerySet":
        """Those that wait for a person who has been disabled, or has left the project."""
        member = Membership.objects.filter(
            user=OuterRef("created_by"), user__is_active=True, project=OuterRef("system__project")
        )
        return self.filter(~Exists(member), state=Run.State.QUEUED, created_by__isnull=False)


class Run(models.Model):
    """One piece of work on one revision. This row is the truth; messages only wake workers."""

    class State(models.TextChoices):
        QUEUED = "queued", "Waiting"
        RUNNING = "running", "Running"
        SUCCEEDED = "succeeded", "Finished"
        FAILED = "failed", "Failed"
        CANCELLED = "cancelled", "Cancelled"

    class Failure(models.TextChoices):
        REFUSED = "refused", "The solver refused the problem"
        OUT_OF_MEMORY = "out_of_memory", "Out of memory"
        OUT_OF_TIME = "out_of_time", "Out of time"
        OVER_QUOTA = "over_quota", "Daily solve time used up"
        INTERRUPTED = "interrupted", "Interrupted too often"
        INTERNAL = "internal", "A fault in the solver"

    project_path: ClassVar[str] = "system__project"

    SOLVE = "solve"
    EVALUATE = "evaluate"
    # The kinds whose result is a result document. The others are analyses.
    DESIGN_KINDS = (SOLVE, EVALUATE)
    ACTIVE_STATES = (State.QUEUED, State.RUNNING)

    system = models.ForeignKey("projects.System", models.CASCADE, related_name="runs")
    revision = models.ForeignKey("projects.Revision", models.CASCADE, related_name="runs")
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="runs"
    )
    parent = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="children"
    )
    sweep = models.ForeignKey(Sweep, models.CASCADE, null=True, blank=True, related_name="runs")
    number = models.PositiveIntegerField(
        null=True, blank=True, help_text="Counts within its system. An analysis has none."
    )
    name = models.CharField(max_length=200, blank=True)
    starred = models.BooleanField(default=False)

    kind = models.CharField(max_length=20, default=SOLVE)
    method = models.CharField(max_length=20, default="auto")
    time_limit = models.FloatField(null=True, blank=True)
    params = DocumentField(default=dict, blank=True)
    overrides = DocumentField(default=dict, blank=True)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempt = models.PositiveIntegerField(default=0)
    interruptions = models.PositiveSmallIntegerField(default=0)
    too_long_for_quick_lane = models.BooleanField(default=False)
    worker = models.CharField(max_length=100, blank=True)
    progress = DocumentField(default=dict, blank=True)
    error_code = models.CharField(max_length=20, choices=Failure, blank=True)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True, blank=True)
    heartbeat_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    # Copied from the result, so that lists never load it. `totals` holds a life-cycle cost too.
    status = models.CharField(max_length=10, blank=True)
    method_used = models.CharField(max_length=20, blank=True)
    reliability = models.FloatField(null=True, blank=True)
    failure_probability = models.FloatField(null=True, blank=True)
    gap = models.FloatField(null=True, blank=True)
    seconds = models.FloatField(null=True, blank=True)
    totals = DocumentField(default=dict, blank=True)

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["state", "created_by"]),
            models.Index(fields=["system", "-id"]),
        ]
        constraints = [
            models.CheckConstraint(
                name="run_is_finished_when_final",
                condition=Q(state__in=["queued", "running"], finished_at__isnull=True)
                | Q(state__in=["succeeded", "failed", "cancelled"], finished_at__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return self.name or self.label

    @property
    def label(self) -> str:
        if self.kind not in self.DESIGN_KINDS:
            return f"Analysis {self.pk}"
        return f"Run {self.number or self.pk}"

    @property
    def is_final(self) -> bool:
        return self.state not in self.ACTIVE_STATES

    @property
    def units(self) -> dict[str, str]:
        """The labels of its resources."""
        return self.revision.head.get("resource_units") or {}

    @property
    def measure(self) -> str:
        """Always its revision's: see `problem_document`."""
        return self.revision.measure

    @property
    def goal(self) -> dict[str, Any]:
        return self.overrides.get("goal") or self.revision.head.get("goal") or {}

    @property
    def life_cycle_cost(self) -> float | None:
        if LIFE_CYCLE_COST not in self.totals or is_mission(self.measure):
            return None
        return float(self.totals[LIFE_CYCLE_COST])

    @property
    def resource_totals(self) -> dict[str, Any]:
        """`totals` as the result has them."""
        if self.life_cycle_cost is None:
            return dict(self.totals)
        return {name: used for name, used in self.totals.items() if name != LIFE_CYCLE_COST}

    @property
    def has_design(self) -> bool:
        return self.failure_probability is not None

    @property
    def result(self) -> dict[str, Any] | None:
        return self.stored_result.document if self.state == self.State.SUCCEEDED else None

    @property
    def locks(self) -> list[dict[str, Any]]:
        """The rows of a design that this run must keep as they are."""
        return list(self.overrides.get("locks", []))

    @property
    def other_requirements(self) -> dict[str, Any]:
        """The limits and the goal that it tried in place of the saved ones."""
        return {key: value for key, value in self.overrides.items() if key != "locks"}

    @cached_property
    def problem_document(self) -> dict[str, Any]:
        """The revision's problem, with this run's own limits and goal laid over it."""
        document = dict(self.revision.document)
        if "limits" in self.overrides:
            document["limits"] = {**document.get("limits", {}), **self.overrides["limits"]}
        if "goal" in self.overrides:
            document["goal"] = self.overrides["goal"]
            # The saved goal may be all that names the measure, and another goal must not change it.
            if measure_key(document) != self.measure:
                document["measure"] = self.measure
        return document


class RunResult(models.Model):
    """The result document. Its key is the run, so no run can have two."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="stored_result")
    document = PackedDocumentField()

    def __str__(self) -> str:
        return f"Result of run {self.pk}"


class RequestKey(models.Model):
    """An idempotency key, and what the first request that carried it started."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    run = models.ForeignKey(Run, models.CASCADE, null=True, related_name="+")
    sweep = models.ForeignKey(Sweep, models.CASCADE, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_use_of_a_key")]

    def __str__(self) -> str:
        return self.key
