"""The kinds of value that a document holds."""

from __future__ import annotations

import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from solvers.base import size_limits

# Pydantic writes these into an error's location; they are no keys of the document.
NUMBER_TAG, OBJECT_TAG = "<as a number>", "<as an object>"

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _name(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be blank")
    if not text.isprintable() and _CONTROL_CHARACTER.search(text):
        raise ValueError("must not hold line breaks or other control characters")
    return text


def _description(text: str) -> str:
    if "\x00" in text:
        raise ValueError("must not hold a NUL character")
    return text


def form_of(value: object) -> str:
    return (
        OBJECT_TAG
        if type(value) not in (int, float) and isinstance(value, dict | BaseModel)
        else NUMBER_TAG
    )


Whole = BeforeValidator(_whole)
Name = Annotated[
    str, Field(min_length=1, max_length=size_limits.MAX_NAME_LENGTH), AfterValidator(_name)
]
UnitLabel = Annotated[
    str, Field(min_length=1, max_length=size_limits.MAX_UNIT_LENGTH), AfterValidator(_name)
]
Description = Annotated[
    str, Field(max_length=size_limits.MAX_DESCRIPTION_LENGTH), AfterValidator(_description)
]
Count = Annotated[int, Field(ge=1, le=10**18), Whole]
Amount = Annotated[float, Field(ge=0, le=size_limits.MAX_USE)]
Hours = Annotated[float, Field(ge=size_limits.LEAST_HOURS, le=size_limits.MAX_HOURS)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Reliability = Annotated[float, Field(gt=0, le=1)]
FailureProbability = Annotated[float, Field(ge=0, lt=1)]


class Document(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)
