"""Systems. The body that creates or replaces one is a problem document."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from django.urls import path
from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import SIGNED_IN, Rule, load, visible
from projects.api.base import ApiView
from projects.api.bodies import Body, IdField
from projects.api.listing import IdFilter, Ordering, search
from projects.api.openapi import IF_MATCH, document_field, operation, or_unfinished, ref
from projects.api.shapes import Reply, username
from projects.models import Project, Role, System, User
from projects.services.common.errors import Refused
from projects.services.systems import saving


class FaultSerializer(serializers.Serializer):
    path = document_field({"type": "array", "items": {"type": ["string", "integer"]}})
    place = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class SystemSummarySerializer(Reply):
    revision = serializers.IntegerField(source="current.number")
    subsystem_count = serializers.IntegerField(source="current.subsystem_count")
    fault_count = serializers.IntegerField(
        source="current.fault_count", help_text="0 when the system can be solved."
    )
    changed_since_review = serializers.BooleanField()
    assignee = username(allow_null=True)

    class Meta:
        model = System
        fields: tuple[str, ...] = (
            *("id", "project", "name", "revision", "subsystem_count", "fault_count"),
            *("status", "review", "changed_since_review", "assignee", "due_date"),
            *("created_at", "updated_at"),
        )


class SystemSerializer(SystemSummarySerializer):
    problem = document_field(or_unfinished("Problem"), source="current.document")
    faults = FaultSerializer(many=True, source="current.faults")

    class Meta(SystemSummarySerializer.Meta):
        fields = (*SystemSummarySerializer.Meta.fields, "faults", "problem")


class Unfinished(serializers.Serializer):
    unfinished = serializers.BooleanField(
        default=False, help_text="Save it even if something that Solve needs is still missing."
    )


class SaveOptions(Unfinished):
    note = serializers.CharField(default="", allow_blank=True, help_text="Kept with the revision.")


class SystemPlan(Body):
    assignee = serializers.CharField(required=False, allow_null=True, help_text="A username.")
    due_date = serializers.DateField(required=False, allow_null=True)


class SystemCopy(Body):
    project = IdField(required=False, help_text="By default, the same project.")
    name = serializers.CharField(default="", allow_blank=True)


class SystemFilter(FilterSet):
    project = IdFilter()
    assignee = django_filters.CharFilter("assignee__username", "iexact")
    due_by = django_filters.DateFilter("due_date", "lte")
    search = search()
    ordering = Ordering("name", "status", "due_date", "created_at", "updated_at")

    class Meta:
        model = System
        fields = ("status",)


def _for_listing(rows: QuerySet[Any]) -> QuerySet[Any]:
    return rows.select_related("revision", "assignee", "review__revision")


class AllSystems(ApiView):
    access_rule = SIGNED_IN
    filterset_class = SystemFilter

    @operation("list_systems", SystemSummarySerializer(many=True))
    def get(self, request: Request) -> Response:
        """The systems of all your projects."""
        return self.listing(SystemSummarySerializer, _for_listing(visible(self.user, System)))


class ProjectSystems(ApiView):
    access_rule = Rule(Project)
    filterset_class = SystemFilter

    @operation("list_systems_of_project", SystemSummarySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The systems of one project."""
        return self.listing(SystemSummarySerializer, _for_listing(self.row.systems.all()))

    @operation(
        "create_system", SystemSerializer, 201, body=ref("Problem"), parameters=[SaveOptions]
    )
    def post(self, request: Request, pk: int) -> Response:
        """The problem document becomes revision 1."""
        system = saving.create_system(self.row, self.user, request.data, **self.query(SaveOptions))
        return self.reply(SystemSerializer, system, 201)


class OneSystem(ApiView):
    access_rule = Rule(System)

    @operation("read_system", SystemSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The system, with the problem document of its current revision."""
        return self.reply(SystemSerializer, self.row)

    @operation(
        "save_system", SystemSerializer, body=ref("Problem"), parameters=[SaveOptions, IF_MATCH]
    )
    def put(self, request: Request, pk: int) -> Response:
        """Writes a revision, unless the document is unchanged."""
        base = self.row.current.number if self.require_match(self.row) else None
        saving.save_system(self.row, self.user, request.data, base=base, **self.query(SaveOptions))
        return self.reply(SystemSerializer, self.row)

    @operation("plan_system", SystemSerializer, body=SystemPlan, parameters=[IF_MATCH])
    def patch(self, request: Request, pk: int) -> Response:
        """Set who works on the system, and by when. Null clears either."""
        plan = self.body(SystemPlan)
        if name := plan.get("assignee"):
            people = User.objects.filter(memberships__project=self.row.project_id)
            plan["assignee"] = people.filter(username__iexact=name).first()
            if plan["assignee"] is None:
                raise Refused("No member of this project has that name.", "assignee")
        with self.unchanged(self.row):
            present = {"assignee": self.row.assignee, "due_date": self.row.due_date}
            saving.plan_system(self.row, self.user, **present | plan)
        return self.reply(SystemSerializer, self.row)

    @operation("delete_system", None, 204, parameters=[IF_MATCH])
    def delete(self, request: Request, pk: int) -> Response:
        """Its revisions and runs go with it, for good."""
        with self.unchanged(self.row):
            saving.delete_system(self.row, self.user)
        return Response(status=204)


class Copy(ApiView):
    # The source is only read. The method asks for an editor of the project that gets the copy.
    access_rule = Rule(System, write=Role.VIEWER, while_archived=True)

    @operation("copy_system", SystemSerializer, 201, body=SystemCopy)
    def post(self, request: Request, pk: int) -> Response:
        """A new system with the current inputs of this one, and none of its history."""
        wanted = self.body(SystemCopy)
        project_id = wanted.get("project", self.row.project_id)
        project = load(self.user, Project, project_id, Role.EDITOR, write=True)
        copy = saving.copy_system(self.row, project, self.user, wanted["name"])
        return self.reply(SystemSerializer, copy, 201)


urlpatterns = [
    path("projects/<int:pk>/systems/", ProjectSystems.as_view(), name="project_systems"),
    path("systems/", AllSystems.as_view(), name="systems"),
    path("systems/<int:pk>/", OneSystem.as_view(), name="system"),
    path("systems/<int:pk>/copy/", Copy.as_view(), name="copy_system"),
]
