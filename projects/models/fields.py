import json
from typing import Any

from django.db import models

from .packing import pack, unpack


def dump_document(document: Any) -> str:
    """Compact ASCII JSON: any text in it, NUL included, is safe in either database."""
    return json.dumps(document, separators=(",", ":"), allow_nan=False)


class DocumentField(models.Field):
    """JSON kept as text. PostgreSQL's jsonb would reorder keys and rewrite 1e20 as an integer."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: Any, *_: Any) -> Any:
        return None if value is None else json.loads(value)

    def to_python(self, value: Any) -> Any:
        return json.loads(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Any) -> Any:
        return None if value is None else dump_document(value)

    def value_to_string(self, obj: models.Model) -> str:
        return dump_document(self.value_from_object(obj))


class PackedDocumentField(DocumentField):
    """The same JSON, compressed. A backup holds it as text."""

    def get_internal_type(self) -> str:
        return "BinaryField"

    def from_db_value(self, value: Any, *_: Any) -> Any:
        return None if value is None else json.loads(unpack(value))

    def get_prep_value(self, value: Any) -> Any:
        return None if value is None else pack(dump_document(value))
