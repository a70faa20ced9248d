"""Starting, following and cancelling runs."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from django.urls import path
from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import SIGNED_IN, Rule, visible
from projects.api.base import ApiView
from projects.api.bodies import Body
from projects.api.listing import IdFilter, MomentFilter, Ordering, YesNoFilter, search
from projects.api.openapi import IDEMPOTENCY_KEY, IF_MATCH, operation
from projects.api.run_shapes import NewRun, RunSerializer, RunSummarySerializer, for_listing
from projects.models import Run, System
from projects.services.common.errors import Refused
from projects.services.runs import actions, history
from solvers.documents.goals import GOAL_WORDS
from solvers.vocabulary import STATUSES


class RunEdit(Body):
    name = serializers.CharField(max_length=200, required=False, allow_blank=True)
    starred = serializers.BooleanField(required=False)


class RunAgain(Body):
    latest = serializers.BooleanField(
        default=True, help_text="Solve the system as it is now. False repeats the same revision."
    )


class RunOrdering(Ordering):
    """Failure probabilities are ordered within each measure, and never across them."""

    def keys_for(self, rows: QuerySet[Any], name: str) -> list[Any]:
        groups = history.by_measure(rows) if name.lstrip("-") == "failure_probability" else []
        return [*groups, *super().keys_for(rows, name)]


class RunFilter(FilterSet):
    project = IdFilter("system__project")
    system = IdFilter()
    revision = IdFilter("revision__number")
    sweep = IdFilter()
    parent = IdFilter()
    state = django_filters.MultipleChoiceFilter(choices=Run.State.choices, distinct=False)
    status = django_filters.ChoiceFilter(choices=[(key, key) for key in STATUSES])
    measure = django_filters.ChoiceFilter(choices=[(k, k) for k in GOAL_WORDS], method="of_measure")
    starred = YesNoFilter()
    created_by = django_filters.CharFilter("created_by__username", "iexact")
    created_after = MomentFilter("created_at", "gt")
    search = search()
    ordering = RunOrdering("name", "created_at", "finished_at", "failure_probability", "seconds")

    class Meta:
        model = Run
        fields = ("kind", "method")

    def of_measure(self, runs: QuerySet[Run], name: str, measure: str) -> QuerySet[Run]:
        return runs.filter(revision__in=history.revisions_by_measure(runs).get(measure, []))


class AllRuns(ApiView):
    access_rule = SIGNED_IN
    filterset_class = RunFilter

    @operation("list_runs", RunSummarySerializer(many=True))
    def get(self, request: Request) -> Response:
        """The runs of all your projects, newest first, without their result documents."""
        return self.listing(RunSummarySerializer, for_listing(visible(self.user, Run)))


class SystemRuns(ApiView):
    access_rule = Rule(System)
    filterset_class = RunFilter

    @operation("list_runs_of_system", RunSummarySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The runs of one system, newest first, without their result documents."""
        return self.listing(RunSummarySerializer, for_listing(self.row.runs.all()))

    @operation("start_run", RunSerializer, 202, body=NewRun, parameters=[IDEMPOTENCY_KEY])
    def post(self, request: Request, pk: int) -> Response:
        """Queues a solve. Read the run until its state is succeeded, failed or cancelled."""
        order = self.body(NewRun)
        if number := order.get("revision"):
            order["revision"] = self.row.revisions.filter(number=number).first()
            if order["revision"] is None:
                raise Refused(f"This system has no revision {number}.", "revision")
        return self.accepted(
            RunSerializer,
            lambda key: actions.start_run(self.row, self.user, **order, request_key=key),
        )


class OneRun(ApiView):
    access_rule = Rule(Run)

    @operation("read_run", RunSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Its state and progress, and its result once it has succeeded."""
        return self.reply(RunSerializer, self.row)

    @operation("edit_run", RunSerializer, body=RunEdit, parameters=[IF_MATCH])
    def patch(self, request: Request, pk: int) -> Response:
        """Name it, or star it."""
        changes = self.body(RunEdit)
        with self.unchanged(self.row):
            actions.update_run(self.row, **changes)
        return self.reply(RunSerializer, self.row)

    @operation("delete_run", None, 204, parameters=[IF_MATCH])
    def delete(self, request: Request, pk: int) -> Response:
        """Its analyses go with it. A run that was proposed for approval cannot be deleted."""
        with self.unchanged(self.row, within=self.row.system):
            actions.delete_run(self.row, self.user)
        return Response(status=204)


class Cancel(ApiView):
    access_rule = Rule(Run, while_archived=True)

    @operation("cancel_run", RunSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """A run that has ended already is left as it is; the reply shows its state."""
        return self.reply(RunSerializer, actions.cancel_run(self.row, self.user))


class Again(ApiView):
    access_rule = Rule(Run)

    @operation("run_again", RunSerializer, 202, body=RunAgain, parameters=[IDEMPOTENCY_KEY])
    def post(self, request: Request, pk: int) -> Response:
        """Queues a new run with the same settings."""
        order = self.body(RunAgain)
        return self.accepted(
            RunSerializer,
            lambda key: actions.run_again(self.row, self.user, **order, request_key=key),
        )


urlpatterns = [
    path("systems/<int:pk>/runs/", SystemRuns.as_view(), name="system_runs"),
    path("runs/", AllRuns.as_view(), name="runs"),
    path("runs/<int:pk>/", OneRun.as_view(), name="run"),
    path("runs/<int:pk>/cancel/", Cancel.as_view(), name="cancel_run"),
    path("runs/<int:pk>/again/", Again.as_view(), name="run_again"),
]
