"""Pydantic's errors, reworded for an engineer."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from solvers.base.decimals import as_written
from solvers.base.errors import Fault, Path, fault_at, printable, suggestion
from solvers.documents import blocks, fields, parts, problem

_PROBLEM_MODELS: dict[str, type[BaseModel]] = {
    "": problem.Problem,
    "goal": problem.Goal,
    "subsystems": problem.Subsystem,
    "schemes": problem.Scheme,
    "parts": parts.Part,
    "components": parts.Component,
    "reliability": parts.ReliabilityRange,
    "weibull": parts.Weibull,
    "erlang": parts.Erlang,
    "field_data": parts.FieldData,
    "upgrade": parts.Upgrade,
    "network": blocks.Network,
    "links": blocks.Link,
    **dict.fromkeys(("structure", "series", "parallel", "of", "paths", "through"), blocks.Group),
}
_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text",
    "bool_type": "true or false",
    "list_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
    "finite_number": "a finite number",
}
_COMPARISONS = {
    "greater_than": "more than",
    "greater_than_equal": "at least",
    "less_than": "less than",
    "less_than_equal": "at most",
}
_FIXED = {
    "missing": "is missing",
    "too_short": "needs at least one entry",
    "string_too_short": "must not be blank",
    "string_unicode": "is not valid Unicode text",
}


def shape_faults(
    document: object,
    prefix: Path,
    error: ValidationError,
    models: Mapping[str, type[BaseModel]] = _PROBLEM_MODELS,
) -> Iterator[Fault]:
    """`models` gives the model that stands under each key, for suggesting known keys."""
    markers = (fields.NUMBER_TAG, fields.OBJECT_TAG, "[key]")
    for found in error.errors(include_url=False):
        path = (*prefix, *(step for step in found["loc"] if step not in markers))
        missing = found["type"] in ("missing", "too_short")
        yield fault_at(document, path, _message(found, path, models), missing=missing)


def _message(found: ErrorDetails, path: Path, models: Mapping[str, type[BaseModel]]) -> str:
    kind, value, context = found["type"], found["input"], found.get("ctx", {})
    if kind in _FIXED:
        return _FIXED[kind]
    if kind == "extra_forbidden":
        keys = ["", *(step for step in path[:-1] if isinstance(step, str))]
        model = parts.Curve if keys[-2:-1] == ["uses"] else models.get(keys[-1])
        if model is parts.Component and path[-1] in parts.DOUBT_KEYS:
            return "cannot be stated for a component; give the whole part an error_factor"
        known = [field.alias or key for key, field in model.model_fields.items()] if model else []
        return "unknown key" + (suggestion(path[-1], known) or f"; the keys are {', '.join(known)}")
    if kind in _EXPECTED:
        return f"must be {_EXPECTED[kind]}, not {_shown(value)}"
    if kind in _COMPARISONS:
        (bound,) = context.values()
        message = f"must be {_COMPARISONS[kind]} {bound:,.16g}, not {_shown(value)}"
        if bound == 1 and kind.startswith("less") and 50 <= value <= 100:
            message += f"; did you mean {as_written(value).scaleb(-2).normalize():f}?"
        return message
    if kind == "literal_error":
        near = suggestion(value, problem.SCHEME_TYPES) if path[-1] == "type" else ""
        expected = str(context["expected"]).replace("'", '"')
        return f"must be {expected}, not {_shown(value)}{near}"
    if kind == "string_too_long":
        return f"is longer than the limit of {context['max_length']:,} characters"
    return found["msg"].removeprefix("Value error, ")


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list):
        return "a list"
    if isinstance(value, str):
        return f'the text "{printable(value, 40)}"'
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    if value is None or isinstance(value, int | float):
        return json.dumps(value)
    return f"a {type(value).__name__}"
