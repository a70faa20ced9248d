"""Pieces that several replies share."""

from typing import Any

from django.conf import settings
from django.db import models
from rest_framework import serializers

from projects.api.openapi import document_field

AMOUNTS = {"type": "object", "additionalProperties": {"type": "number"}}


class Reply(serializers.ModelSerializer):
    """A row as the API shows it. Every key is always there."""

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            field.read_only, field.required = True, False
        return fields

    def build_standard_field(self, field_name: str, model_field: models.Field) -> Any:
        kind, options = super().build_standard_field(field_name, model_field)
        # The schema would otherwise describe the column's size, which is no concern of a reader.
        return kind, {k: v for k, v in options.items() if k not in ("min_value", "max_value")}


def absolute_url(request: Any, path: str) -> str:
    base = settings.NINEFOLD_BASE_URL
    return str(base + path if base else request.build_absolute_uri(path))


def username(**options: Any) -> serializers.SlugRelatedField:
    return serializers.SlugRelatedField(slug_field="username", read_only=True, **options)


def amounts(**options: Any) -> serializers.JSONField:
    return document_field(AMOUNTS, **options)


class ChangeSerializer(serializers.Serializer):
    place = serializers.CharField()
    field = serializers.CharField(allow_blank=True)
    kind = serializers.ChoiceField(["changed", "added", "removed", "moved"])
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)
