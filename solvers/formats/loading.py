"""From a file or a dict to a checked problem."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import Any

from solvers.base import size_limits
from solvers.base.errors import ProblemError, printable
from solvers.documents.problem import Problem
from solvers.formats.importing import read_problem
from solvers.formats.json_text import refuse_oversized
from solvers.validation import validate

Source = str | os.PathLike[str] | Mapping[str, Any] | Problem


def load_problem(source: Source) -> Problem:
    """Read and check a problem.

    Args:
        source: A problem document, or a path to a file. What a parts list holds that was not read,
            such as an unknown column, is named in a warning. `read_problem` takes more options.

    Raises:
        ProblemError: With every fault found, and any question that the file leaves open.

    Example:
        >>> fan = {"name": "Fan", "parts": [{"name": "F-1", "reliability": 0.9}]}
        >>> load_problem({"subsystems": [fan]}).subsystems[0].required
        1
    """
    if isinstance(source, Problem):
        return source
    if isinstance(source, str | os.PathLike):
        reading = read_problem(read_file(source), os.fspath(source))
        for note in reading.findings.notes:
            warnings.warn(note, stacklevel=2)
        return reading.checked()
    return validate(dict(source) if isinstance(source, Mapping) else source)


def read_file(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(size_limits.MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ProblemError(f"Cannot read {printable(path, 200)}: {cause}.") from None
    refuse_oversized(len(data))
    return data
