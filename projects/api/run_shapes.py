"""A run as the API shows it, and the keys that start one."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

import solvers
from projects.api.bodies import Body, IdField
from projects.api.openapi import document_field, ref
from projects.api.shapes import AMOUNTS, Reply, amounts, username
from projects.models import Run
from projects.services.common.run_figures import figures_in_measure
from projects.services.queue.waiting import why_waiting
from solvers.documents.goals import GOAL_WORDS

NUMBER_OR_NULL = {"type": ["number", "null"]}
PROGRESS = {
    "type": "object",
    "description": "Empty unless the run is running.",
    "properties": {
        "phase": {"type": "string"},
        "best": {**NUMBER_OR_NULL, "description": "A failure probability, or the total minimised."},
        "gap": NUMBER_OR_NULL,
        "seconds": {"type": "number"},
    },
}
OVERRIDES = {
    "type": "object",
    "description": "Limits laid over the system's, a goal in its measure's words, and locks.",
    "properties": {
        "limits": AMOUNTS,
        "goal": ref("Goal"),
        "locks": {
            "type": "array",
            "items": {"type": "object"},
            "description": "Rows like a result's, for the subsystems that must stay as they are.",
        },
    },
    "additionalProperties": False,
}
FIGURES = {
    "type": "object",
    "description": "The design's main figures in its measure's words. Empty for a mission.",
    "properties": {
        "availability": {"type": "number"},
        "unavailability": {"type": "number"},
        "downtime_minutes_per_year": {"type": "number"},
        "pfd": {"type": "number"},
        "risk_reduction": NUMBER_OR_NULL,
        "sil": {"type": "integer"},
        "life_cycle_cost": {"type": "number"},
    },
}
ANALYSIS = {
    "type": "object",
    "title": "Analysis",
    "description": "What a run of any other kind than solve and evaluate found.",
}


def measure_field(**options: Any) -> serializers.ChoiceField:
    help_text = "What `reliability` and `failure_probability` are the chances of."
    return serializers.ChoiceField(list(GOAL_WORDS), help_text=help_text, **options)


class RunSummarySerializer(Reply):
    project = serializers.IntegerField(source="system.project_id")
    revision = serializers.IntegerField(source="revision.number")
    out_of_date = serializers.SerializerMethodField(
        help_text="Inputs that can change the answer have changed since."
    )
    created_by = username(allow_null=True)
    overrides = document_field(OVERRIDES)
    progress = document_field(PROGRESS)
    status = serializers.SerializerMethodField(help_text="The result's; null without one.")
    measure = measure_field()
    figures = serializers.SerializerMethodField()
    totals = amounts(source="resource_totals")
    error_code = serializers.SerializerMethodField()
    error = serializers.SerializerMethodField(help_text="Why the run failed, if it did.")

    class Meta:
        model = Run
        fields: tuple[str, ...] = (
            *("id", "number", "state", "kind", "name", "starred"),
            *("project", "system", "revision", "out_of_date", "parent", "sweep"),
            *("method", "time_limit", "overrides", "attempt", "progress", "error_code", "error"),
            *("status", "reliability", "failure_probability", "gap", "totals", "seconds"),
            *("measure", "figures"),
            *("created_by", "created_at", "started_at", "finished_at"),
        )

    def get_out_of_date(self, run: Run) -> bool:
        return not run.revision.is_current_for(run.system)

    @extend_schema_field(
        serializers.ChoiceField(list(solvers.vocabulary.STATUSES), allow_null=True)
    )
    def get_status(self, run: Run) -> str | None:
        return run.status or None

    @extend_schema_field(serializers.ChoiceField(Run.Failure.values, allow_null=True))
    def get_error_code(self, run: Run) -> str | None:
        return run.error_code or None

    @extend_schema_field(FIGURES)
    def get_figures(self, run: Run) -> dict[str, Any]:
        return figures_in_measure(run)

    def get_error(self, run: Run) -> str | None:
        return run.error or None


class RunSerializer(RunSummarySerializer):
    params = document_field({"type": "object"})
    result = document_field({"anyOf": [ref("Result"), ANALYSIS, {"type": "null"}]})
    waiting_reason = serializers.SerializerMethodField(help_text="Why a queued run waits.")

    class Meta(RunSummarySerializer.Meta):
        fields = (*RunSummarySerializer.Meta.fields, "waiting_reason", "params", "result")

    def get_waiting_reason(self, run: Run) -> str | None:
        return why_waiting(run)


class SolverSettings(Body):
    method = serializers.ChoiceField(list(solvers.METHODS), default="auto")
    time_limit = serializers.FloatField(
        min_value=0, required=False, allow_null=True, help_text="In seconds."
    )
    name = serializers.CharField(max_length=200, required=False, allow_blank=True)


class NewRun(SolverSettings):
    overrides = document_field(OVERRIDES, required=False)
    revision = IdField(required=False, help_text="A revision's number; by default the current one.")


def for_listing(runs: QuerySet[Any]) -> QuerySet[Any]:
    """Related rows come by separate queries, so that sorting many runs joins nothing."""
    return runs.defer("params").prefetch_related("revision", "system__revision", "created_by")
