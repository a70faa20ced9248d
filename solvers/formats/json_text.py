"""JSON as people save it, read strictly."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from solvers.base import size_limits
from solvers.base.errors import Path, ProblemError, fault_at, printable

_MAX_DEPTH = 20
_MAX_CONTAINERS = 2_000_000
_TOO_DEEP = f"The JSON is nested more than {_MAX_DEPTH} levels deep; no problem document is."


@dataclass
class _Refused:
    """Stands where a bad value stood, so that its place can be named after parsing."""

    message: str


def refuse_oversized(size: int) -> None:
    if size > size_limits.MAX_FILE_BYTES:
        raise ProblemError("The file is larger than the limit of 20 MB a file.")


def parse_json(data: bytes | str) -> Any:
    refuse_oversized(len(data))
    text = _decode(data).lstrip("\ufeff").rstrip("\x1a\x00")
    if not text.strip():
        raise ProblemError("The file is empty.")
    if text.count("{") + text.count("[") > _MAX_CONTAINERS:
        raise ProblemError(f"The JSON is past the limit of {_MAX_CONTAINERS:,} objects and lists.")
    try:
        document = json.loads(
            text,
            parse_float=_number,
            parse_int=lambda digits: int(digits) if len(digits) < 20 else _number(digits),
            parse_constant=lambda name: _Refused(f"must be a finite number, not {name}"),
            object_pairs_hook=_object,
        )
    except json.JSONDecodeError as error:
        raise ProblemError(_syntax_message(error)) from None
    except RecursionError:
        raise ProblemError(_TOO_DEEP) from None
    refused = list(islice(_refusals(document, ()), size_limits.MAX_FAULTS))
    if refused:
        raise ProblemError([fault_at(document, path, message) for path, message in refused])
    return document


def write_json(document: object) -> bytes:
    return (json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def _decode(data: bytes | str) -> str:
    if isinstance(data, str):
        return data
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ProblemError(
            f"Line {line} is not UTF-8 or UTF-16 text. Save the JSON file as UTF-8."
        ) from None


def _number(digits: str) -> float | _Refused:
    value = float(digits)
    if math.isinf(value):
        return _Refused(f"must be a finite number; {printable(digits, 20)} is too large")
    if value == 0 and re.match(r"[^eE]*[1-9]", digits):
        return _Refused(f"{printable(digits, 20)} is too small to hold; the least is 1e-300")
    return value


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                members[key] = _Refused("this key is given more than once")
    return members


def _refusals(node: object, path: Path) -> Iterator[tuple[Path, str]]:
    if isinstance(node, _Refused):
        yield path, node.message
    elif isinstance(node, dict | list):
        if len(path) >= _MAX_DEPTH:
            raise ProblemError(_TOO_DEEP)
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            if isinstance(child, dict | list | _Refused):
                yield from _refusals(child, (*path, step))


def _syntax_message(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip()[-1:], error.doc[error.pos : error.pos + 2]
    if (before == "," and after[:1] in ("}", "]")) or "trailing comma" in error.msg:
        cause = "a comma before a closing bracket is not allowed"
    elif after in ("//", "/*") or after[:1] == "#":
        cause = 'JSON has no comments; use "description"'
    elif after[:1] and after[0] in "'\u201c\u201d\u2018\u2019":
        cause = 'text needs straight double quotes (")'
    elif not after:
        cause = "the file ends too early"
    else:
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
    return f"Not valid JSON at line {error.lineno}, column {error.colno}: {cause}."
