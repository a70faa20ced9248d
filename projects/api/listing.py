"""Pages, filters and ordering for the lists."""

from datetime import MAXYEAR, MINYEAR, UTC, datetime
from typing import Any

import django_filters
from django import forms
from django.db.models import F, QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework.pagination import PageNumberPagination

from projects.api.bodies import LARGEST_ID


class Pages(PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 200
    invalid_page_message = "There is no such page of this list."

    def get_paginated_response_schema(self, schema: Any) -> Any:
        link = {"type": ["string", "null"], "format": "uri"}
        properties = {
            "count": {"type": "integer"},
            "next": link,
            "previous": link,
            "results": schema,
        }
        return {"type": "object", "required": list(properties), "properties": properties}


@extend_schema_field({"type": "integer", "minimum": 1, "maximum": LARGEST_ID})
class IdFilter(django_filters.Filter):
    field_class = forms.IntegerField

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, min_value=1, max_value=LARGEST_ID, **options)


@extend_schema_field({"type": "boolean"})
class YesNoFilter(django_filters.TypedChoiceFilter):
    """django-filter's own would ignore a value that it does not know."""

    def __init__(self, *args: Any, **options: Any) -> None:
        choices = [(word, word) for word in ("true", "false", "True", "False")]
        super().__init__(*args, choices=choices, coerce=lambda w: w.lower() == "true", **options)


class MomentFilter(django_filters.IsoDateTimeFilter):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, validators=[_must_fit_utc], **options)

    def filter(self, rows: QuerySet[Any], value: datetime | None) -> Any:
        """In UTC, since PostgreSQL refuses an offset of 16 hours or more."""
        return super().filter(rows, value and value.astimezone(UTC))


def _must_fit_utc(moment: datetime) -> None:
    if moment.year in (MINYEAR, MAXYEAR):
        raise forms.ValidationError(f"Give a time after the year {MINYEAR} and before {MAXYEAR}.")


class Ordering(django_filters.OrderingFilter):
    """The same order on both databases: empty values last, and ties by id."""

    def __init__(self, *names: str) -> None:
        super().__init__(fields=("id", *names))

    def filter(self, rows: QuerySet[Any], value: Any) -> QuerySet[Any]:
        if not (names := [name for name in value or () if name]):
            return rows
        return rows.order_by(*(key for name in names for key in self.keys_for(rows, name)), "pk")

    def keys_for(self, rows: QuerySet[Any], name: str) -> list[Any]:
        column = F(name.removeprefix("-"))
        return [column.desc(nulls_last=True) if name[0] == "-" else column.asc(nulls_last=True)]


def search(field: str = "name") -> django_filters.CharFilter:
    return django_filters.CharFilter(
        field, "icontains", max_length=200, help_text=f"Text that the {field} contains."
    )
