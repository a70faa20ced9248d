"""A project's parts library. The body that makes or replaces an entry is a part document."""

import base64
from typing import Any

from django.urls import path
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import Rule, load
from projects.api.base import ApiView
from projects.api.bodies import Body, IdField
from projects.api.listing import Ordering, search
from projects.api.openapi import IF_MATCH, document_field, operation, ref
from projects.api.shapes import ChangeSerializer, Reply, username
from projects.api.systems import SystemSerializer
from projects.models import LibraryEntry, Project, System
from projects.services.common.errors import Refused
from projects.services.documents.drafts import Document, without
from projects.services.library import entries, filling, updating, usage

UNITS = {"type": "object", "additionalProperties": {"type": "string"}}
SOME_KEYS = {"type": "object", "description": "Keys of a library part. Null removes one."}


def names(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class EntrySummarySerializer(Reply):
    part = document_field(ref("Part"))
    units = document_field(UNITS)
    updated_by = username()

    class Meta:
        model = LibraryEntry
        fields: tuple[str, ...] = (
            *("id", "project", "name", "part", "units", "supplier", "source"),
            *("updated_by", "updated_at"),
        )


class ApprovedCheckSerializer(serializers.Serializer):
    run = serializers.IntegerField(source="run.pk")
    figure = serializers.CharField()
    failure_probability = serializers.FloatField(allow_null=True)
    allowed_failure = serializers.FloatField(allow_null=True)
    meets_target = serializers.BooleanField(allow_null=True, help_text="Null without a target.")
    meets_requirements = serializers.BooleanField(allow_null=True, help_text="Limits included.")
    over_limits = names()
    obstacle = serializers.CharField(allow_blank=True, help_text="Why it was not evaluated.")


class EntryUseSerializer(serializers.Serializer):
    system = serializers.IntegerField(source="system.pk")
    name = serializers.CharField(source="system.name")
    subsystems = names()
    out_of_date = serializers.IntegerField(help_text="Copies whose figures differ.")
    unlinked = serializers.IntegerField(help_text="Parts of this name that name no entry.")
    approved = ApprovedCheckSerializer(allow_null=True)


class EntrySerializer(EntrySummarySerializer):
    used_in = serializers.SerializerMethodField()

    class Meta(EntrySummarySerializer.Meta):
        fields = (*EntrySummarySerializer.Meta.fields, "used_in")

    @extend_schema_field(EntryUseSerializer(many=True))
    def get_used_in(self, entry: LibraryEntry) -> Any:
        return EntryUseSerializer(usage.uses_of(entry), many=True).data


class EntryFacts(Body):
    supplier = serializers.CharField(required=False, allow_blank=True)
    source = serializers.CharField(required=False, allow_blank=True)  # type: ignore[assignment]
    units = serializers.DictField(child=serializers.CharField(), required=False)


class LibraryFill(Body):
    system = IdField(required=False, help_text="Any that you can read.")
    project = IdField(required=False, help_text="Any that you are a member of.")
    file = serializers.CharField(required=False, help_text="A parts list, in base64.")
    filename = serializers.CharField(default="parts", max_length=200)
    answers = names(default=list, max_length=200, help_text="Such as `column:B=MTBF (h)`.")
    replace = serializers.BooleanField(default=False, help_text="Overwrite entries that differ.")
    link = serializers.BooleanField(default=True, help_text="Make the system's parts name them.")


class FilledSerializer(serializers.Serializer):
    added = names()
    replaced = names()
    kept = names(help_text="Entries that differ, and were not replaced.")
    linked = serializers.IntegerField()
    notes = names()


class PartsChoice(Body):
    link = serializers.BooleanField(
        default=False, help_text="Also update parts that only have an entry's name, and link them."
    )
    only = names(default=list, max_length=500, help_text="Names of entries. By default, all.")


class PendingUpdateSerializer(serializers.Serializer):
    entries = names()
    changes = ChangeSerializer(many=True)
    clashes = names(help_text="Units that differ, and stop the update.")


class EntryFilter(FilterSet):
    search = search()
    ordering = Ordering("name", "supplier", "updated_at")

    class Meta:
        model = LibraryEntry
        fields = ()


def _split(data: Any) -> tuple[Document, Document]:
    """The part, and the facts about it. An entry may also be sent back as it was read."""
    if not isinstance(data, dict):
        raise ValidationError({"non_field_errors": ["Send a JSON object."]})
    facts = EntryFacts(data={key: data[key] for key in EntryFacts().fields if key in data})
    facts.is_valid(raise_exception=True)
    if isinstance(data.get("part"), dict):
        return data["part"], dict(facts.validated_data)
    return without(data, *facts.fields), dict(facts.validated_data)


class Library(ApiView):
    access_rule = Rule(Project)
    filterset_class = EntryFilter

    @operation("list_library", EntrySummarySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """By name."""
        return self.listing(EntrySummarySerializer, self.row.library.select_related("updated_by"))

    @operation("add_library_entry", EntrySerializer, 201, body=ref("LibraryPart"))
    def post(self, request: Request, pk: int) -> Response:
        """A part document, which may also have `supplier`, `source` and `units`."""
        part, facts = _split(request.data)
        entry = entries.add_entry(self.row, self.user, part, **facts)
        return self.reply(EntrySerializer, entry, 201)


class Fill(ApiView):
    access_rule = Rule(Project)

    @operation("fill_library", FilledSerializer, body=LibraryFill)
    def post(self, request: Request, pk: int) -> Response:
        """From one of `system`, `project` and `file`."""
        asked = self.body(LibraryFill)
        if sum(key in asked for key in ("system", "project", "file")) != 1:
            raise Refused("Give one of system, project and file.")
        into, replace = (self.row, self.user), asked["replace"]
        if "system" in asked:
            system = load(self.user, System, asked["system"])
            filled = filling.from_system(*into, system, replace=replace, link=asked["link"])
        elif "project" in asked:
            other = load(self.user, Project, asked["project"])
            filled = filling.from_project(*into, other, replace=replace)
        else:
            try:
                content = base64.b64decode(asked["file"], validate=True)
            except ValueError:
                raise Refused("This is not base64.", "file") from None
            reading = filling.read_file(content, asked["filename"], asked["answers"])
            filled = filling.from_reading(*into, reading, asked["filename"], replace=replace)
        return self.reply(FilledSerializer, filled)


class OneEntry(ApiView):
    access_rule = Rule(LibraryEntry)

    @operation("read_library_entry", EntrySerializer)
    def get(self, request: Request, pk: int) -> Response:
        """With where it is used, and whether each approved design would still meet its target."""
        return self.reply(EntrySerializer, self.row)

    @operation(
        "replace_library_entry", EntrySerializer, body=ref("LibraryPart"), parameters=[IF_MATCH]
    )
    def put(self, request: Request, pk: int) -> Response:
        """Changes no system. A supplier, source or units that are left out stay."""
        return self._change(merge=False)

    @operation("edit_library_entry", EntrySerializer, body=SOME_KEYS, parameters=[IF_MATCH])
    def patch(self, request: Request, pk: int) -> Response:
        """Changes no system. `uses` is merged, and a new way to fail replaces the old."""
        return self._change(merge=True)

    @operation("delete_library_entry", None, 204, parameters=[IF_MATCH])
    def delete(self, request: Request, pk: int) -> Response:
        """Systems keep their copies."""
        with self.unchanged(self.row, self.row.project):
            entries.delete_entry(self.row, self.user)
        return Response(status=204)

    def _change(self, *, merge: bool) -> Response:
        part, facts = _split(self.request.data)
        with self.unchanged(self.row, self.row.project):
            part = entries.patched(self.row.part, part) if merge else part
            entries.change_entry(self.row, self.user, part, **facts)
        return self.reply(EntrySerializer, self.row)


class UpdateParts(ApiView):
    access_rule = Rule(System)

    @operation("preview_parts_update", PendingUpdateSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """What an update would change."""
        return self.reply(PendingUpdateSerializer, updating.pending_update(self.row))

    @operation("update_parts", SystemSerializer, body=PartsChoice, parameters=[IF_MATCH])
    def post(self, request: Request, pk: int) -> Response:
        """Copies the library's figures into the parts that name its entries, as one revision."""
        choice = self.body(PartsChoice)
        self.require_match(self.row)
        updating.update_parts(self.row, self.user, **choice)
        return self.reply(SystemSerializer, self.row)


urlpatterns = [
    path("projects/<int:pk>/library/", Library.as_view(), name="library"),
    path("projects/<int:pk>/library/fill/", Fill.as_view(), name="library_fill"),
    path("library/<int:pk>/", OneEntry.as_view(), name="library_entry"),
    path("systems/<int:pk>/update-parts/", UpdateParts.as_view(), name="update_parts"),
]
