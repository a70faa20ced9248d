"""From a file or a dict to a checked problem."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from solvers import sizes
from solvers.errors import ProblemError, printable
from solvers.formats.json_text import parse_json, refuse_oversized
from solvers.problem import Problem
from solvers.validation import validate

Source = str | os.PathLike[str] | Mapping[str, Any] | Problem


def load_problem(source: Source) -> Problem:
    """Read and check a problem. Raises `ProblemError` with every fault found."""
    if isinstance(source, Problem):
        return source
    if isinstance(source, str | os.PathLike):
        return validate(read_document(source))
    return validate(dict(source) if isinstance(source, Mapping) else source)


def read_document(path: str | os.PathLike[str]) -> Any:
    """The document in a file, not yet checked."""
    return parse_json(read_file(path))


def read_file(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(sizes.MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ProblemError(f"Cannot read {printable(path, 200)}: {cause}.") from None
    refuse_oversized(len(data))
    return data
