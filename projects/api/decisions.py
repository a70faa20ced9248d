"""Comparing runs."""

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import SIGNED_IN, load
from projects.api.base import ApiView
from projects.api.openapi import operation
from projects.api.run_shapes import RunSummarySerializer
from projects.api.shapes import ChangeSerializer, amounts
from projects.models import Run
from projects.services.comparisons import compare_runs


class AlternativeSerializer(serializers.Serializer):
    run = RunSummarySerializer()
    failure_probability_difference = serializers.FloatField(help_text="Less the baseline's.")
    total_differences = amounts(help_text="Less the baseline's.")
    dominated_by = serializers.ListField(
        child=serializers.IntegerField(),
        help_text="Runs that are no worse in any way, and better in one.",
    )
    differing_subsystems = serializers.ListField(child=serializers.CharField())
    input_changes = ChangeSerializer(many=True)


class ComparisonSerializer(serializers.Serializer):
    baseline = serializers.IntegerField()
    alternatives = AlternativeSerializer(many=True)


class Compared(serializers.Serializer):
    ids = serializers.RegexField(
        r"^[0-9]{1,18}(,[0-9]{1,18}){1,5}$",
        help_text="Two to six runs, with commas between. The first is the baseline.",
        error_messages={"invalid": "Give the ids of two to six runs, as in ids=12,15."},
    )


class Compare(ApiView):
    access_rule = SIGNED_IN

    @operation("compare_runs", ComparisonSerializer, parameters=[Compared])
    def get(self, request: Request) -> Response:
        """Designs side by side, across revisions, systems and projects."""
        runs = [load(self.user, Run, int(pk)) for pk in self.query(Compared)["ids"].split(",")]
        comparison = {"baseline": runs[0].pk, "alternatives": compare_runs(runs)}
        return self.reply(ComparisonSerializer, comparison)


urlpatterns = [path("runs/compare/", Compare.as_view(), name="compare")]
