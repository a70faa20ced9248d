"""A project's systems with what needs attention, as its page lists them."""

import math

from django.http import HttpResponse
from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import Rule
from projects.api.base import ApiView
from projects.api.openapi import document_field, operation
from projects.api.systems import SystemSummarySerializer
from projects.api.transfer import download
from projects.models import Project, System
from projects.services.teams import triage, triage_export


class OverviewQuery(serializers.Serializer):
    search = serializers.CharField(required=False, max_length=200)
    status = serializers.ChoiceField(System.Status.values, required=False)
    trouble = serializers.ChoiceField(list(triage.TROUBLES), required=False)
    assignee = serializers.CharField(required=False, help_text="A username, or - for nobody.")
    ordering = serializers.ChoiceField(
        [sign + name for name in triage.ORDERS for sign in ("", "-")], required=False
    )


class OverviewFile(OverviewQuery):
    format = serializers.ChoiceField(triage_export.FORMATS, default="csv")


class StandingSpendSerializer(serializers.Serializer):
    resource = serializers.CharField()
    used = serializers.FloatField(allow_null=True)
    limit = serializers.FloatField(allow_null=True)
    unit = serializers.CharField(allow_blank=True)


class StandingSerializer(serializers.Serializer):
    system = SystemSummarySerializer()
    run = serializers.IntegerField(source="run.pk", allow_null=True, help_text="That counts.")
    troubles = serializers.ListField(child=serializers.ChoiceField(list(triage.TROUBLES)))
    figure = serializers.CharField(help_text="What the measure's figure is called.")
    mission_hours = serializers.FloatField(allow_null=True)
    failure_probability = serializers.FloatField(allow_null=True)
    allowed_failure = serializers.FloatField(allow_null=True)
    target_margin = serializers.SerializerMethodField(help_text="Null too if it never fails.")
    spends = StandingSpendSerializer(many=True)

    def get_target_margin(self, row: triage.Standing) -> float | None:
        return None if row.target_margin == math.inf else row.target_margin


class OverviewSerializer(serializers.Serializer):
    counts = document_field({"type": "object", "additionalProperties": {"type": "integer"}})
    systems = StandingSerializer(many=True)


class Overview(ApiView):
    access_rule = Rule(Project)

    @operation("read_overview", OverviewSerializer, parameters=[OverviewQuery])
    def get(self, request: Request, pk: int) -> Response:
        """The counts are of the whole project, whatever the filters."""
        asked, rows = self.query(OverviewQuery), triage.standings_of(self.row)
        found = {"counts": triage.counts_of(rows), "systems": triage.selected(rows, **asked)}
        return self.reply(OverviewSerializer, found)


class ExportOverview(ApiView):
    access_rule = Rule(Project)

    @download("export_overview", OverviewFile, triage_export.FORMATS)
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The same table as CSV or a workbook."""
        asked = self.query(OverviewFile)
        extension = asked.pop("format")
        rows = triage.selected(triage.standings_of(self.row), **asked)
        return triage_export.table_file(self.row, rows, extension)


urlpatterns = [
    path("projects/<int:pk>/overview/", Overview.as_view(), name="overview"),
    path("projects/<int:pk>/overview/export/", ExportOverview.as_view(), name="export_overview"),
]
