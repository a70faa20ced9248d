"""One call starts a run for each limit or target of a list; one call reads them all."""

from typing import Any

from django.db.models import Prefetch
from django.urls import path
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import Rule
from projects.api.base import ApiView
from projects.api.openapi import IDEMPOTENCY_KEY, document_field, operation
from projects.api.run_shapes import RunSummarySerializer, SolverSettings
from projects.api.shapes import Reply, username
from projects.models import Run, Sweep, System
from projects.services.runs import sweeps
from solvers.base.decimals import plain_number


class SweepPointSerializer(RunSummarySerializer):
    value = serializers.SerializerMethodField("get_swept", help_text="This run's limit or target.")
    run = serializers.IntegerField(source="pk")

    class Meta(RunSummarySerializer.Meta):
        fields = (
            *("value", "run", "state", "status"),
            *("measure", "reliability", "failure_probability", "figures", "gap", "totals", "error"),
        )

    def get_swept(self, run: Run) -> float:
        return sweeps.swept_value(run)


class SweepSummarySerializer(Reply):
    created_by = username(allow_null=True)
    resource = serializers.CharField(help_text="Whose limit is swept; empty for targets.")
    values = document_field({"type": "array", "items": {"type": "number"}})
    finished = serializers.SerializerMethodField(help_text="Every run has ended.")
    counts = serializers.SerializerMethodField(help_text="How many runs are in each state.")

    class Meta:
        model = Sweep
        fields: tuple[str, ...] = (
            *("id", "system", "name", "resource", "values", "finished", "counts"),
            *("created_by", "created_at"),
        )

    def to_representation(self, sweep: Any) -> dict[str, Any]:
        # Read once, so that `finished`, the counts and the points tell of the same moment.
        if not hasattr(sweep, "points"):
            sweep.points = list(sweep.runs.order_by("pk").prefetch_related("revision"))
        return super().to_representation(sweep)

    def get_finished(self, sweep: Any) -> bool:
        return all(run.is_final for run in sweep.points)

    @extend_schema_field(serializers.DictField(child=serializers.IntegerField()))
    def get_counts(self, sweep: Any) -> dict[str, int]:
        states = [run.state for run in sweep.points]
        return {state: states.count(state) for state in Run.State.values}


class SweepSerializer(SweepSummarySerializer):
    points = SweepPointSerializer(many=True)

    class Meta(SweepSummarySerializer.Meta):
        fields = (*SweepSummarySerializer.Meta.fields, "points")


def _values(help_text: str, child: serializers.Field | None = None) -> serializers.ListField:
    return serializers.ListField(
        child=child or serializers.FloatField(),
        min_length=1,
        max_length=sweeps.MOST_VALUES,
        required=False,
        help_text=help_text,
    )


class NewSweep(SolverSettings):
    """Give one list of values."""

    resource = serializers.CharField(
        required=False,
        trim_whitespace=False,
        help_text="Whose limit is swept, or which is minimised. By default the goal's, else cost.",
    )
    limits = _values("Limits on the resource.")
    targets = _values("Reliabilities, or availabilities, to reach with the least of the resource.")
    failure_probabilities = _values("Targets as failure probabilities, unavailabilities or PFDs.")
    downtimes_minutes_per_year = _values("Targets under the measure availability.")
    sils = _values("Targets under the measure pfd.", serializers.IntegerField())

    def validate(self, order: dict[str, Any]) -> dict[str, Any]:
        given = [key for key in sweeps.SWEPT if key in order]
        if len(given) != 1:
            raise serializers.ValidationError(f"Give exactly one of {', '.join(sweeps.SWEPT)}.")
        values = [plain_number(value) for value in order.pop(given[0])]
        return {**order, "swept": given[0], "values": values}


class Sweeps(ApiView):
    access_rule = Rule(System)

    @operation("list_sweeps", SweepSummarySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Newest first."""
        states = Prefetch("runs", Run.objects.only("state", "sweep"), to_attr="points")
        rows = self.row.sweeps.select_related("created_by").prefetch_related(states)
        return self.listing(SweepSummarySerializer, rows)

    @operation("start_sweep", SweepSerializer, 202, body=NewSweep, parameters=[IDEMPOTENCY_KEY])
    def post(self, request: Request, pk: int) -> Response:
        """Queues a run for each value, or none at all."""
        order = self.body(NewSweep)
        return self.accepted(
            SweepSerializer,
            lambda key: sweeps.start_sweep(self.row, self.user, **order, request_key=key),
        )


class OneSweep(ApiView):
    access_rule = Rule(Sweep)

    @operation("read_sweep", SweepSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The outcome so far: a point for each value, in the order given."""
        return self.reply(SweepSerializer, self.row)


class Cancel(ApiView):
    access_rule = Rule(Sweep, while_archived=True)

    @operation("cancel_sweep", SweepSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Cancels the runs that have not ended, and keeps the others."""
        sweeps.cancel_sweep(self.row, self.user)
        return self.reply(SweepSerializer, self.row)


urlpatterns = [
    path("systems/<int:pk>/sweeps/", Sweeps.as_view(), name="sweeps"),
    path("sweeps/<int:pk>/", OneSweep.as_view(), name="sweep"),
    path("sweeps/<int:pk>/cancel/", Cancel.as_view(), name="cancel_sweep"),
]
