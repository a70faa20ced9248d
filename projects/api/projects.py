"""Projects and their activity."""

from typing import Any

from django.db.models import F, QuerySet
from django.urls import path
from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import SIGNED_IN, Rule
from projects.api.base import ApiView
from projects.api.bodies import Body
from projects.api.listing import IdFilter, Ordering, YesNoFilter, search
from projects.api.openapi import IF_MATCH, operation
from projects.api.shapes import Reply, username
from projects.models import Activity, Project, Role, User
from projects.services.teams import approvals, projects

RULES = ("approvals_needed", "independent_approval")


class ProjectSerializer(Reply):
    role = serializers.ChoiceField(Role.choices, source="reader_role", help_text="Your own.")
    created_by = username()

    class Meta:
        model = Project
        fields = (
            *("id", "name", "description", "role", "created_by", "created_at", "archived_at"),
            *RULES,
        )


class ActivitySerializer(Reply):
    actor = username()
    text = serializers.CharField(source="__str__")

    class Meta:
        model = Activity
        fields = ("id", "actor", "text", "system", "run", "created_at")


class NewProject(Body):
    name = serializers.CharField(max_length=200)
    description = serializers.CharField(required=False, allow_blank=True)


class ProjectEdit(NewProject):
    name = serializers.CharField(max_length=200, required=False)
    approvals_needed = serializers.IntegerField(required=False, help_text="From 1 to 10 owners.")
    independent_approval = serializers.BooleanField(
        required=False, help_text="Whoever proposes a design may not approve it."
    )


class ProjectFilter(FilterSet):
    search = search()
    archived = YesNoFilter("archived_at", "isnull", exclude=True)
    ordering = Ordering("name", "created_at")

    class Meta:
        model = Project
        fields = ()


class ActivityFilter(FilterSet):
    system = IdFilter()
    ordering = Ordering()

    class Meta:
        model = Activity
        fields = ()


def projects_of(user: User) -> QuerySet[Any]:
    mine = Project.objects.filter(memberships__user=user).select_related("created_by")
    return mine.annotate(reader_role=F("memberships__role"))


class Projects(ApiView):
    access_rule = SIGNED_IN
    filterset_class = ProjectFilter

    @operation("list_projects", ProjectSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The projects that you are a member of."""
        return self.listing(ProjectSerializer, projects_of(self.user))

    @operation("create_project", ProjectSerializer, 201, body=NewProject)
    def post(self, request: Request) -> Response:
        """You become its owner."""
        project = projects.create_project(self.user, **self.body(NewProject))
        return self.reply(ProjectSerializer, projects_of(self.user).get(pk=project.pk), 201)


class OneProject(ApiView):
    access_rule = Rule(Project, write=Role.OWNER, while_archived=True)

    @operation("read_project", ProjectSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """One project."""
        return self.reply(ProjectSerializer, self.row)

    @operation("edit_project", ProjectSerializer, body=ProjectEdit, parameters=[IF_MATCH])
    def patch(self, request: Request, pk: int) -> Response:
        """For owners."""
        Rule(Project, write=Role.OWNER).admit(self.user, request.method, pk)
        changes = self.body(ProjectEdit)
        rules = {key: changes.pop(key) for key in RULES if key in changes}
        with self.unchanged(self.row):
            approvals.set_rules(self.row, self.user, **rules)
            projects.update_project(self.row, self.user, **changes)
        return self.reply(ProjectSerializer, self.row)

    @operation("delete_project", None, 204, parameters=[IF_MATCH])
    def delete(self, request: Request, pk: int) -> Response:
        """For owners. Its systems and runs go with it, for good."""
        with self.unchanged(self.row):
            projects.delete_project(self.row, self.user)
        return Response(status=204)


class Archive(ApiView):
    access_rule = Rule(Project, write=Role.OWNER, while_archived=True)

    @operation("archive_project", ProjectSerializer, parameters=[IF_MATCH])
    def post(self, request: Request, pk: int) -> Response:
        """For owners. An archived project can be read but not changed."""
        return self._set(archived=True)

    @operation("restore_project", ProjectSerializer, parameters=[IF_MATCH])
    def delete(self, request: Request, pk: int) -> Response:
        """For owners. Takes the project out of the archive."""
        return self._set(archived=False)

    def _set(self, archived: bool) -> Response:
        with self.unchanged(self.row):
            projects.set_archived(self.row, self.user, archived)
        return self.reply(ProjectSerializer, self.row)


class Feed(ApiView):
    access_rule = Rule(Project)
    filterset_class = ActivityFilter

    @operation("list_activity", ActivitySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Who did what, newest first."""
        return self.listing(ActivitySerializer, self.row.activities.select_related("actor"))


urlpatterns = [
    path("projects/", Projects.as_view(), name="projects"),
    path("projects/<int:pk>/", OneProject.as_view(), name="project"),
    path("projects/<int:pk>/archive/", Archive.as_view(), name="archive"),
    path("projects/<int:pk>/activity/", Feed.as_view(), name="activity"),
]
