"""Describing the routes, and adding the engine's documents and our errors to the schema."""

import json
from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers

import solvers
from projects.api.errors import CODES, OVER_QUOTA

Schema = dict[str, Any]

IF_MATCH = OpenApiParameter(
    "If-Match",
    location="header",
    description="The ETag that you read. If the thing has changed since, the reply is 412.",
)
IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": 255},
    location="header",
    description="Sent again with the same request, it gives what the first one started.",
)
REASONS = {
    400: "The request is wrong as it stands; `errors` says where.",
    401: "The token is missing, expired or revoked.",
    403: "Your role or your token does not allow this, or the project is archived.",
    404: "There is no such thing in your projects.",
    409: "The present state does not allow this.",
    412: "The thing has changed since it was read.",
    413: "The body is larger than 20 MB.",
    415: "The body is not of a type that this route reads.",
    422: "The Idempotency-Key came earlier with a different request.",
    429: "Too many requests or runs. Retry-After says when to try again.",
    503: "The database is not answering.",
}
PUMP = {
    "name": "Pump",
    "max_units": 4,
    "schemes": [{"type": "active"}, {"type": "cold_standby", "switch_reliability": 0.995}],
    "parts": [{"name": "P-100", "reliability": 0.9, "uses": {"cost": 1800}}],
}
# Left to itself, the docs page would offer a body with every key filled in, which is never valid.
EXAMPLES = {
    "Problem": {"name": "Cooling loop", "limits": {"cost": 6000}, "subsystems": [PUMP]},
    "Subsystem": {**PUMP, "name": "Booster"},
    "LibraryPart": {"name": "P-100", "mtbf_hours": 60000, "supplier": "Acme"},
    "NewRun": {"method": "auto"},
    "NewSweep": {"resource": "cost", "limits": [2000, 4000, 6000]},
}


def ref(name: str) -> Schema:
    """One of the engine's documents, such as Problem, Subsystem, Result or DesignRow."""
    return {"$ref": f"#/components/schemas/{name}"}


def document_field(schema: Schema, **options: Any) -> serializers.JSONField:
    """A field for JSON that `schema` describes and the engine checks."""

    @extend_schema_field(schema)
    class Described(serializers.JSONField):
        pass

    return Described(**options)


def or_unfinished(name: str) -> Schema:
    return {"anyOf": [ref(name), {"type": "object", "title": f"Unfinished {name.lower()}"}]}


def operation(
    name: str, response: Any, status: int = 200, *, body: Any = None, parameters: Sequence[Any] = ()
) -> Any:
    """Describe a method. Its docstring is the description, and errors are added to it later."""
    return extend_schema(
        operation_id=name,
        summary=name.replace("_", " ").capitalize(),
        request={"application/json": body} if body else None,
        responses={status: response},
        parameters=list(parameters),
    )


def add_documents(result: Schema, **_: Any) -> Schema:
    schemas = result["components"].setdefault("schemas", {})
    for name, schema in (
        ("Problem", solvers.problem_schema()),
        ("Result", solvers.result_schema()),
    ):
        schema = json.loads(json.dumps(schema).replace("#/$defs/", "#/components/schemas/"))
        del schema["$schema"]
        documents = {**schema.pop("$defs", {}), name: schema}
        if clashes := documents.keys() & schemas.keys():
            raise ValueError(f"Serializers have the names of the engine's documents: {clashes}")
        schemas |= documents
    text = {"type": "string"}
    facts = {
        "supplier": text,
        "source": text,
        "units": {"type": "object", "additionalProperties": text},
    }
    schemas["LibraryPart"] = schemas["Part"] | {
        "title": "LibraryPart",
        "properties": schemas["Part"]["properties"] | facts,
    }
    for name, example in EXAMPLES.items():
        schemas[name]["examples"] = [example]
    return result


def add_errors(result: Schema, **_: Any) -> Schema:
    result["components"]["schemas"]["Error"] = _error_schema()
    result["components"]["responses"] = {
        CODES[status]: {
            "description": why,
            "content": {"application/json": {"schema": ref("Error")}},
        }
        for status, why in REASONS.items()
    }
    for methods in result["paths"].values():
        for described in methods.values():
            headers = {parameter["name"] for parameter in described.get("parameters", [])}
            statuses = {400, 401, 403, 404, 409, 429, 503}
            statuses |= {413, 415} if "requestBody" in described else set()
            statuses |= {412} if IF_MATCH.name in headers else set()
            statuses |= {415, 422} if IDEMPOTENCY_KEY.name in headers else set()
            for status in sorted(statuses):
                reply = {"$ref": f"#/components/responses/{CODES[status]}"}
                described["responses"].setdefault(str(status), reply)
    return result


def _error_schema() -> Schema:
    fault = _object(
        path={
            "type": "array",
            "items": {"type": ["string", "integer"]},
            "description": "The keys and list positions that lead to the value at fault.",
        },
        place={"type": "string", "description": "The path in words."},
        message={"type": "string"},
    )
    return _object(
        code={"type": "string", "enum": [*CODES.values(), OVER_QUOTA]},
        detail={"type": "string"},
        errors={"type": "array", "items": fault},
        request_id={"type": "string", "description": "Finds this request in the server's log."},
    )


def _object(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}
