"""Proposing a run as a system's design, and the owner's answer."""

from django.urls import path
from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import SIGNED_IN, Rule, visible
from projects.api.base import ApiView
from projects.api.bodies import Body
from projects.api.listing import IdFilter, Ordering
from projects.api.openapi import document_field, operation, ref
from projects.api.shapes import ChangeSerializer, Reply, username
from projects.models import Review, Role, Run
from projects.services.teams import approvals
from projects.services.teams.review_changes import changes_of


class GivenApprovalSerializer(serializers.Serializer):
    user = serializers.CharField(source="user.username")
    comment = serializers.CharField(allow_blank=True)
    created_at = serializers.DateTimeField()


class ReviewSerializer(Reply):
    approvals = GivenApprovalSerializer(many=True)
    revision = serializers.IntegerField(source="revision.number")
    out_of_date = serializers.SerializerMethodField(help_text="The system has changed since.")
    proposed_by = username()
    decided_by = username(allow_null=True)

    class Meta:
        model = Review
        fields = (
            *("id", "state", "system", "run", "revision", "out_of_date"),
            *("proposed_by", "proposed_at", "note", "decided_by", "decided_at", "comment"),
            "approvals",
        )

    def get_out_of_date(self, review: Review) -> bool:
        return not review.revision.is_current_for(review.system)


class RequirementChangeSerializer(ChangeSerializer):
    loosened = serializers.BooleanField()


class RebuiltSerializer(serializers.Serializer):
    subsystem = serializers.CharField()
    before = document_field({"type": "array", "items": ref("DesignRow")})
    after = document_field({"type": "array", "items": ref("DesignRow")})


class TotalChangeSerializer(serializers.Serializer):
    resource = serializers.CharField()
    before = serializers.FloatField(allow_null=True)
    after = serializers.FloatField(allow_null=True)
    difference = serializers.FloatField(allow_null=True, help_text="Null if the unit changed.")


class ReviewChangesSerializer(serializers.Serializer):
    since = ReviewSerializer(allow_null=True, help_text="The last approval before this proposal.")
    requirements = RequirementChangeSerializer(many=True)
    inputs = ChangeSerializer(many=True)
    design = RebuiltSerializer(many=True)
    totals = TotalChangeSerializer(many=True)
    failure_probability_ratio = serializers.FloatField(allow_null=True)


class Proposal(Body):
    note = serializers.CharField(default="", allow_blank=True)


class Approval(Body):
    comment = serializers.CharField(default="", allow_blank=True)


class ChangeRequest(Body):
    comment = serializers.CharField(help_text="What should change.")


class ReviewFilter(FilterSet):
    project = IdFilter("system__project")
    system = IdFilter()
    ordering = Ordering("proposed_at", "decided_at")

    class Meta:
        model = Review
        fields = ("state",)


class Reviews(ApiView):
    access_rule = SIGNED_IN
    filterset_class = ReviewFilter

    @operation("list_reviews", ReviewSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The proposals and approvals of all your projects, newest first."""
        related = ("revision", "system__revision", "proposed_by", "decided_by")
        reviews = visible(self.user, Review).select_related(*related)
        return self.listing(ReviewSerializer, reviews.prefetch_related("approvals__user"))


class OneReview(ApiView):
    access_rule = Rule(Review)

    @operation("read_review", ReviewSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """One proposal, and the answer to it."""
        return self.reply(ReviewSerializer, self.row)


class Changes(ApiView):
    access_rule = Rule(Review)

    @operation("read_review_changes", ReviewChangesSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """What changed since the last approved design. For a first proposal, `since` is null."""
        return self.reply(ReviewChangesSerializer, changes_of(self.row.run, self.row))


class Propose(ApiView):
    access_rule = Rule(Run)

    @operation("propose_design", ReviewSerializer, 201, body=Proposal)
    def post(self, request: Request, pk: int) -> Response:
        """Puts the system in review. A proposal that is still open gives way."""
        review = approvals.propose(self.row, self.user, **self.body(Proposal))
        return self.reply(ReviewSerializer, review, 201)


class Approve(ApiView):
    access_rule = Rule(Review, write=Role.OWNER)

    @operation("approve_design", ReviewSerializer, body=Approval)
    def post(self, request: Request, pk: int) -> Response:
        """For owners. The proposal stays open until it has the approvals that the project needs."""
        review = approvals.approve(self.row, self.user, **self.body(Approval))
        return self.reply(ReviewSerializer, review)


class RequestChanges(ApiView):
    access_rule = Rule(Review, write=Role.OWNER)

    @operation("request_changes", ReviewSerializer, body=ChangeRequest)
    def post(self, request: Request, pk: int) -> Response:
        """For owners. The system is a draft again."""
        review = approvals.request_changes(self.row, self.user, **self.body(ChangeRequest))
        return self.reply(ReviewSerializer, review)


class Withdraw(ApiView):
    access_rule = Rule(Review)

    @operation("withdraw_proposal", ReviewSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """The system goes back to the owners' last answer, if they gave one."""
        return self.reply(ReviewSerializer, approvals.withdraw(self.row, self.user))


urlpatterns = [
    path("runs/<int:pk>/propose/", Propose.as_view(), name="propose"),
    path("reviews/", Reviews.as_view(), name="reviews"),
    path("reviews/<int:pk>/", OneReview.as_view(), name="review"),
    path("reviews/<int:pk>/changes/", Changes.as_view(), name="review_changes"),
    path("reviews/<int:pk>/approve/", Approve.as_view(), name="approve"),
    path("reviews/<int:pk>/request-changes/", RequestChanges.as_view(), name="request_changes"),
    path("reviews/<int:pk>/withdraw/", Withdraw.as_view(), name="withdraw"),
]
