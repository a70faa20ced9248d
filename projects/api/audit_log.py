"""The audit log, for operators."""

from django.http import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import AUDITORS
from projects.api.base import ApiView
from projects.api.openapi import operation
from projects.api.shapes import Reply
from projects.models import AuditEvent
from projects.services.accounts import audit_export


class AuditEventSerializer(Reply):
    class Meta:
        model = AuditEvent
        fields = audit_export.COLUMNS


class EventFilter(serializers.Serializer):
    search = serializers.CharField(required=False, allow_blank=True, max_length=200)
    action = serializers.ChoiceField(AuditEvent.Action.values, required=False)
    since = serializers.DateField(required=False, help_text="The first day.")
    until = serializers.DateField(required=False, help_text="The last day.")


class EventFile(EventFilter):
    format = serializers.ChoiceField(list(audit_export.CONTENT_TYPES), default="csv")


class Events(ApiView):
    access_rule = AUDITORS

    @operation("list_audit_events", AuditEventSerializer(many=True), parameters=[EventFilter])
    def get(self, request: Request) -> Response:
        """Sign-ins, tokens, roles, approvals and deletions, newest first. For operators."""
        return self.listing(AuditEventSerializer, audit_export.matching(**self.query(EventFilter)))


class ExportEvents(ApiView):
    access_rule = AUDITORS

    @extend_schema(
        operation_id="export_audit_events",
        parameters=[EventFile],
        responses={
            (200, kind.partition(";")[0]): OpenApiTypes.BINARY
            for kind in audit_export.CONTENT_TYPES.values()
        },
    )
    def get(self, request: Request) -> HttpResponseBase:
        """The same events, oldest first, as CSV or JSON lines."""
        wanted = self.query(EventFile)
        extension = wanted.pop("format")
        return audit_export.download(audit_export.matching(**wanted), extension, self.user)


urlpatterns = [
    path("audit/", Events.as_view(), name="audit_log"),
    path("audit/export/", ExportEvents.as_view(), name="audit_log_export"),
]
