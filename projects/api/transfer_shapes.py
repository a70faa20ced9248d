"""What the import routes take and give."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from projects.api.openapi import document_field, ref
from projects.api.systems import FaultSerializer, SystemSerializer
from solvers.base.errors import printable, suggestion
from solvers.formats.goal_flags import GOAL_FLAGS
from solvers.formats.numbers import parse_decimal, parse_typed
from solvers.formats.settings import parse_limit, split_pair


class Parsed(serializers.CharField):
    """Text that is read as the flag of the same name is."""

    def __init__(self, parse: Callable[[str], Any], **options: Any) -> None:
        self.parse = parse
        super().__init__(required=False, **options)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        text = super().run_validation(data)
        try:
            return self.parse(text)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None


def _pairs(form: str) -> serializers.ListField:
    help_text = f"{form}; may be repeated."
    return serializers.ListField(child=Parsed(split_pair), required=False, help_text=help_text)


@extend_schema_field({"type": "string", "format": "binary"})
class BinaryFile(serializers.FileField):
    pass


class ImportFileSerializer(serializers.Serializer):
    file = BinaryFile(help_text="XLSX, XLS, ODS, CSV, TSV or JSON, told by its content.")
    name = serializers.CharField(required=False)
    mission_hours = Parsed(parse_typed)
    limit = serializers.ListField(
        child=Parsed(parse_limit), required=False, help_text="NAME=VALUE; may be repeated."
    )
    target = Parsed(parse_decimal, help_text="P(works) in the measure, as 0.999 or 99.9%.")
    minimize = serializers.CharField(required=False)
    column = _pairs("HEADING=MEANING")
    sheet = serializers.CharField(required=False)
    encoding = serializers.CharField(required=False)
    decimal = serializers.CharField(required=False, help_text="point or comma")
    blanks = serializers.CharField(required=False, help_text="zero")
    rows = serializers.CharField(required=False, help_text="series, assemblies or alternatives")
    parents = serializers.CharField(required=False, help_text="components, own or stated")
    tables = serializers.CharField(required=False, help_text="all, or a row of headings")
    row = _pairs("ROW=MEANING, as in 7=ignore")
    cell = _pairs("CELL=TEXT, as in C5=42000")
    word = _pairs("WORD=MEANING, as in N+1=Cold standby")
    prefer = serializers.CharField(required=False, help_text="A column's heading or letter.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {
            name: Parsed(flag.parse, help_text=f"{flag.help[0].upper()}{flag.help[1:]}.")
            for name, flag in GOAL_FLAGS.items()
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """A misspelt field is refused, where ignoring it would import the wrong thing."""
        for key in self.initial_data:
            if key not in self.fields:
                message = f"unknown field{suggestion(key, self.fields)}"
                raise serializers.ValidationError({printable(key): message})
        return attrs


class ImportedSystemSerializer(SystemSerializer):
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="What the file holds that was not read."
    )

    class Meta(SystemSerializer.Meta):
        fields = (*SystemSerializer.Meta.fields, "notes")


class ImportColumnSerializer(serializers.Serializer):
    letter = serializers.CharField()
    heading = serializers.CharField(allow_blank=True)
    meaning = serializers.CharField(source="meaning.heading", allow_null=True)


class ImportRowSerializer(serializers.Serializer):
    number = serializers.IntegerField(source="row.number")
    role = serializers.CharField(help_text="headings, setting, title, total, ignored or question")


class ImportWordSerializer(serializers.Serializer):
    text = serializers.CharField()
    column = serializers.CharField(source="column.letter")
    rows = serializers.ListField(child=serializers.IntegerField())
    options = serializers.DictField(
        child=serializers.CharField(), help_text="Likely meanings, for the field word."
    )


class ImportQuestionSerializer(serializers.Serializer):
    field = serializers.CharField(help_text="The field of the request that takes the answer.")
    text = serializers.CharField()
    options = serializers.DictField(
        source="replies", child=serializers.CharField(), help_text="Each answer, and what it means."
    )


class ImportPreviewSerializer(serializers.Serializer):
    problem = document_field(
        {"anyOf": [ref("Problem"), {"type": "null"}]},
        allow_null=True,
        help_text="Null while there are faults or questions.",
    )
    columns = ImportColumnSerializer(many=True)
    rows = ImportRowSerializer(many=True, help_text="Every filled row that is not read as a part.")
    words = ImportWordSerializer(many=True, help_text="The texts that could not be read.")
    questions = ImportQuestionSerializer(many=True)
    faults = FaultSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())
