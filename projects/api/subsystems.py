"""One subsystem at a time. Each change writes a revision, and the ETag is the system's."""

from typing import Any

from django.urls import path
from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import Rule
from projects.api.base import ApiView
from projects.api.bodies import Body
from projects.api.listing import Ordering, search
from projects.api.openapi import IF_MATCH, document_field, operation, or_unfinished, ref
from projects.api.shapes import Reply
from projects.api.systems import Unfinished
from projects.models import Subsystem, System
from projects.services.systems import subsystems as edits

SAVING: dict[str, Any] = {"body": ref("Subsystem"), "parameters": [Unfinished, IF_MATCH]}


class StoredSubsystemSerializer(Reply):
    subsystem = document_field(or_unfinished("Subsystem"), source="document")

    class Meta:
        model = Subsystem
        fields = ("id", "system", "position", "name", "subsystem")


class SubsystemMove(Body):
    position = serializers.IntegerField(min_value=0, help_text="The first is 0.")


class SubsystemFilter(FilterSet):
    search = search()
    ordering = Ordering("position", "name")

    class Meta:
        model = Subsystem
        fields = ()


class Subsystems(ApiView):
    access_rule = Rule(System)
    filterset_class = SubsystemFilter

    @operation("list_subsystems", StoredSubsystemSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Those of the current revision, in order."""
        rows = self.row.subsystems.prefetch_related("parts")
        return self.listing(StoredSubsystemSerializer, rows)

    @operation("add_subsystem", StoredSubsystemSerializer, 201, **SAVING)
    def post(self, request: Request, pk: int) -> Response:
        """Adds it at the end."""
        document, options = request.data, self.query(Unfinished)
        with self.unchanged(self.row):
            added = edits.add_subsystem(self.row, self.user, document, **options)
        return self.reply(StoredSubsystemSerializer, added, 201)


class OneSubsystem(ApiView):
    access_rule = Rule(Subsystem)

    @operation("read_subsystem", StoredSubsystemSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """One subsystem, with its parts."""
        return self.reply(StoredSubsystemSerializer, self.row)

    @operation("save_subsystem", StoredSubsystemSerializer, **SAVING)
    def put(self, request: Request, pk: int) -> Response:
        """Replaces it, parts and all."""
        document, options = request.data, self.query(Unfinished)
        with self.unchanged(self.row.system):
            saved = edits.replace_subsystem(self.row, self.user, document, **options)
        return self.reply(StoredSubsystemSerializer, saved)

    @operation(
        "move_subsystem", StoredSubsystemSerializer, body=SubsystemMove, parameters=[IF_MATCH]
    )
    def patch(self, request: Request, pk: int) -> Response:
        """Gives it another place in the list, which does not change the answer."""
        position = self.body(SubsystemMove)["position"]
        with self.unchanged(self.row.system):
            moved = edits.move_subsystem(self.row, self.user, position)
        return self.reply(StoredSubsystemSerializer, moved)

    @operation("delete_subsystem", None, 204, parameters=[IF_MATCH])
    def delete(self, request: Request, pk: int) -> Response:
        """Earlier revisions keep it."""
        with self.unchanged(self.row.system):
            edits.remove_subsystem(self.row, self.user)
        return Response(status=204)


urlpatterns = [
    path("systems/<int:pk>/subsystems/", Subsystems.as_view(), name="subsystems"),
    path("subsystems/<int:pk>/", OneSubsystem.as_view(), name="subsystem"),
]
