"""A system's revisions, by their numbers."""

from django.shortcuts import get_object_or_404
from django.urls import path
from django_filters.rest_framework import CharFilter, FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import Rule
from projects.api.base import ApiView
from projects.api.bodies import IdField
from projects.api.listing import Ordering
from projects.api.openapi import IF_MATCH, document_field, operation, or_unfinished
from projects.api.shapes import ChangeSerializer, Reply, username
from projects.api.systems import SystemSerializer
from projects.models import Revision, System
from projects.services.documents.diff import diff_documents
from projects.services.systems import saving


class RevisionSummarySerializer(Reply):
    author = username()

    class Meta:
        model = Revision
        fields: tuple[str, ...] = (
            *("system", "number", "digest", "author", "note", "created_at"),
            *("subsystem_count", "fault_count"),
        )


class RevisionSerializer(RevisionSummarySerializer):
    problem = document_field(or_unfinished("Problem"), source="document")

    class Meta(RevisionSummarySerializer.Meta):
        fields = (*RevisionSummarySerializer.Meta.fields, "problem")


class RevisionChangesSerializer(serializers.Serializer):
    since = serializers.IntegerField()
    revision = serializers.IntegerField()
    changes = ChangeSerializer(many=True)


class Since(serializers.Serializer):
    since = IdField(required=False, help_text="A revision's number; by default the one before.")


class RevisionFilter(FilterSet):
    author = CharFilter("author__username", "iexact")
    ordering = Ordering("number")

    class Meta:
        model = Revision
        fields = ()


class Revisions(ApiView):
    access_rule = Rule(System)
    filterset_class = RevisionFilter

    @operation("list_revisions", RevisionSummarySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Newest first."""
        return self.listing(RevisionSummarySerializer, self.row.revisions.select_related("author"))


class OneRevision(ApiView):
    access_rule = Rule(System)

    @operation("read_revision", RevisionSerializer)
    def get(self, request: Request, pk: int, number: int) -> Response:
        """With its problem document."""
        return self.reply(RevisionSerializer, get_object_or_404(self.row.revisions, number=number))


class Changes(ApiView):
    access_rule = Rule(System)

    @operation("compare_revisions", RevisionChangesSerializer, parameters=[Since])
    def get(self, request: Request, pk: int, number: int) -> Response:
        """What differs from another revision, field by field."""
        since = self.query(Since).get("since", max(number - 1, 1))
        old, new = (get_object_or_404(self.row.revisions, number=n) for n in (since, number))
        changes = diff_documents(old.document, new.document)
        found = {"since": since, "revision": number, "changes": changes}
        return self.reply(RevisionChangesSerializer, found)


class Restore(ApiView):
    access_rule = Rule(System)

    @operation("restore_revision", SystemSerializer, parameters=[IF_MATCH])
    def post(self, request: Request, pk: int, number: int) -> Response:
        """Saves this revision's document again, as a new revision."""
        get_object_or_404(self.row.revisions, number=number)
        base = self.row.current.number if self.require_match(self.row) else None
        saving.restore_revision(self.row, self.user, number, base)
        return self.reply(SystemSerializer, self.row)


REVISION = "systems/<int:pk>/revisions/<int:number>/"

urlpatterns = [
    path("systems/<int:pk>/revisions/", Revisions.as_view(), name="revisions"),
    path(REVISION, OneRevision.as_view(), name="revision"),
    path(f"{REVISION}changes/", Changes.as_view(), name="revision_changes"),
    path(f"{REVISION}restore/", Restore.as_view(), name="restore_revision"),
]
