"""The requests and replies of `decisions`."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from projects.api.bodies import Body, IdField
from projects.api.openapi import document_field, ref
from projects.api.reviews import ReviewSerializer
from projects.api.run_shapes import (
    FIGURES,
    OVERRIDES,
    RunSerializer,
    RunSummarySerializer,
    measure_field,
)
from projects.api.shapes import ChangeSerializer, amounts
from projects.services.common.run_figures import main_figures
from projects.services.decisions.comparisons import FEWEST, MOST, REFERENCE, Alternative
from solvers.analysis import ANALYSES
from solvers.analysis.parameters import RATINGS_NEEDED
from solvers.vocabulary import APPORTIONMENTS

GIVEN_PART = {
    "type": "object",
    "properties": {
        "part": {"type": "string"},
        "units": {"type": "integer", "minimum": 0},
        "upgrade_steps": {"type": "integer", "minimum": 0},
        "chosen_reliability": {"type": "number"},
    },
    "required": ["units"],
}
GIVEN_DESIGN = {
    "type": "array",
    "description": "A row for each subsystem. The rows of a result are taken as they are.",
    "items": {
        "type": "object",
        "properties": {
            "subsystem": {"type": "string"},
            "repeat": {"type": "integer", "minimum": 1},
            "scheme": {"type": "string"},
            "units": {"type": "integer", "description": "Enough, where there is one part."},
            "parts": {"type": "array", "items": GIVEN_PART},
            "shelf_spares": {"type": "integer", "minimum": 0, "description": "Under availability."},
            "voting": {"type": "string", "description": "Under pfd, such as 2oo3."},
            "test_interval_hours": {"type": "number", "description": "Under pfd."},
        },
        "required": ["subsystem"],
    },
    "examples": [[{"subsystem": "Pump", "units": 2}]],
}
PARAMS_HELP = (
    "frontier: resource, up_to, within_limits, points. next_best: count. "
    "confidence: error_factor, samples, seed. apportion: target or target_failure_probability, "
    f"by ({', '.join(APPORTIONMENTS)}), and ratings, an object by subsystem with "
    + "; or ".join(f"{', '.join(keys)} for {by}" for by, keys in RATINGS_NEEDED.items())
    + "."
)


class Named(Body):
    name = serializers.CharField(max_length=200, required=False, allow_blank=True)


class GivenDesign(Body):
    design = document_field(GIVEN_DESIGN)
    revision = IdField(required=False, help_text="A revision's number; by default the current one.")
    overrides = document_field(OVERRIDES, required=False)


class NewAlternative(GivenDesign, Named):
    pass


class NewAnalysis(Body):
    kind = serializers.ChoiceField(list(ANALYSES))
    params = serializers.DictField(required=False, help_text=PARAMS_HELP)
    time_limit = serializers.FloatField(
        min_value=0, required=False, allow_null=True, help_text="In seconds."
    )


class ChosenRemedy(Body):
    number = IdField()


class Compared(serializers.Serializer):
    ids = serializers.RegexField(
        rf"^{REFERENCE}(?:,{REFERENCE}){{{FEWEST - 1},{MOST - 1}}}$",
        help_text="Two to six runs, with commas between. 15.3 is the third design of analysis 15.",
        error_messages={"invalid": "Give the ids of two to six runs, as in ids=12,15."},
    )
    baseline = serializers.RegexField(
        f"^{REFERENCE}$", required=False, help_text="One of the ids; by default the first."
    )


class AlternativeSerializer(serializers.Serializer):
    id = serializers.CharField(source="design.reference", help_text="As in `ids`.")
    name = serializers.CharField(source="design.name")
    run = RunSummarySerializer(source="design.run")
    reliability = serializers.FloatField(source="design.result.reliability")
    failure_probability = serializers.FloatField(source="design.result.failure_probability")
    figures = serializers.SerializerMethodField()
    totals = amounts(source="design.result.totals")
    failure_probability_difference = serializers.FloatField(help_text="Less the baseline's.")
    failure_probability_ratio = serializers.FloatField(
        allow_null=True, help_text="Over the baseline's; null if that is 0."
    )
    total_differences = amounts(help_text="Less the baseline's.")
    life_cycle_cost_difference = serializers.FloatField(
        allow_null=True, help_text="Less the baseline's; null unless both have one."
    )
    dominated_by = serializers.SerializerMethodField(
        help_text="The ids of those that are no worse in any figure, and better in one."
    )
    differing_subsystems = serializers.ListField(child=serializers.CharField())
    input_changes = ChangeSerializer(many=True)

    @extend_schema_field(FIGURES)
    def get_figures(self, alternative: Alternative) -> dict[str, Any]:
        return main_figures(alternative.design.result)

    def get_dominated_by(self, alternative: Alternative) -> list[str]:
        return [design.reference for design in alternative.dominated_by]


class ComparisonSerializer(serializers.Serializer):
    baseline = serializers.CharField(source="baseline.reference")
    measure = measure_field(source="baseline.run.measure")
    alternatives = AlternativeSerializer(many=True)


class OddsSerializer(serializers.Serializer):
    reliability = serializers.FloatField()
    failure_probability = serializers.FloatField()


class BareSerializer(OddsSerializer):
    totals = amounts()


class InstantSerializer(OddsSerializer):
    hours = serializers.FloatField()


class TargetSerializer(serializers.Serializer):
    failure_probability = serializers.FloatField()
    met = serializers.BooleanField()
    margin = serializers.FloatField(allow_null=True, help_text="Allowed over actual failure.")


class SlackSerializer(serializers.Serializer):
    resource = serializers.CharField()
    limit = serializers.FloatField()
    used = serializers.FloatField()
    slack = serializers.FloatField()


class ImportanceSerializer(serializers.Serializer):
    subsystem = serializers.CharField()
    repeat = serializers.IntegerField()
    failure_probability = serializers.FloatField()
    birnbaum = serializers.FloatField(help_text="R with one copy working, less R with it failed.")
    improvement_potential = serializers.FloatField(help_text="R with one copy perfect, less R.")
    risk_share = serializers.FloatField(
        help_text="For all copies. In a series, its share of -ln R."
    )
    spend_share = amounts()


class SinglePointSerializer(serializers.Serializer):
    subsystem = serializers.CharField()
    row = serializers.IntegerField(help_text="Its position in the design, from 0.")
    cause = serializers.CharField()
    reason = serializers.CharField()


class CutSetSerializer(serializers.Serializer):
    subsystems = serializers.ListField(child=serializers.CharField())
    failure_probability = serializers.FloatField(help_text="That all of them fail.")
    risk_share = serializers.FloatField(
        help_text="Over the system's failure probability. Sets overlap, so the sum may pass 1."
    )


class ShareSerializer(serializers.Serializer):
    share = serializers.FloatField()

    def get_fields(self) -> dict[str, serializers.Field]:
        # Declared as an attribute, it would hide the serializer's own `label`.
        return {"label": serializers.CharField(), **super().get_fields()}


class DowntimeCauseSerializer(ShareSerializer):
    cause = serializers.CharField()
    minutes_per_year = serializers.FloatField()


class MoneyItemSerializer(ShareSerializer):
    item = serializers.CharField()
    present_value = serializers.FloatField()


class DesignReviewSerializer(serializers.Serializer):
    measure = measure_field()
    bare = BareSerializer()
    efficiency = serializers.FloatField(
        allow_null=True, help_text="How many times less likely to fail than the bare system."
    )
    target = TargetSerializer(allow_null=True)
    slack = SlackSerializer(many=True)
    rows = ImportanceSerializer(many=True)
    cut_sets = CutSetSerializer(many=True, help_text="Minimal cut sets, the likeliest first.")
    cut_sets_complete = serializers.BooleanField(help_text="False if there may be more.")
    single_points = SinglePointSerializer(many=True)
    downtime_causes = DowntimeCauseSerializer(
        many=True, allow_null=True, help_text="Only under availability."
    )
    money = MoneyItemSerializer(many=True, allow_null=True, help_text="Only with a life cycle.")
    over_time = InstantSerializer(many=True, allow_null=True)
    mttf_hours = serializers.FloatField(allow_null=True)
    mttf_note = serializers.CharField(required=False, help_text="Why there is no mean life.")
    life_needs_a_run = serializers.BooleanField(
        help_text="If so, `over_time` and `mttf_hours` come from an analysis of kind life."
    )


class RemedySerializer(serializers.Serializer):
    number = serializers.IntegerField()
    description = serializers.CharField()
    overrides = document_field(OVERRIDES)
    max_units = amounts(help_text="By subsystem.")


class RemediesSerializer(serializers.Serializer):
    remedies = RemedySerializer(many=True)


class TrendSerializer(serializers.Serializer):
    runs = RunSummarySerializer(many=True)


class ReportSerializer(serializers.Serializer):
    run = RunSerializer()
    problem = document_field(ref("Problem"), source="run.problem_document")
    inputs_saved_by = serializers.CharField(source="run.revision.author.username")
    assumptions = serializers.ListField(child=serializers.CharField())
    review = DesignReviewSerializer(source="design.review", allow_null=True)
    frontier = RunSerializer(allow_null=True)
    sensitivity = RunSerializer(allow_null=True)
    life = RunSerializer(allow_null=True)
    approval = ReviewSerializer(allow_null=True)
    alternatives = RunSummarySerializer(many=True, help_text="The system's other designs.")
    next_best = RunSerializer(allow_null=True)
    confidence = RunSerializer(allow_null=True)
