"""Importing spreadsheets, and downloading systems and results."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import SIGNED_IN, Rule
from projects.api.base import ApiView
from projects.api.bodies import TooLarge
from projects.api.openapi import IF_MATCH
from projects.api.transfer_shapes import (
    ImportedSystemSerializer,
    ImportFileSerializer,
    ImportPreviewSerializer,
)
from projects.models import Project, Run, System
from projects.services.decisions import downloads
from projects.services.systems import imports
from solvers import Fault, ProblemError
from solvers.base.size_limits import MAX_FILE_BYTES
from solvers.exports import SYSTEM_FORMATS
from solvers.formats.goal_flags import goal_settings
from solvers.formats.importing import Reading
from solvers.formats.memory import remember
from solvers.formats.questions import PAIRED_ANSWERS, SIMPLE_ANSWERS, Answers, Question
from solvers.formats.settings import Settings
from solvers.formats.sheets.roles import row_roles

ROOM_FOR_FIELDS = 1024 * 1024


def _upload(name: str, shape: Any, status: int = 200, parameters: Sequence[Any] = ()) -> Any:
    return extend_schema(
        operation_id=name,
        summary=name.replace("_", " ").capitalize(),
        request={"multipart/form-data": ImportFileSerializer},
        responses={status: shape},
        parameters=list(parameters),
    )


def download(name: str, options: Any, formats: Sequence[str]) -> Any:
    kinds = {kind: downloads.CONTENT_TYPES[kind].partition(";")[0] for kind in formats}
    binary = {"type": "string", "format": "binary"}
    return extend_schema(
        operation_id=name,
        summary=name.replace("_", " ").capitalize(),
        responses={
            (200, media): {"type": "object"} if kind == "json" else binary
            for kind, media in kinds.items()
        },
        parameters=[options],
    )


class ImportView(ApiView):
    parser_classes = [MultiPartParser]

    def read(self, system: System | None = None) -> tuple[Reading, str]:
        """What the posted file says, and its name."""
        length = self.request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > MAX_FILE_BYTES + ROOM_FOR_FIELDS:
            raise TooLarge
        given = self.body(ImportFileSerializer)
        file = given["file"]
        if file.size > MAX_FILE_BYTES:
            raise TooLarge
        simple = {key: given.get(key, "") for key in SIMPLE_ANSWERS}
        paired: dict[str, Any] = {k: dict(given.get(f, [])) for f, k in PAIRED_ANSWERS.items()}
        answers = Answers(**simple, **paired)
        keys = ("name", "mission_hours", "minimize", "target")
        values: dict[str, Any] = goal_settings(given) | {key: given.get(key) for key in keys}
        settings = Settings(**values, limits=dict(given.get("limit", [])))
        reading, self.answers = imports.read_as_before(
            file.read(), file.name, answers, settings, system
        )
        return reading, file.name

    def imported(self, status: int, base: int | None = None) -> Response:
        reading, filename = self.read(self.row if isinstance(self.row, System) else None)
        findings = reading.findings
        if reading.problem is None:
            raise ProblemError([*findings.faults, *map(_as_fault, findings.questions)])
        memory = remember(reading, self.answers)
        system: Any = imports.save(reading.problem, filename, self.row, self.user, base, memory)
        system.notes = findings.notes
        return self.reply(ImportedSystemSerializer, system, status)


def _as_fault(question: Question) -> Fault:
    replies = "; ".join(f'"{reply}" ({label})' for reply, label in question.replies.items())
    message = f'{question.text} Answer in the field "{question.field}" with one of: {replies}.'
    return Fault((question.field,), "", message)


class Preview(ImportView):
    access_rule = SIGNED_IN

    @_upload("preview_import", ImportPreviewSerializer)
    def post(self, request: Request) -> Response:
        """How a file would be read: its columns, faults and questions. Nothing is saved."""
        reading, _ = self.read()
        roles = row_roles(reading.parts_list, reading.findings) if reading.parts_list else []
        preview = {
            "rows": [role for role in roles if role.role != "used"],
            "words": reading.findings.words.values(),
            "problem": reading.problem and reading.problem.to_dict(),
            "columns": reading.parts_list.columns if reading.parts_list else [],
            "questions": reading.findings.questions,
            "faults": reading.findings.faults,
            "notes": reading.findings.notes,
        }
        return Response(ImportPreviewSerializer(preview).data)


class ImportSystem(ImportView):
    access_rule = Rule(Project)

    @_upload("import_system", ImportedSystemSerializer, 201)
    def post(self, request: Request, pk: int) -> Response:
        """A new system from a file, all or nothing. An open question is a 400 with its answers."""
        return self.imported(201)


class ImportRevision(ImportView):
    access_rule = Rule(System)

    @_upload("import_revision", ImportedSystemSerializer, parameters=[IF_MATCH])
    def post(self, request: Request, pk: int) -> Response:
        """A new revision from a file. A parts list keeps the name, mission, limits and goal."""
        return self.imported(200, self.row.current.number if self.require_match(self.row) else None)


class SystemFile(serializers.Serializer):
    format = serializers.ChoiceField(SYSTEM_FORMATS, default="json")
    revision = serializers.IntegerField(required=False, min_value=1, max_value=2**31 - 1)


class RunFile(serializers.Serializer):
    format = serializers.ChoiceField(downloads.RUN_FORMATS, default="json")


class TemplateFile(serializers.Serializer):
    format = serializers.ChoiceField(downloads.TEMPLATE_FORMATS, default="xlsx")


class ExportSystem(ApiView):
    access_rule = Rule(System)

    @download("export_system", SystemFile, SYSTEM_FORMATS)
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The inputs as JSON or XLSX, which import again, or the zero-one model as an LP file."""
        wanted = self.query(SystemFile)
        return downloads.system_file(self.row, wanted["format"], wanted.get("revision"))


class ExportRun(ApiView):
    access_rule = Rule(Run)

    @download("export_run", RunFile, downloads.RUN_FORMATS)
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The result as JSON, CSV or a formatted workbook, or the run's model as an LP file.

        An analysis of kind apportion gives its table for suppliers as CSV or XLSX.
        """
        return downloads.run_file(self.row, self.query(RunFile)["format"])


class Template(ApiView):
    access_rule = SIGNED_IN

    @download("download_template", TemplateFile, downloads.TEMPLATE_FORMATS)
    def get(self, request: Request) -> HttpResponse:
        """A small parts list to start from."""
        return downloads.template_file(self.query(TemplateFile)["format"])


urlpatterns = [
    path("import/preview/", Preview.as_view(), name="preview_import"),
    path("import/template/", Template.as_view(), name="import_template"),
    path("projects/<int:pk>/import/", ImportSystem.as_view(), name="import_system"),
    path("systems/<int:pk>/import/", ImportRevision.as_view(), name="import_revision"),
    path("systems/<int:pk>/export/", ExportSystem.as_view(), name="export_system"),
    path("runs/<int:pk>/export/", ExportRun.as_view(), name="export_run"),
]
