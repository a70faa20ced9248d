"""Reading a request's body: JSON, as strictly as a problem file is read."""

from collections.abc import Mapping
from typing import IO, Any

from rest_framework import serializers
from rest_framework.exceptions import APIException
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser

from solvers.base.errors import suggestion
from solvers.base.size_limits import MAX_FILE_BYTES
from solvers.formats.json_text import parse_json

LARGEST_ID = 2**63 - 1
MOST_UNKNOWN_KEYS = 20
# DRF would take "5" and true for numbers, and 5 for text.
JSON_TYPES: dict[type, tuple[tuple[type, ...], str]] = {
    serializers.BooleanField: ((bool,), "true or false"),
    serializers.IntegerField: ((int, float), "a whole number"),
    serializers.FloatField: ((int, float), "a number"),
    serializers.CharField: ((str,), "text"),
    serializers.ChoiceField: ((str,), "text"),
}


class TooLarge(APIException):
    status_code = 413
    default_detail = "The request is larger than the limit of 20 MB."


class LengthRequired(APIException):
    status_code = 411
    default_detail = "Send the body with a Content-Length, not in chunks."


class StrictJSONParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        data = stream.read(MAX_FILE_BYTES + 1)
        if len(data) > MAX_FILE_BYTES:
            raise TooLarge
        return parse_json(data)


class AlwaysJSON(DefaultContentNegotiation):
    """No Accept header is refused: a download names its own type, and all else is JSON."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class IdField(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=LARGEST_ID, **options)


class Body(serializers.Serializer):
    """A request's keys. A misspelt one is refused, where ignoring it would run the wrong thing."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, Mapping):
            raise serializers.ValidationError({"non_field_errors": ["Send a JSON object."]})
        unknown = [key for key in data if key not in self.fields][:MOST_UNKNOWN_KEYS]
        errors: dict[str, Any] = {
            key: [f"Unknown key{suggestion(key, self.fields) or '.'}"] for key in unknown
        }
        for key, field in self.fields.items():
            if wrong := _wrong_type(field, data.get(key)):
                errors[key] = wrong
        try:
            values = super().to_internal_value({k: v for k, v in data.items() if k not in errors})
        except serializers.ValidationError as error:
            raise serializers.ValidationError({**dict(error.detail), **errors}) from None  # type: ignore[arg-type]
        if errors:
            raise serializers.ValidationError(errors)
        return values


def _wrong_type(field: serializers.Field, value: Any) -> Any:
    if isinstance(field, serializers.ListField) and isinstance(value, list):
        found = (_wrong_type(field.child, item) for item in value[: field.max_length])
        return {index: wrong for index, wrong in enumerate(found) if wrong}
    for kind, (types, name) in JSON_TYPES.items():
        if isinstance(field, kind) and value is not None and type(value) not in types:
            return [f"This must be {name}."]
    return None
